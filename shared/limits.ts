/** Input past one of these is refused with a message that names the limit. docs/scenarios.md says what applies each. */
export const LIMITS = {
  scenarioBytes: 64 * 1024 * 1024,
  /** A backup is read as one string, and this is about the longest that Node has. */
  backupBytes: 500 * 1024 * 1024,
  nodes: 100_000,
  links: 2_000_000,
  channels: 1024,
  primaryUsers: 100_000,
  /** Pairs of a primary user and a node in its range. More would not fit in the planner's memory. */
  coveredNodes: 50_000_000,
  /** In a running network. */
  sessions: 10_000,
  /** In one report. */
  neighbors: 4096,
  messageBytes: 1024 * 1024,
  idLength: 128,
  httpBodyBytes: 1024 * 1024,
  priority: 1_000_000,
  weight: 1_000_000,
  /** Channel ids run from 0 to this, which the wire format carries in 32 bits. */
  channelId: 2 ** 31 - 1,
} as const;
