import { InputError } from "../errors.js";
import { LIMITS } from "../limits.js";
import { type Random, randomBelow } from "../random.js";
import { counted } from "../text/printable.js";
import { checkCoverage } from "./geometry.js";
import type { PrimaryUser, Scenario, ScenarioLink, ScenarioNode } from "./scenario.js";
import { numbered, randomSessions, streamsOf } from "./seeded.js";
import { rateFault, type SessionOptions, sessionOptionsOf } from "./session-limits.js";

/** Each value is drawn evenly from `low` to `high`. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** They are taken as checked. One that is absent is left out of the scenario. */
export interface GridLimits
  extends Pick<Scenario, "radios" | "interferenceHops">,
    Omit<SessionOptions, "priority" | "group"> {
  /** Of every channel. */
  readonly capacityKbps?: number;
  /** Of each link. With it, the links are listed. */
  readonly delivery?: Interval;
  /** Of each primary user. */
  readonly weight?: Interval;
  /** Of each session in turn. The last is also that of the remaining sessions. */
  readonly priority?: readonly number[];
}

export interface GridOptions {
  /** Nodes along a side. Default 7. */
  readonly size?: number;
  /** Metres between neighbours. Default 100. */
  readonly spacing?: number;
  /** Default 4. */
  readonly channels?: number;
  /** The probability that a channel is free at a node. Default 0.7. */
  readonly free?: number;
  /** Default: 0.4 for each node, so 20 on the default grid. */
  readonly primaryUsers?: number;
  /** Metres. Default: twice the spacing. */
  readonly range?: number;
  /** For each session. Default 12, or every other node of a smaller grid. */
  readonly receivers?: number;
  /** Default 1. */
  readonly sessions?: number;
  /** Default 1. */
  readonly seed?: number;
}

export const MAX_GRID_SIZE = Math.floor(Math.sqrt(LIMITS.nodes));
/** In a file: an id such as `n1`, a comma, and a space or quotes. */
const LEAST_RECEIVER_BYTES = 4;

function whole(name: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new InputError(`The ${name} cannot be ${value}. Give a whole number from ${min} to ${max}.`);
}

/** Every node gets at least one channel: a radio with none would be no node at all. */
function freeChannels(random: Random, channels: readonly number[], probability: number): number[] {
  const free = channels.filter(() => random() < probability);
  return free.length > 0 ? free : [channels[randomBelow(random, channels.length)]];
}

function drawn(random: Random, { low, high }: Interval): number {
  return Math.min(high, Math.max(low, Number((low + random() * (high - low)).toPrecision(3))));
}

/** Each node's links to the next in its row and in its column. */
function lossyLinks(random: Random, size: number, delivery: Interval): ScenarioLink[] {
  const links: ScenarioLink[] = [];
  const add = (a: number, b: number): void => {
    links.push({ from: `n${a}`, to: `n${b}`, delivery: drawn(random, delivery) });
  };
  for (let i = 0; i < size ** 2; i++) {
    if ((i + 1) % size > 0) add(i, i + 1);
    if (i + size < size ** 2) add(i, i + size);
  }
  return links;
}

/**
 * A square grid on which each node reaches its four nearest neighbours, with primary users placed at random.
 * Nodes, primary users, sessions, deliveries and weights draw from separate streams, so changing the options of one
 * leaves the others alone.
 */
export function generateGrid(options: GridOptions & GridLimits = {}): Scenario {
  const { size = 7, spacing = 100, channels: channelCount = 4, free = 0.7, sessions = 1, seed = 1 } = options;
  const { primaryUsers: userCount = Math.round(0.4 * size ** 2), range = 2 * spacing } = options;
  const { receivers = Math.min(12, size ** 2 - 1) } = options;
  whole("grid's size", size, 2, MAX_GRID_SIZE);
  whole("spacing", spacing, 1, 1_000_000);
  whole("number of channels", channelCount, 1, LIMITS.channels);
  whole("number of primary users", userCount, 0, LIMITS.primaryUsers);
  whole("number of receivers", receivers, 1, size ** 2 - 1);
  whole("number of sessions", sessions, 0, LIMITS.sessions);
  if (sessions * receivers * LEAST_RECEIVER_BYTES > LIMITS.scenarioBytes) {
    throw new InputError(
      `${sessions} sessions of ${receivers} receivers would not fit the limit of ${LIMITS.scenarioBytes / 2 ** 20} MiB for a scenario. Ask for fewer.`,
    );
  }
  if (!(free >= 0 && free <= 1)) throw new InputError(`The probability cannot be ${free}. Give a number from 0 to 1.`);
  if (!(range >= 0 && Number.isFinite(range))) throw new InputError(`The range cannot be ${range}. Give it in metres.`);
  const { radios, interferenceHops, capacityKbps, delivery, weight, priority = [] } = options;
  const tooFast = rateFault({ rateKbps: options.rateKbps }, [{ id: 1, capacityKbps }]);
  if (tooFast !== undefined) throw new InputError(`A rate of ${tooFast}.`);
  if (priority.length > Math.max(1, sessions)) {
    throw new InputError(
      `There are ${priority.length} priorities for ${counted(sessions, "session")}. Give fewer, or more sessions.`,
    );
  }

  const [forNodes, forUsers, forSessions, forLinks, forWeights] = streamsOf(seed, 5);
  const channels = numbered(channelCount);
  const nodes = Array.from({ length: size ** 2 }, (_, i): ScenarioNode => {
    const [x, y] = [(i % size) * spacing, Math.floor(i / size) * spacing];
    return { id: `n${i}`, x, y, channels: freeChannels(forNodes, channels, free) };
  });
  const coordinate = (): number => Math.round(forUsers() * (size - 1) * spacing);
  const primaryUsers = Array.from({ length: userCount }, (_, i): PrimaryUser => {
    const channel = channels[randomBelow(forUsers, channelCount)];
    const user = { id: `pu${i}`, channels: [channel], x: coordinate(), y: coordinate(), range, active: false };
    return weight ? { ...user, weight: drawn(forWeights, weight) } : user;
  });
  checkCoverage(nodes, primaryUsers);
  return {
    version: 1,
    channels: channels.map((id) => ({ id, ...(capacityKbps !== undefined && { capacityKbps }) })),
    ...(!delivery && { linkRange: spacing }),
    ...(radios !== undefined && { radios }),
    ...(interferenceHops !== undefined && { interferenceHops }),
    nodes,
    ...(delivery && { links: lossyLinks(forLinks, size, delivery) }),
    primaryUsers,
    sessions: randomSessions(
      forSessions,
      nodes.map(({ id }) => id),
      sessions,
      receivers,
    ).map((session, i) => ({
      ...session,
      ...sessionOptionsOf({ ...options, priority: priority[i] ?? priority.at(-1) }),
    })),
    timeline: [],
  };
}
