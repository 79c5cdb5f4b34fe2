import type { BandChannel } from "../../../shared/bands.js";
import {
  addEnergy,
  coverageOf,
  type Energy,
  guessFloor,
  noEnergy,
  powerOf,
  type Slice,
  sliceOf,
  standsAbove,
} from "./energy.js";
import type { SweepRow } from "./row.js";

export interface Thresholds {
  readonly marginDb: number;
  /** An occupied channel is free again only this far below the margin. */
  readonly hysteresisDb: number;
  readonly floorDb?: number;
  readonly staleAfterMs: number;
}

export interface Verdict {
  readonly free: readonly number[];
  /** How many channels have fresh data. */
  readonly measured: number;
  /** Undefined when too few channels are measured to guess it. */
  readonly floorDb?: number;
}

interface Reading {
  readonly slice: Slice;
  readonly at: number;
  judged: boolean;
}

interface Watched {
  readonly channel: BandChannel;
  /** The latest reading of each stretch of the channel. */
  readings: Reading[];
  /** While occupied, how much of it was measured when it last stood above the margin; otherwise 0. */
  occupiedCoverage: number;
}

function holdsMiddle(outer: Slice, inner: Slice): boolean {
  const middle = (inner.fromHz + inner.toHz) / 2;
  return outer.fromHz < middle && middle < outer.toHz;
}

function sameStretch(a: Slice, b: Slice): boolean {
  return holdsMiddle(a, b) || holdsMiddle(b, a);
}

/** Tells free channels from the latest rows. It needs neither their order nor their timestamps, and has no clock. */
export class Detector {
  private readonly watched: Watched[];
  private widest = { measured: 0, floorDb: 0 };

  constructor(
    band: readonly BandChannel[],
    private readonly thresholds: Thresholds,
  ) {
    this.watched = band.map((channel) => ({ channel, readings: [], occupiedCoverage: 0 }));
  }

  /** Takes a row that arrived `at` that time. Calls `judgeNow` first if it would replace a reading not yet judged. */
  add(row: SweepRow, at: number, judgeNow: () => void): void {
    for (const watched of this.watched) {
      const slice = sliceOf(row, watched.channel);
      if (!slice) continue;
      if (watched.readings.some((old) => !old.judged && sameStretch(old.slice, slice))) judgeNow();
      watched.readings = watched.readings.filter((old) => !sameStretch(old.slice, slice));
      watched.readings.push({ slice, at, judged: false });
    }
  }

  /** Whether every channel has been measured across its width. */
  complete(): boolean {
    return this.energies().every((energy) => coverageOf(energy) === 1);
  }

  /** Drops every reading. An occupied channel stays so until it is measured low. */
  forget(): void {
    for (const watched of this.watched) watched.readings = [];
  }

  judge(now: number): Verdict {
    const { marginDb, hysteresisDb, staleAfterMs } = this.thresholds;
    for (const watched of this.watched) {
      watched.readings = watched.readings.filter(({ at }) => now - at < staleAfterMs);
      for (const reading of watched.readings) reading.judged = true;
    }
    const energies = this.energies();
    const powers = energies.map(powerOf);
    const measured = powers.filter((power) => power !== undefined).length;
    const floorDb = this.thresholds.floorDb ?? this.guessedFloor(powers, measured);
    const free: number[] = [];
    this.watched.forEach((watched, i) => {
      const power = powers[i];
      if (power === undefined || floorDb === undefined) return;
      const coverage = coverageOf(energies[i]);
      if (standsAbove(power, floorDb, marginDb)) watched.occupiedCoverage = coverage;
      // Losing sight of the part that held the signal must not look like the signal leaving.
      else if (coverage >= watched.occupiedCoverage && !standsAbove(power, floorDb, marginDb - hysteresisDb)) {
        watched.occupiedCoverage = 0;
      }
      if (watched.occupiedCoverage === 0) free.push(watched.channel.id);
    });
    return { free, floorDb, measured };
  }

  /** As quiet channels go stale the guess would rise and free the loud ones, so a narrower view may only lower it. */
  private guessedFloor(powers: readonly (number | undefined)[], measured: number): number | undefined {
    const floorDb = guessFloor(powers);
    if (floorDb === undefined) return undefined;
    if (measured >= this.widest.measured) this.widest = { measured, floorDb };
    return Math.min(floorDb, this.widest.floorDb);
  }

  private energies(): Energy[] {
    return this.watched.map(({ readings }) => readings.reduce((sum, { slice }) => addEnergy(sum, slice), noEnergy()));
  }
}
