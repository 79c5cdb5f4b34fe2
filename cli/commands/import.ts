import { Command, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "../../shared/limits.js";
import { createLogger } from "../../shared/log/logging.js";
import { type Additions, completeTopology, onChannels } from "../import/complete.js";
import { doubtAboutUnit } from "../import/degrees.js";
import { isEncoding, readTopology } from "../import/encoding.js";
import { heavyLosses } from "../import/losses.js";
import type { ReadOptions, Topology } from "../import/topology.js";
import { integerFrom, numberFrom } from "../options/arguments.js";
import { protectOption } from "../options/limit-flags.js";
import { protectInput } from "../output/overwriting.js";
import { type OutputFlags, withOutputFlags, writeScenario } from "../output/scenario-output.js";
import { describeSummary, summarize } from "../scenario/summary.js";

const HELP = `
The format is told from the content, gzipped or not: a NetJSON NetworkGraph, a meshviewer.json,
GraphML, a K7 trace, or a CSV of an id with x,y or lat,lon.

Example:
  immucast import meshviewer.json --primary-users 30 --receivers 20 -o mesh.yaml
  immucast up mesh.yaml`;

/** `4` is a count; `1,6,11`, `21-28` and `26-26` are ids. */
function parseChannels(text: string): number | number[] {
  if (!/[,-]/.test(text)) return integerFrom(1, LIMITS.channels)(text);
  const ids = new Set<number>();
  for (const part of text.split(",").filter((piece) => piece.trim() !== "")) {
    const [first, last = first, extra] = part.split("-").map((id) => integerFrom(0, LIMITS.channelId)(id));
    if (last < first || extra !== undefined)
      throw new InvalidArgumentError("Write a range from low to high, as in 21-28.");
    for (let id = first; id <= last && ids.size <= LIMITS.channels; id++) ids.add(id);
  }
  if (ids.size === 0 || ids.size > LIMITS.channels)
    throw new InvalidArgumentError(`Name from 1 to ${LIMITS.channels} channels.`);
  return [...ids];
}

function parseLinkTypes(text: string): string[] {
  const types = text.split(",").flatMap((type) => type.trim().toLowerCase() || []);
  if (types.length === 0) throw new InvalidArgumentError("Name at least one type, as in wifi,other.");
  return [...new Set(types)];
}

function parseEncoding(text: string): string {
  if (isEncoding(text)) return text;
  throw new InvalidArgumentError("Name an encoding, such as windows-1252, iso-8859-2, koi8-r, gbk or shift_jis.");
}

function parseUnit(text: string): ReadOptions["xy"] {
  if (/^met(re|er)s$/i.test(text)) return "metres";
  if (/^degrees$/i.test(text)) return "degrees";
  throw new InvalidArgumentError("Give metres or degrees.");
}

type Flags = Additions & ReadOptions & OutputFlags & { readonly encoding?: string };

/** The flags that only some formats have a use for. */
const FORMAT_FLAGS: readonly (readonly [key: keyof Flags, flag: string, formats: readonly Topology["format"][]])[] = [
  ["linkTypes", "--link-types", ["Meshviewer", "NetJSON", "GraphML"]],
  ["oneWay", "--one-way", ["Meshviewer", "K7"]],
  ["keepOffline", "--keep-offline", ["Meshviewer", "NetJSON"]],
  ["minPdr", "--min-pdr", ["K7"]],
  ["xy", "--xy", ["CSV", "GraphML"]],
  ["idColumn", "--id-column", ["CSV"]],
];

function unusedFlags({ format, links }: Topology, flags: Flags): string[] {
  const unused = FORMAT_FLAGS.filter(([key, , formats]) => flags[key] !== undefined && !formats.includes(format));
  return [
    ...(links && flags.linkRange !== undefined ? [`--link-range is not used, since ${format} has its own links`] : []),
    ...unused.map(([, flag, formats]) => `${flag} is not used, since it is for ${formats.join(" or ")}`),
  ];
}

async function run(file: string, flags: Flags): Promise<void> {
  protectInput(file, flags.output, "topology", "scenario.yaml");
  const topology = onChannels(await readTopology(file, flags), flags.channels);
  const doubts = doubtAboutUnit(topology, topology.links ? flags.range : flags.linkRange);
  const scenario = completeTopology(topology, flags);
  const { warnings, ...counts } = summarize(scenario);
  await writeScenario(scenario, flags);

  const log = createLogger("info");
  const { format, losses } = topology;
  const dropped = Object.fromEntries(losses.map(({ reason, count }) => [reason, count]));
  log.info({ format, ...counts }, `Imported ${format}: ${describeSummary(counts)}`);
  log.info({ dropped }, `Dropped ${losses.map(({ reason, count }) => `${reason}: ${count}`).join("; ") || "nothing"}`);
  const all = [...heavyLosses(topology), ...topology.warnings, ...doubts, ...unusedFlags(topology, flags), ...warnings];
  for (const warning of all) log.warn(warning[0].toUpperCase() + warning.slice(1));
  if (counts.sessions === 0) log.info("There is no session yet: --receivers adds one, and --primary-users adds risks");
}

export function command(): Command {
  const range = new Option("--range <metres>", "give primary users a position and this range instead");
  const importer = new Command("import")
    .description("Turn a topology into a scenario")
    .argument("<file>", "the topology, or - for standard input")
    .option("--link-range <metres>", "for a CSV: link the nodes that are this near", numberFrom(0))
    .option("--id-column <title>", "for a CSV: the column of the ids")
    .option("--xy <metres|degrees>", "what x and y are; in degrees, x is the longitude", parseUnit)
    .option("--encoding <name>", "the file's encoding, such as windows-1252 (default: UTF-8 or UTF-16)", parseEncoding)
    .option(
      "--link-types <types>",
      "keep these, such as wifi,other, or all (default: wifi for Meshviewer)",
      parseLinkTypes,
    )
    .option("--one-way", "keep links that were measured in one direction only")
    .option("--keep-offline", "keep nodes that are offline and links that are down")
    .option("--min-pdr <ratio>", "for a trace: the delivery ratio that a link needs (default: 0.9)", numberFrom(0, 1))
    .option(
      "--channels <count|ids>",
      "a count, or ids such as 1,6,11 or 21-28 (default: a trace's own, or 4)",
      parseChannels,
    )
    .option("--primary-users <count>", "add primary users at random", integerFrom(0, LIMITS.primaryUsers))
    .option("--hops <count>", "a primary user covers the nodes this many links from one (default: 1)", integerFrom(0))
    .addOption(range.argParser(numberFrom(0)).conflicts("hops"))
    .option("--receivers <count>", "add a session with this many receivers, picked at random", integerFrom(1))
    .option("--source <id>", "add a session from this node (default: one in the largest connected part)")
    .addOption(protectOption())
    .option("--seed <number>", "the same seed gives the same scenario (default: 1)", integerFrom(0));
  return withOutputFlags(importer).addHelpText("after", HELP).action(run);
}
