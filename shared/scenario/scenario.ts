/** Where something stands: `x` and `y` in metres, or `lat` and `lon` in degrees, or neither pair when unknown. */
export interface Placed {
  readonly x?: number;
  readonly y?: number;
  readonly lat?: number;
  readonly lon?: number;
}

export interface Channel {
  readonly id: number;
  readonly centerMHz?: number;
  readonly widthMHz?: number;
}

export interface ScenarioNode extends Placed {
  readonly id: string;
  /** The channels that are free while no primary user is active. */
  readonly channels: readonly number[];
}

/** Runs both ways. Without `channels` it allows every channel. */
export interface ScenarioLink {
  readonly from: string;
  readonly to: string;
  readonly channels?: readonly number[];
}

/** Has either `covers`, or a position and a `range` in metres. */
export interface PrimaryUser extends Placed {
  readonly id: string;
  readonly channels: readonly number[];
  readonly active: boolean;
  readonly range?: number;
  readonly covers?: readonly string[];
}

export interface Session {
  readonly id: string;
  readonly source: string;
  /** At least one; distinct, and none is the source. */
  readonly receivers: readonly string[];
}

export interface TimelineStep {
  /** Seconds from the start. */
  readonly at: number;
  readonly primaryUser: string;
  readonly active: boolean;
}

/** Seeded on/off activity of simulated primary users, with exponentially distributed spells. */
export interface Activity {
  readonly seed: number;
  readonly meanOnSeconds: number;
  readonly meanOffSeconds: number;
  /** Default: all of them. */
  readonly primaryUsers?: readonly string[];
}

/** A checked scenario with its defaults filled in. Written as JSON, it is a valid scenario file again. */
export interface Scenario {
  readonly version: 1;
  readonly channels: readonly Channel[];
  /** Metres; makes the links when `links` is absent. */
  readonly linkRange?: number;
  readonly nodes: readonly ScenarioNode[];
  readonly links?: readonly ScenarioLink[];
  readonly primaryUsers: readonly PrimaryUser[];
  readonly sessions: readonly Session[];
  readonly timeline: readonly TimelineStep[];
  readonly activity?: Activity;
}
