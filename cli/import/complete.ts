import { InputError } from "../../shared/errors.js";
import { quoted } from "../../shared/files/problems.js";
import { type Random, randomBelow, shuffled } from "../../shared/random.js";
import { linksOf } from "../../shared/scenario/geometry.js";
import { checkScenario } from "../../shared/scenario/parse.js";
import type { PrimaryUser, Protection, Scenario, Session } from "../../shared/scenario/scenario.js";
import { numbered, streamsOf } from "../../shared/scenario/seeded.js";
import { nearest } from "../../shared/text/nearest.js";
import { counted } from "../../shared/text/printable.js";
import { adviceOn, withLoss } from "./losses.js";
import type { Topology } from "./topology.js";

/** What must be added to a topology to make a scenario. */
export interface Additions {
  /** Metres; for a topology without links. */
  readonly linkRange?: number;
  /** A count, or the ids. Default: the topology's own, or else 4. */
  readonly channels?: number | readonly number[];
  readonly primaryUsers?: number;
  /** A primary user covers the nodes within this many links of one. Default 1. */
  readonly hops?: number;
  /** Metres; in place of `hops`. */
  readonly range?: number;
  readonly receivers?: number;
  readonly source?: string;
  readonly protect?: Protection;
  readonly seed?: number;
}

type Neighbours = ReadonlyMap<string, readonly string[]>;

const DEFAULT_CHANNELS = 4;
const DEFAULT_RECEIVERS = 12;

function channelsOf({ channels: own }: Topology, wanted: Additions["channels"]): readonly number[] {
  if (!own) return typeof wanted === "object" ? wanted : numbered(wanted ?? DEFAULT_CHANNELS);
  if (typeof wanted === "object" ? wanted.every((id) => own.includes(id)) : (wanted ?? 0) <= own.length) {
    return typeof wanted === "object" ? wanted : own.slice(0, wanted);
  }
  throw new InputError(
    `The trace measured only the ${counted(own.length, "channel")} ${own.join(", ")}. Choose --channels among those.`,
  );
}

/** The topology on the wanted channels alone, without the links that have none of them. */
export function onChannels(topology: Topology, wanted: Additions["channels"]): Topology {
  if (!topology.channels || !topology.links) return topology;
  const channels = channelsOf(topology, wanted);
  const links = topology.links
    .map((link) => ({ ...link, channels: link.channels?.filter((id) => channels.includes(id)) }))
    .filter((link) => link.channels?.length !== 0);
  const count = topology.links.length - links.length;
  const loss = { reason: "links on other channels", count, of: "links", flag: "leaving out --channels" } as const;
  return { ...topology, links, losses: count > 0 ? withLoss(topology.losses, loss) : topology.losses };
}

function reach(neighbours: Neighbours, start: string, hops = Number.POSITIVE_INFINITY): string[] {
  const distance = new Map([[start, 0]]);
  for (const [node, far] of distance) {
    if (far === hops) break;
    for (const next of neighbours.get(node) ?? []) if (!distance.has(next)) distance.set(next, far + 1);
  }
  return [...distance.keys()];
}

function largestPart(neighbours: Neighbours): string[] {
  const seen = new Set<string>();
  let largest: string[] = [];
  for (const node of neighbours.keys()) {
    if (seen.has(node)) continue;
    const part = reach(neighbours, node);
    for (const member of part) seen.add(member);
    if (part.length > largest.length) largest = part;
  }
  return largest;
}

/** Places each primary user at a node of `part`, where it can affect the session. */
function randomUsers(
  random: Random,
  base: Scenario,
  neighbours: Neighbours,
  part: readonly string[],
  additions: Additions,
): PrimaryUser[] {
  const { primaryUsers: count = 0, hops = 1, range } = additions;
  const inPart = new Set(part);
  const sites = base.nodes.filter(
    ({ id, x, lat }) => inPart.has(id) && (range === undefined || (x ?? lat) !== undefined),
  );
  if (count > 0 && sites.length === 0)
    throw new InputError("--range needs nodes with positions, and these have none. Use --hops.");
  return Array.from({ length: count }, (_, i) => {
    const { id, channels, ...position } = sites[randomBelow(random, sites.length)];
    const footprint = range === undefined ? { covers: reach(neighbours, id, hops) } : { ...position, range };
    return { id: `pu${i}`, channels: [channels[randomBelow(random, channels.length)]], ...footprint, active: false };
  });
}

function randomSession(random: Random, part: readonly string[], topology: Topology, additions: Additions): Session {
  const { protect } = additions;
  const order = shuffled(random, part);
  const source = additions.source ?? order[0];
  const others = order.filter((node) => node !== source);
  const count = additions.receivers ?? Math.min(DEFAULT_RECEIVERS, others.length);
  if (count === 0 || count > others.length) {
    const cures = [
      ...(others.length > 0 ? [`Give --receivers ${others.length} or fewer`] : []),
      ...(others.length === 0 && additions.source !== undefined ? ["Choose another --source"] : []),
      ...(topology.links ? adviceOn(topology) : ["A longer --link-range links more nodes"]),
    ];
    if (cures.length === 0) cures.push("Check that the file lists links");
    const reached = counted(others.length, "other node");
    const most = others.length === 0 ? "No two nodes are linked" : `No source reaches more than ${reached}`;
    const fault = additions.source === undefined ? most : `${quoted(source)} reaches ${reached}`;
    throw new InputError(`${[fault, ...cures].join(". ")}.`);
  }
  return { id: "main", source, receivers: others.slice(0, count), ...(protect && { protect }) };
}

/**
 * Turns a topology into a checked scenario. Random sessions and primary users are placed in the source's connected
 * component, or else in the largest. A trace must have been narrowed to the wanted channels with `onChannels`.
 */
export function completeTopology(topology: Topology, additions: Additions = {}): Scenario {
  const { linkRange, source, receivers, protect, seed = 1 } = additions;
  if (!topology.links && linkRange === undefined) {
    throw new InputError(
      "A CSV has positions but no links. Add --link-range METRES to link the nodes that are that near.",
    );
  }
  const channels = channelsOf(topology, additions.channels);
  const { nodes, links } = topology;
  const base = checkScenario({ version: 1, channels, nodes, ...(links ? { links } : { linkRange }) });

  const neighbours = new Map(base.nodes.map(({ id }): [string, string[]] => [id, []]));
  for (const { from, to } of linksOf(base)) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  if (source !== undefined && !neighbours.has(source)) {
    const meant = nearest(source, neighbours.keys());
    throw new InputError(
      `--source ${quoted(source)} is not among the imported nodes. ${meant ? `Did you mean ${quoted(meant)}?` : "Name one of them."}`,
    );
  }
  const part = source === undefined ? largestPart(neighbours) : reach(neighbours, source);
  const [forUsers, forSession] = streamsOf(seed, 2);
  return {
    ...base,
    primaryUsers: randomUsers(forUsers, base, neighbours, part, additions),
    sessions:
      (source ?? receivers ?? protect) === undefined ? [] : [randomSession(forSession, part, topology, additions)],
  };
}
