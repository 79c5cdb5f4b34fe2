import { createRequire } from "node:module";
import { InputError } from "../errors.js";
import type { Document } from "./document.js";
import { excerptAt, lineFinder } from "./lines.js";
import { MAX_DEPTH, ProblemList, quoted, tooDeep } from "./problems.js";
import { numberOrText } from "./scalars.js";

const [QUOTE, BACKSLASH, COLON, COMMA, SLASH, SPACE] = [...'"\\:,/ '].map((c) => c.charCodeAt(0));
const [OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [..."[]{}"].map((c) => c.charCodeAt(0));
/** With the words that Python writes for what JSON has no number for. */
const NUMBER = /-?\d+(\.\d+)?([eE][+-]?\d+)?|-?Infinity|NaN/y;
const STARTS_NUMBER = new Set([..."-0123456789IN"].map((c) => c.charCodeAt(0)));

const CURES: Record<string, string> = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected a closing }",
  CloseBracketExpected: "expected a closing ]",
  EndOfFileExpected: "expected the end of the file",
  UnexpectedEndOfString: "expected a closing quote",
  InvalidSymbol: "expected a value; text goes in straight double quotes",
  InvalidEscapeCharacter: "a backslash in text must be doubled",
};

/** Loaded only for a file that is not clean, to keep the start quick. */
function jsonc(): typeof import("jsonc-parser") {
  return createRequire(import.meta.url)("jsonc-parser");
}

/** The offset after the string that opens at `start`. */
function afterString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at + 1;
}

/** The offset of the next character that is neither white space nor in a comment. */
function afterBlanks(text: string, start: number): number {
  let at = start;
  for (;;) {
    while (text.charCodeAt(at) <= SPACE) at++;
    if (text.charCodeAt(at) !== SLASH || (text[at + 1] !== "/" && text[at + 1] !== "*")) return at;
    const close = text[at + 1] === "/" ? "\n" : "*/";
    const end = text.indexOf(close, at + 2);
    at = end < 0 ? text.length : end + close.length;
  }
}

/**
 * Rewrites the text for `JSON.parse`, which is fast but forgets how numbers were spelled: those that would print
 * otherwise get quotes, and comments and trailing commas go. Counts the keys too, so that a repeated one shows.
 */
function prepare(text: string, name: string): { json: string; keys: number } {
  const parts: string[] = [];
  let copied = 0;
  let keys = 0;
  let depth = 0;
  const replace = (start: number, end: number, replacement: string): void => {
    parts.push(text.slice(copied, start), replacement);
    copied = end;
  };
  for (let at = 0; at < text.length; ) {
    const code = text.charCodeAt(at);
    let next = at + 1;
    if (code === QUOTE) next = afterString(text, at);
    else if (code === COLON) keys++;
    else if (code === COMMA) {
      const following = text.charCodeAt(afterBlanks(text, next));
      if (following === CLOSE_LIST || following === CLOSE_MAP) replace(at, next, " ");
    } else if (code > SPACE && STARTS_NUMBER.has(code)) {
      NUMBER.lastIndex = at;
      if (NUMBER.test(text)) {
        next = NUMBER.lastIndex;
        const spelled = next - at > 1 ? numberOrText(text.slice(at, next)) : 0;
        if (typeof spelled === "string") replace(at, next, `"${spelled}"`);
      }
    } else if (code === OPEN_LIST || code === OPEN_MAP) {
      if (++depth > MAX_DEPTH) throw tooDeep(name, lineFinder(text)(at));
    } else if (code === CLOSE_LIST || code === CLOSE_MAP) depth--;
    else if (code === SLASH && afterBlanks(text, at) > at) {
      next = afterBlanks(text, at);
      replace(at, next, text.slice(at, next).replace(/[^\n]+/g, " "));
    }
    at = next;
  }
  return { json: copied === 0 ? text : parts.join("") + text.slice(copied), keys };
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const list = Array.isArray(value);
  const entries: unknown[] = list ? value : Object.values(value);
  let count = list ? 0 : entries.length;
  for (const entry of entries) count += countKeys(entry);
  return count;
}

/** Finds what is wrong with a text that did not parse or repeats a key. Faults after a first are mostly its echoes. */
function diagnose(text: string, name: string): InputError {
  const problems = new ProblemList();
  const seen: Set<string>[] = [];
  const stop = new InputError(`${name} is not valid JSON.`);
  try {
    jsonc().visit(
      text,
      {
        onObjectBegin: () => void seen.push(new Set()),
        onObjectEnd: () => void seen.pop(),
        onObjectProperty: (key, _offset, _length, line) => {
          if (seen.at(-1)?.has(key)) problems.add(`the key ${quoted(key)} is given twice. Keep one`, [], line + 1);
          seen.at(-1)?.add(key);
        },
        onError: (code, offset, _length, line) => {
          const fault = jsonc().printParseErrorCode(code);
          problems.add(`not valid JSON at ${excerptAt(text, offset)}: ${CURES[fault] ?? fault}`, [], line + 1);
          throw stop;
        },
      },
      { allowTrailingComma: true },
    );
  } catch (error) {
    if (error !== stop) throw error;
  }
  return problems.count > 0 ? problems.toError(name) : stop;
}

/** The offset of the comma or bracket that ends the entry at `start`. */
function afterEntry(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; ) {
    const code = text.charCodeAt(at);
    if (code === OPEN_LIST || code === OPEN_MAP) depth++;
    else if (code === CLOSE_LIST || code === CLOSE_MAP ? depth-- === 0 : code === COMMA && depth === 0) return at;
    at = code === QUOTE ? afterString(text, at) : code === SLASH ? afterBlanks(text, at) : at + 1;
  }
  return text.length;
}

/** Indexes only the lists and maps that are asked about: a syntax tree of a large file would not fit in memory. */
function locator(text: string): Document["lineOf"] {
  const lineAt = lineFinder(text);
  const indexed = new Map<number, number[]>();
  const entriesAt = (open: number): number[] => {
    const known = indexed.get(open);
    if (known) return known;
    const starts: number[] = [];
    for (let at = open; at === open || text[at] === ","; at = afterEntry(text, at)) {
      at = afterBlanks(text, at + 1);
      if (text[at] !== "]" && text[at] !== "}") starts.push(at);
    }
    indexed.set(open, starts);
    return starts;
  };
  const keyAt = (at: number): unknown => text[at] === '"' && JSON.parse(text.slice(at, afterString(text, at)));
  return (path) => {
    let entry = afterBlanks(text, 0);
    let value = entry;
    for (const step of path) {
      const inMap = text[value] === "{";
      if (!inMap && text[value] !== "[") break;
      const found = inMap ? entriesAt(value).find((at) => keyAt(at) === step) : entriesAt(value)[Number(step)];
      if (found === undefined) break;
      entry = found;
      value = inMap ? afterBlanks(text, afterBlanks(text, afterString(text, found)) + 1) : found;
    }
    return lineAt(entry);
  };
}

/** Reads JSON, with comments and trailing commas allowed. */
export function parseJson(text: string, name: string): Document {
  const { json, keys } = prepare(text, name);
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw diagnose(json, name);
  }
  if (countKeys(value) !== keys) throw diagnose(json, name);
  return { value, lineOf: locator(text) };
}
