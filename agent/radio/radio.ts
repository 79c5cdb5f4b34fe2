import type { Direction, Neighbor } from "../../shared/wire/messages.js";

/** All that a radio knows of its surroundings. A radio that cannot tell reports no free channel. */
export interface Sensing {
  readonly channels: readonly number[];
  readonly neighbors: readonly Neighbor[];
}

export interface RadioLink {
  readonly session: string;
  readonly node: string;
  readonly channel: number;
  readonly direction: Direction;
}

export interface RadioRefusal extends RadioLink {
  readonly reason: string;
}

export interface Radio {
  /** Calls `onSense` as soon as it knows anything, and on every change. Repeating the same sensing is harmless. */
  start(onSense: (sensing: Sensing) => void): void;
  /**
   * Runs exactly these links, and gives those that it could not. Always settles in bounded time and never rejects.
   * It may be called again before an earlier call has settled, so that leaving a channel never waits; the last wins.
   */
  tune(links: readonly RadioLink[]): Promise<readonly RadioRefusal[]>;
  stop(): Promise<void>;
}
