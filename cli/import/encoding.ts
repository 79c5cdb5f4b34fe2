import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { InputError } from "../../shared/errors.js";
import { quoted } from "../../shared/files/problems.js";
import { decodeUnicode, encodingOf, nameOf, readText } from "../../shared/files/text.js";
import { LIMITS } from "../../shared/limits.js";
import { counted } from "../../shared/text/printable.js";
import { parseTopology } from "./parse.js";
import type { ReadOptions, Topology } from "./topology.js";

/** What a decoder puts in place of bytes that it cannot read. */
const UNREADABLE = "\ufffd";
const CURE = "Name the file's encoding, as in --encoding windows-1252, or save it as UTF-8";

export function isEncoding(name: string): boolean {
  return iconv.encodingExists(name);
}

function declaredEncoding(bytes: Buffer): string | undefined {
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/i.exec(bytes.toString("latin1", 0, 200))?.[1];
  return declared && isEncoding(declared) && !/^utf/i.test(declared) ? declared : undefined;
}

/** Refuses an id that could not be decoded, and leaves out such names. */
function withoutUnreadable(topology: Topology, text: string, name: string, fault: string): Topology {
  const id = topology.nodes.find((node) => node.id.includes(UNREADABLE))?.id;
  if (id !== undefined) {
    const at = text.indexOf(id);
    const line = at < 0 ? "" : `:${text.slice(0, at).split("\n").length}`;
    throw new InputError(`${name}${line}: the id ${quoted(id)} is in doubt, since ${fault}. ${CURE}.`);
  }
  const count = topology.nodes.filter((node) => node.name?.includes(UNREADABLE)).length;
  if (count === 0) return topology;
  return {
    ...topology,
    nodes: topology.nodes.map((node) => (node.name?.includes(UNREADABLE) ? { ...node, name: undefined } : node)),
    warnings: [...topology.warnings, `Left out ${counted(count, "name")}, since ${fault}. ${CURE}`],
  };
}

/**
 * Reads a topology from a file in any encoding. A legacy code page cannot be told from the bytes, and a wrong guess
 * would rename nodes. So unless one is named, bytes that are not UTF-8 are allowed only where they are not used.
 */
export async function readTopology(
  path: string,
  options: ReadOptions & { readonly encoding?: string },
): Promise<Topology> {
  const name = nameOf(path);
  let fault: string | undefined;
  const text = await readText(path, LIMITS.scenarioBytes, (bytes) => {
    const isUnicode = encodingOf(bytes) !== "utf-8" || bytes.includes(0) || isUtf8(bytes);
    if (isUnicode && !options.encoding) return decodeUnicode(bytes, name);
    const encoding = options.encoding ?? declaredEncoding(bytes) ?? "UTF-8";
    const decoded = iconv.decode(bytes, encoding);
    if (decoded.includes("\0")) throw new InputError(`${name} is not text in ${encoding}. Leave out --encoding.`);
    if (decoded.includes(UNREADABLE)) fault = `the encoding is not ${encoding}`;
    return decoded;
  });
  let topology: Topology;
  try {
    topology = parseTopology(text, name, options);
  } catch (error) {
    if (!(fault && error instanceof InputError && error.message.includes(UNREADABLE))) throw error;
    throw new InputError(`${error.message}\nThe text is in doubt, since ${fault}. ${CURE}.`);
  }
  return fault ? withoutUnreadable(topology, text, name, fault) : topology;
}
