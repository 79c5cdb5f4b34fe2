import { smallDecimalOf } from "../../../shared/files/decimals.js";
import { ProblemList, quoted } from "../../../shared/files/problems.js";
import { asNumber, isRecord } from "../../../shared/files/scalars.js";
import { LIMITS } from "../../../shared/limits.js";
import { idFault } from "../../../shared/scenario/schema.js";
import { channelsText, counted } from "../../../shared/text/printable.js";
import { cellsOf, findTable, type Table } from "../table.js";
import { pastLimit, type ReadOptions, type Topology, TopologyBuilder } from "../topology.js";

const TITLES = { from: ["src"], to: ["dst"], channel: ["channel", "channels"], ratio: ["pdr"] };
const DEFAULT_MIN_PDR = 0.9;
/** For rounding errors in a mean. */
const TOLERANCE = 1e-9;
/** Stands for the channel of a row that names none. */
const UNKNOWN = -1;

/** By channel: the sum and the count of the delivery ratios. */
type Totals = Map<number, { sum: number; count: number }>;
/** By sender and receiver. */
type Ratios = Map<string, Map<string, Totals>>;

const ascending = (a: number, b: number): number => a - b;

function isChannel(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= LIMITS.channelId;
}

/** The JSON line above the table, also after a spreadsheet has cut it into cells. */
function headerOf({ preamble, delimiter }: Table<keyof typeof TITLES>): Record<string, unknown> {
  for (const line of preamble.flatMap((raw) => [raw, cellsOf(raw, delimiter).join(",")])) {
    try {
      const value: unknown = JSON.parse(line.slice(line.indexOf("{"), line.lastIndexOf("}") + 1).toLowerCase());
      if (isRecord(value)) return value;
    } catch {
      // The header is optional, so one that cannot be parsed is ignored.
    }
  }
  return {};
}

/** A cell holds one channel, a list such as `[11;12]`, or nothing if the channel is unknown. */
function channelsIn(cell: string): readonly number[] | undefined {
  if (/^(|nan|none)$/i.test(cell)) return [UNKNOWN];
  const listed = cell
    .replace(/^\[\s*|\s*\]$/g, "")
    .split(/\s*;\s*|,\s+/)
    .map(smallDecimalOf);
  return listed.every(isChannel) ? listed : undefined;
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

/** Reads the rows. Those with no channel are put under `UNKNOWN`, and counted. */
function ratiosOf(
  table: Table<keyof typeof TITLES>,
  name: string,
  builder: TopologyBuilder,
): { ratios: Ratios; unknown: number } {
  const ratios: Ratios = new Map();
  const problems = new ProblemList();
  let unknown = 0;
  table.forEach(problems, (cells, line) => {
    const cell = (column: keyof typeof TITLES): string => cells[table.columns[column]];
    const [from, to] = [nodeIn(cell("from")), nodeIn(cell("to"))];
    if (from === "" || to === "" || cell("ratio") === "") return builder.drop("rows with no src, dst or pdr");
    const percent = cell("ratio").endsWith("%");
    const ratio = (smallDecimalOf(cell("ratio").replace(/\s*%$/, "")) ?? Number.NaN) / (percent ? 100 : 1);
    const measured = channelsIn(cell("channel"));
    if (measured?.[0] === UNKNOWN) unknown++;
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
    }
  });
  if (problems.count > 0) throw problems.toError(name);
  return { ratios, unknown };
}

/** The mean ratio on each channel in one direction. Rows with no channel count for each of `unknownMeans`. */
function meansOf(totals: Totals | undefined, unknownMeans: readonly number[]): Map<number, number> {
  const sums: Totals = new Map();
  for (const [stated, { sum, count }] of totals ?? []) {
    for (const channel of stated === UNKNOWN ? unknownMeans : [stated]) {
      const total = entryOf(sums, channel, () => ({ sum: 0, count: 0 }));
      total.sum += sum;
      total.count += count;
    }
  }
  return new Map([...sums].map(([channel, { sum, count }]) => [channel, sum / count]));
}

