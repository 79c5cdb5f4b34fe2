import { InputError } from "../../shared/errors.js";
import { parseDocument } from "../../shared/files/document.js";
import type { Document } from "../../shared/files/parsed-document.js";
import { quoted } from "../../shared/files/problems.js";
import { isRecord } from "../../shared/files/scalars.js";
import { plainText } from "../../shared/files/text.js";
import { someOf } from "../../shared/text/printable.js";
import { foreignFormat } from "./formats/foreign.js";
import { readGraphMl } from "./formats/graphml.js";
import { readK7 } from "./formats/k7.js";
import { readMeshviewer } from "./formats/meshviewer.js";
import { readNetJson } from "./formats/netjson.js";
import { readPositions } from "./formats/positions.js";
import { adviceOn } from "./losses.js";
import type { ReadOptions, Topology } from "./topology.js";

const FORMATS =
  "It reads a NetJSON NetworkGraph, a meshviewer.json, GraphML, a K7 trace, or a CSV whose header has id,x,y or id,lat,lon.";

function alreadyScenario(name: string): InputError {
  return new InputError(`${name} is a scenario already. Use it as it is.`);
}

/** Names the format if it is known. Otherwise `found` says what the text is. */
function notRead(text: string, name: string, found: string): InputError {
  return new InputError(`${name} ${foreignFormat(text) ?? `${found}, in no format that import knows. ${FORMATS}`}`);
}

function documentOf(text: string, name: string): Document {
  try {
    return parseDocument(text, name);
  } catch (error) {
    // Some routing daemons print JSON that is not valid, or a document on each line.
    const foreign = error instanceof InputError ? foreignFormat(text) : undefined;
    throw foreign ? new InputError(`${name} ${foreign}`) : error;
  }
}

function readJson(text: string, name: string, options: ReadOptions): Topology {
  const document = documentOf(text, name);
  const root = document.value;
  if (!isRecord(root)) throw notRead(text, name, "is a JSON list");
  const some = (list: unknown, key: string): boolean =>
    Array.isArray(list) && list.some((item) => isRecord(item) && key in item);
  const type = typeof root.type === "string" ? root.type.trim() : "";
  if (/^Network(Graph|Collection)$/i.test(type)) return readNetJson(document, name, options);
  if (some(root.nodes, "node_id")) return readMeshviewer(document, name, options);
  if (some(root.nodes, "id") && some(root.links, "source")) return readNetJson(document, name, options);
  if ("channels" in root && "nodes" in root) throw alreadyScenario(name);
  const keys = Object.keys(root).map(quoted);
  throw notRead(text, name, keys.length > 0 ? `is JSON with the keys ${someOf(keys)}` : "is JSON with no keys");
}

function readAny(text: string, name: string, options: ReadOptions): Topology {
  const start = text.trimStart();
  if (start === "") throw new InputError(`${name} is empty. ${FORMATS.replace("It", "import")}`);
  if (start.startsWith("<") && /<(\w+:)?graphml[\s>/]/i.test(text)) return readGraphMl(text, name, options);
  if (/^channels:/m.test(text) && /^nodes:/m.test(text)) throw alreadyScenario(name);
  // A trace starts with a line of JSON too, so it is tried first.
  const trace = readK7(text, name, options);
  if (trace) return trace;
  if (/^(\{|\[\s*[{[]|\/[/*])/.test(start)) return readJson(text, name, options);
  const table = readPositions(text, name, options);
  if (table) return table;
  throw notRead(text, name, `starts with ${quoted(start.slice(0, 1000).split("\n")[0])}`);
}

/** Reads a topology, and tells its format from its content. `name` is what messages call the text. */
export function parseTopology(source: string, name: string, options: ReadOptions = {}): Topology {
  const text = plainText(source);
  const topology = readAny(text, name, options);
  if (topology.nodes.length > 0) return topology;
  const cure = adviceOn(topology)[0] ?? "Export it again";
  throw new InputError(`${name} ${foreignFormat(text) ?? `is ${topology.format}, but has no node. ${cure}.`}`);
}
