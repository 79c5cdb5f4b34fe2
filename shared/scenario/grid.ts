import { InputError } from "../errors.js";
import { LIMITS } from "../limits.js";
import { type Random, randomBelow } from "../random.js";
import type { PrimaryUser, Scenario, ScenarioNode } from "./scenario.js";
import { numbered, randomSessions, streamsOf } from "./seeded.js";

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

function whole(name: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new InputError(`The ${name} cannot be ${value}. Give a whole number from ${min} to ${max}.`);
}

/** Every node gets at least one channel: a radio with none would be no node at all. */
function freeChannels(random: Random, channels: readonly number[], probability: number): number[] {
  const free = channels.filter(() => random() < probability);
  return free.length > 0 ? free : [channels[randomBelow(random, channels.length)]];
}

/**
 * A square grid on which each node reaches its four nearest neighbours, with primary users placed at random.
 * Nodes, primary users and sessions draw from separate streams, so changing the options of one leaves the others alone.
 */
export function generateGrid(options: GridOptions = {}): Scenario {
  const { size = 7, spacing = 100, channels: channelCount = 4, free = 0.7, sessions = 1, seed = 1 } = options;
  const { primaryUsers: userCount = Math.round(0.4 * size ** 2), range = 2 * spacing } = options;
  const { receivers = Math.min(12, size ** 2 - 1) } = options;
  whole("grid's size", size, 2, MAX_GRID_SIZE);
  whole("spacing", spacing, 1, 1_000_000);
  whole("number of channels", channelCount, 1, LIMITS.channels);
  whole("number of primary users", userCount, 0, LIMITS.primaryUsers);
  whole("number of receivers", receivers, 1, size ** 2 - 1);
  whole("number of sessions", sessions, 0, 10_000);
  if (!(free >= 0 && free <= 1)) throw new InputError(`The probability cannot be ${free}. Give a number from 0 to 1.`);
  if (!(range >= 0 && Number.isFinite(range))) throw new InputError(`The range cannot be ${range}. Give it in metres.`);

  const [forNodes, forUsers, forSessions] = streamsOf(seed, 3);
  const channels = numbered(channelCount);
  const nodes = Array.from({ length: size ** 2 }, (_, i): ScenarioNode => {
    const [x, y] = [(i % size) * spacing, Math.floor(i / size) * spacing];
    return { id: `n${i}`, x, y, channels: freeChannels(forNodes, channels, free) };
  });
  const coordinate = (): number => Math.round(forUsers() * (size - 1) * spacing);
  const primaryUsers = Array.from({ length: userCount }, (_, i): PrimaryUser => {
    const channel = channels[randomBelow(forUsers, channelCount)];
    return { id: `pu${i}`, channels: [channel], x: coordinate(), y: coordinate(), range, active: false };
  });
  return {
    version: 1,
    channels: channels.map((id) => ({ id })),
    linkRange: spacing,
    nodes,
    primaryUsers,
    sessions: randomSessions(
      forSessions,
      nodes.map(({ id }) => id),
      sessions,
      receivers,
    ),
    timeline: [],
  };
}
