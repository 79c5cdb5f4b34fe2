import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { access, constants, mkdir, stat, writeFile } from "node:fs/promises";
import { gunzipSync } from "node:zlib";
import { codeOf, InputError, messageOf } from "../errors.js";
import { LIMITS } from "../limits.js";
import { keyIn, mayHoldSecret } from "../text/secrets.js";
import { refuseSecretFile } from "./secret-files.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "a part of the path is not a folder. Check the path.",
  EEXIST: "it is a file. Name a folder.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied. Check its owner and mode.",
};

/** What messages call the file at `path`. */
export function nameOf(path: string): string {
  return path === "-" ? "standard input" : path;
}

export function tooLarge(name: string, how = "is larger than", limit: number = LIMITS.scenarioBytes): InputError {
  return new InputError(`${name} ${how} the limit of ${limit / 2 ** 20} MiB. Split it or trim it.`);
}

/** An error for a failed file operation, such as `read`, that gives the cause and what to do. */
export function fileError(verb: string, path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const key = keyIn(path);
  if (key !== undefined)
    return new InputError(`Cannot ${verb} a file: ${key} stands in place of its path. Give the path.`);
  return new InputError(`Cannot ${verb} ${path}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
}

async function readBytes(path: string, limit: number): Promise<Buffer> {
  if (path !== "-" && (await stat(path)).size > limit) throw tooLarge(path, undefined, limit);
  const chunks: Buffer[] = [];
  let size = 0;
  // A pipe has no size to ask for, so the bytes are counted too.
  for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
    size += chunk.length;
    if (size > limit) throw tooLarge(nameOf(path), undefined, limit);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function unzipped(bytes: Buffer, name: string, limit: number): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw tooLarge(name, "expands past", limit);
    throw new InputError(`${name} is a damaged gzip file (${messageOf(error)}). Copy or download it again.`);
  }
}

/** Without a byte-order mark, UTF-16 shows by the zero byte beside its first character. */
export function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

function notText(name: string): InputError {
  return new InputError(`${name} is not text in UTF-8 or UTF-16. Save it as plain text in UTF-8.`);
}

/** A legacy code page cannot be told from the bytes, and a wrong guess would rename nodes. */
function notUtf8(bytes: Buffer, name: string): InputError {
  const lines = bytes.toString("latin1").split(/\r\n?|\n/);
  const index = lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
  const line = Buffer.from(lines[index], "latin1").toString();
  const at = line.indexOf("\ufffd");
  const near = mayHoldSecret(line) ? "" : ` near "${line.slice(Math.max(0, at - 20), at + 20).trim()}"`;
  return new InputError(`${name}:${index + 1}: the encoding is not UTF-8${near}. Save the file as UTF-8.`);
}

/** Decodes UTF-8 or UTF-16, and refuses anything else. */
export function decodeUnicode(bytes: Buffer, name: string): string {
  if (bytes.toString("latin1", 0, 4) === "PK\x03\x04")
    throw new InputError(
      `${name} is not text but a zip archive, such as an .xlsx file. Unpack it, or save the sheet as CSV.`,
    );
  const encoding = encodingOf(bytes);
  if (encoding === "utf-8") {
    if (bytes.includes(0)) throw notText(name);
    if (!isUtf8(bytes)) throw notUtf8(bytes, name);
    return bytes.toString();
  }
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Refused below.
  }
  throw notText(name);
}

/**
 * The text without byte-order marks, a DOS end-of-file mark or the fence of a pasted Markdown block, and with every
 * line ending in a line feed. Lines keep their numbers.
 */
export function plainText(text: string): string {
  const body = (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/^\ufeff+/, "");
  const lines = body.includes("\r") ? body.replace(/\r\r\n|\r\n?/g, "\n") : body;
  const fenced = lines.startsWith("```") && lines.trimEnd().endsWith("\n```");
  return fenced ? lines.slice(lines.indexOf("\n"), lines.lastIndexOf("```")) : lines;
}

/**
 * Reads a file, or standard input for `-`, gzipped or not, up to the size limit. A file of secrets is refused.
 */
export async function readText(
  path: string,
  limit: number = LIMITS.scenarioBytes,
  decode: (bytes: Buffer, name: string) => string = decodeUnicode,
): Promise<string> {
  const name = nameOf(path);
  const bytes = await readBytes(path, limit).catch((error: unknown) => Promise.reject(fileError("read", name, error)));
  const text = plainText(decode(unzipped(bytes, name, limit), name));
  refuseSecretFile(text, name);
  return text;
}

export async function writeText(path: string, text: string): Promise<void> {
  await writeFile(path, text).catch((error: unknown) => Promise.reject(fileError("write", path, error)));
}

/** Makes sure of a folder that can be written to, before work whose results would otherwise be lost. */
export async function makeFolder(path: string): Promise<void> {
  try {
    await mkdir(path, { recursive: true });
    await access(path, constants.W_OK);
  } catch (error) {
    throw fileError("write to", path, error);
  }
}