/** Links a pair on the channels whose worse direction is good enough, or counts why there is none. */
function addPair(
  builder: TopologyBuilder,
  [from, to]: readonly string[],
  [there, back]: readonly Map<number, number>[],
  { oneWay, minPdr = DEFAULT_MIN_PDR }: ReadOptions,
): void {
  const measured = [...new Set([...there.keys(), ...back.keys()])].sort(ascending).map((channel) => ({
    channel,
    ratio: Math.min(there.get(channel) ?? 1, back.get(channel) ?? 1),
    counts: oneWay || (there.has(channel) && back.has(channel)),
  }));
  const good = measured.filter(({ ratio }) => ratio > 0 && ratio >= minPdr - TOLERANCE);
  const kept = good.filter(({ counts }) => counts);
  if (kept.length > 0) {
    const channels = kept[0].channel === UNKNOWN ? undefined : kept.map(({ channel }) => channel);
    const delivery = kept.reduce((worst, { ratio }) => Math.min(worst, ratio), 1);
    builder.addLink({ from, to, ...(channels && { channels }), delivery });
  } else if (good.length > 0) builder.drop("pairs measured in one direction only", { of: "links", flag: "--one-way" });
  else if (measured.every(({ ratio }) => ratio === 0)) builder.drop("pairs that get no packet through");
  else if (measured.some(({ counts }) => counts))
    builder.drop("pairs with no good channel both ways", { of: "links", flag: `a --min-pdr below ${minPdr}` });
  else {
    const flag = `--one-way with a --min-pdr below ${minPdr}`;
    builder.drop("pairs with no good channel, measured in one direction", { of: "links", flag });
  }
}

/** Reads a K7 connectivity trace. Undefined if the text has no such header. */
export function readK7(text: string, name: string, options: ReadOptions): Topology | undefined {
  const table = findTable(text, name, TITLES);
  if (!table) return undefined;
  const header = headerOf(table);
  const builder = new TopologyBuilder(name);
  const { ratios, unknown } = ratiosOf(table, name, builder);

  const declared = new Set(Array.isArray(header.channels) ? header.channels.map(asNumber).filter(isChannel) : []);
  const named = new Set(declared);
  for (const pairs of ratios.values())
    for (const totals of pairs.values()) for (const id of totals.keys()) named.add(id);
  const channels = [...named].filter(isChannel).sort(ascending);
  if (channels.length > LIMITS.channels) throw pastLimit(name, "channels");
  const unknownMeans = declared.size > 0 ? [...declared] : channels.length > 0 ? channels : [UNKNOWN];
  if (unknown > 0) {
    const how = channels.length > 0 ? `all of the trace's ${channelsText(unknownMeans)}` : "all channels";
    builder.warn(
      `The channel is empty in ${counted(unknown, "row")}, which in K7 means that it is unknown. Each is read as holding on ${how}`,
    );
  }

  // If nodes are numbered from 0, the header's count reveals those that appear in no row.
  const stated = asNumber(header.node_count);
  const count = typeof stated === "number" ? Math.min(stated, LIMITS.nodes + 1) : 0;
  if ([...ratios.keys()].every((id) => /^(0|[1-9]\d*)$/.test(id) && Number(id) < count)) {
    for (let node = 0; node < count; node++) entryOf(ratios, String(node), () => new Map());
  }
  const ids = [...ratios.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  for (const id of ids) builder.addNode(id);

  const rank = new Map(ids.map((id, i) => [id, i]));
  const byRank = (a: string, b: string): number => (rank.get(a) ?? 0) - (rank.get(b) ?? 0);
  for (const from of ids) {
    for (const [to, there] of [...(ratios.get(from) ?? [])].sort(([a], [b]) => byRank(a, b))) {
      const back = ratios.get(to)?.get(from);
      if (byRank(from, to) > 0 && back) continue;
      addPair(builder, [from, to], [meansOf(there, unknownMeans), meansOf(back, unknownMeans)], options);
    }
  }
  return { ...builder.build("K7"), ...(channels.length > 0 && { channels }) };
}
