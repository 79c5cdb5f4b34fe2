import { createRequire } from "node:module";
import type { ParsedNode, Scalar, YAMLMap } from "yaml";
import { LIMITS } from "../limits.js";
import type { Document } from "./document.js";
import { excerptAt, lineFinder } from "./lines.js";
import { MAX_DEPTH, ProblemList, quoted, tooDeep } from "./problems.js";
import { isRecord, numberOrText } from "./scalars.js";
import { tooLarge } from "./text.js";

/** Loaded on first use, so that reading JSON does not pay for it. */
function library(): typeof import("yaml") {
  return createRequire(import.meta.url)("yaml");
}

function scalarOf({ value, type, tag }: Scalar): unknown {
  const text = String(value ?? "");
  if (type !== "PLAIN" || tag?.endsWith(":str")) return text;
  if (text === "" || text === "~" || text === "null") return null;
  return text === "true" || text === "false" ? text === "true" : numberOrText(text);
}

/** Reads YAML, with anchors and merge keys. */
export function parseYaml(text: string, name: string): Document {
  const { isAlias, isScalar, isSeq, parseAllDocuments } = library();
  const lineAt = lineFinder(text);
  const problems = new ProblemList();
  const anchors = new Map<string, { value: unknown; size: number }>();
  /** Where each entry of each list and map starts. */
  const offsets = new WeakMap<object, Map<PropertyKey, number>>();
  /** How many characters aliases have added. */
  let added = 0;

  function mapOf(node: YAMLMap.Parsed, depth: number): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    const starts = new Map<PropertyKey, number>();
    for (const pair of node.items) {
      const start = (pair.key ?? node).range[0];
      const key = String(convert(pair.key, depth + 1));
      const value = convert(pair.value, depth + 1);
      if (key === "<<" && [value].flat().every(isRecord)) {
        for (const [inherited, entry] of [value].flat().filter(isRecord).flatMap(Object.entries)) {
          if (!entries.has(inherited)) entries.set(inherited, entry);
        }
        continue;
      }
      if (starts.has(key)) problems.add(`the key ${quoted(key)} is given twice. Keep one`, [], lineAt(start));
      entries.set(key, value);
      starts.set(key, start);
    }
    const map = Object.fromEntries(entries);
    offsets.set(map, starts);
    return map;
  }

  function convert(node: ParsedNode | null, depth: number): unknown {
    if (node === null) return null;
    if (depth > MAX_DEPTH) throw tooDeep(name, lineAt(node.range[0]));
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      const fault = `the alias *${node.source} has no anchor before it. If it is a name, put it in quotes`;
      if (!anchor) problems.add(fault, [], lineAt(node.range[0]));
      added += anchor?.size ?? 0;
      if (text.length + added > LIMITS.scenarioBytes) throw tooLarge(name, "has aliases that expand past");
      return anchor?.value;
    }
    const addedBefore = added;
    let value: unknown;
    if (isScalar(node)) value = scalarOf(node);
    else if (isSeq(node)) {
      const list = node.items.map((item) => convert(item, depth + 1));
      offsets.set(list, new Map(node.items.map((item, i) => [i, item.range[0]])));
      value = list;
    } else value = mapOf(node, depth);
    if (node.anchor) anchors.set(node.anchor, { value, size: node.range[1] - node.range[0] + added - addedBefore });
    return value;
  }

  // The failsafe schema leaves every scalar as it was typed.
  const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, logLevel: "silent" } as const;
  const documents = parseAllDocuments(text, options);
  const faulty = new Set<number>();
  for (const { pos, message } of documents.flatMap((document) => document.errors)) {
    const line = lineAt(pos[0]);
    if (!faulty.has(line)) problems.add(`not valid YAML at ${excerptAt(text, pos[0])}: ${message}`, [], line);
    faulty.add(line);
  }
  if (problems.count > 0) throw problems.toError(name);

  const [root, extra] = documents.flatMap(({ contents }) =>
    contents === null || (isScalar(contents) && scalarOf(contents) === null) ? [] : [contents],
  );
  if (extra) problems.add("a second YAML document starts here. Keep one to a file", [], lineAt(extra.range[0]));
  const value = convert(root ?? null, 0);
  if (problems.count > 0) throw problems.toError(name);

  const rootOffset = root?.range[0] ?? 0;
  return {
    value,
    lineOf(path): number {
      let offset = rootOffset;
      let entry = value;
      for (const step of path) {
        const start = typeof entry === "object" && entry !== null ? offsets.get(entry)?.get(step) : undefined;
        if (start === undefined) break;
        offset = start;
        entry = Reflect.get(Object(entry), step);
      }
      return lineAt(offset);
    },
  };
}
