import { smallDecimalOf } from "../../shared/files/decimals.js";
import { ProblemList, quoted } from "../../shared/files/problems.js";
import { asNumber, isRecord } from "../../shared/files/scalars.js";
import { LIMITS } from "../../shared/limits.js";
import { idFault } from "../../shared/scenario/schema.js";
import { cellsOf, findTable, type Table } from "./table.js";
import { type Topology, TopologyBuilder } from "./topology.js";

const TITLES = { from: ["src"], to: ["dst"], channel: ["channel", "channels"], ratio: ["pdr"] };
/** 0.9, less a tolerance for rounding errors in the mean. */
const GOOD_RATIO = 0.9 - 1e-9;

/** By sender, receiver and channel: the sum and the count of the delivery ratios. */
type Ratios = Map<string, Map<string, Map<number, { sum: number; count: number }>>>;

function isChannel(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= LIMITS.channelId;
}

/** The JSON line above the table, also after a spreadsheet has cut it into cells. */
function headerOf({ preamble, delimiter }: Table<keyof typeof TITLES>): Record<string, unknown> {
  for (const line of preamble.flatMap((raw) => [raw, cellsOf(raw, delimiter).join(",")])) {
    try {
      const value: unknown = JSON.parse(line.slice(line.indexOf("{"), line.lastIndexOf("}") + 1));
      if (isRecord(value)) return value;
    } catch {
      // The header is optional, so one that cannot be parsed is ignored.
    }
  }
  return {};
}

/** A cell holds one channel, a list such as `[11;12]`, or nothing for all of them. */
function channelsIn(cell: string, all: readonly number[]): readonly number[] | undefined {
  const listed =
    cell === ""
      ? all
      : cell
          .replace(/^\[\s*|\s*\]$/g, "")
          .split(/\s*;\s*|,\s+/)
          .map(smallDecimalOf);
  return listed.length > 0 && listed.every(isChannel) ? listed : undefined;
}

/** Traces pass through pandas, which writes a column of whole numbers as `7.0` once it has a gap. */
function nodeIn(cell: string): string {
  return cell.replace(/^(\d+)\.0$/, "$1");
}

function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

/** Reads a K7 connectivity trace. Undefined if the text has no such header. */
export function readK7(text: string, name: string): Topology | undefined {
  const table = findTable(text, name, TITLES);
  if (!table) return undefined;
  const header = headerOf(table);
  const declared = Array.isArray(header.channels) ? header.channels.map(asNumber).filter(isChannel) : [];
  const channels = new Set(declared);
  const ratios: Ratios = new Map();
  const builder = new TopologyBuilder();
  const problems = new ProblemList();

  table.forEach(problems, (cell, line) => {
    const [from, to] = [nodeIn(cell("from")), nodeIn(cell("to"))];
    if (from === "" || to === "" || cell("ratio") === "") return builder.drop("rows with no src, dst or pdr");
    const percent = cell("ratio").endsWith("%");
    const ratio = (smallDecimalOf(cell("ratio").replace(/\s*%$/, "")) ?? Number.NaN) / (percent ? 100 : 1);
    const measured = channelsIn(cell("channel"), declared);
    const fault = idFault(from) ?? idFault(to);
    if (fault) problems.add(fault, [], line);
    if (!(ratio >= 0 && ratio <= 1)) problems.add(`pdr: ${quoted(cell("ratio"))} is not a ratio from 0 to 1`, [], line);
    if (!measured) problems.add(`channel: ${quoted(cell("channel"))} is not a channel's number`, [], line);
    const pair = entryOf(
      entryOf(ratios, from, () => new Map()),
      to,
      () => new Map(),
    );
    entryOf(ratios, to, () => new Map());
    for (const channel of measured ?? []) {
      const total = entryOf(pair, channel, () => ({ sum: 0, count: 0 }));
      total.sum += ratio;
      total.count++;
      channels.add(channel);
    }
  });
  if (problems.count > 0) throw problems.toError(name);

  // If nodes are numbered from 0, the header's count reveals those that appear in no row.
  const stated = asNumber(header.node_count);
  const count = typeof stated === "number" ? Math.min(stated, LIMITS.nodes + 1) : 0;
  if ([...ratios.keys()].every((id) => /^(0|[1-9]\d*)$/.test(id) && Number(id) < count)) {
    for (let node = 0; node < count; node++) entryOf(ratios, String(node), () => new Map());
  }
  const ids = [...ratios.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  for (const id of ids) builder.addNode(id);

  const isGood = (from: string, to: string, channel: number): boolean => {
    const total = ratios.get(from)?.get(to)?.get(channel);
    return total !== undefined && total.sum / total.count >= GOOD_RATIO;
  };
  const rank = new Map(ids.map((id, i) => [id, i]));
  const byRank = (a: string, b: string): number => (rank.get(a) ?? 0) - (rank.get(b) ?? 0);
  for (const from of ids) {
    for (const [to, measured] of [...(ratios.get(from) ?? [])].sort(([a], [b]) => byRank(a, b))) {
      if (byRank(from, to) > 0 && ratios.get(to)?.has(from)) continue;
      const good = [...measured.keys()].filter((channel) => isGood(from, to, channel) && isGood(to, from, channel));
      if (good.length > 0) builder.addLink({ from, to, channels: good.sort((a, b) => a - b) });
      else builder.drop("pairs with no good channel both ways");
    }
  }
  return { ...builder.build("K7"), channels: [...channels].sort((a, b) => a - b) };
}
