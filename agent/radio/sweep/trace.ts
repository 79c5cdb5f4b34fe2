import { linear } from "./energy.js";
import type { SweepRow } from "./row.js";

/** Bins of half this width or less are kept in groups, so that memory does not grow with the resolution. */
const GROUP_HZ = 25_000;
/** A shorter row has no room for a centre and its flanks. */
const MIN_BINS_FOR_CENTRE = 8;

/** The bins in the middle of a row, where a receiver's DC spike would be. Powers are linear, and summed over `rows`. */
export interface Centre {
  readonly firstBin: number;
  readonly sums: Float64Array;
  /** Of the stronger of the two bins beside them. */
  flankSum: number;
  rows: number;
}

function centreOf({ stepHz, powers, scanned }: SweepRow): Centre | undefined {
  // The FFT's window spreads a spike over up to three bins on each side, but wide bins are too precious for that.
  const reach = stepHz <= GROUP_HZ / 2 && powers.length >= 2 * MIN_BINS_FOR_CENTRE ? 3 : 1;
  if (scanned || powers.length < MIN_BINS_FOR_CENTRE) return undefined;
  return { firstBin: (powers.length >> 1) - reach, sums: new Float64Array(2 * reach + 1), flankSum: 0, rows: 0 };
}

/** A bin counts no higher than its stronger neighbour, which takes out a spike of one bin. NaN is no neighbour. */
export function despiked(powers: ArrayLike<number>, at: number): number {
  return Math.min(powers[at], Math.max(powers[at - 1] || 0, powers[at + 1] || 0));
}

/** The mean spectrum of rows that have the same bins, in linear units. A point is a bin, or a group of narrow bins. */
export class Trace {
  readonly lowHz: number;
  readonly binHz: number;
  readonly pointHz: number;
  readonly points: number;
  /** Its groups are already free of single spikes, and of any peak in the centre. */
  readonly grouped: boolean;
  readonly centre: Centre | undefined;
  private readonly bins: number;
  private readonly binsPerPoint: number;
  private readonly sums: number[];
  private readonly counts: number[];
  private readonly highest: number[];

  /** Takes only the shape of the row. */
  constructor(row: SweepRow) {
    this.lowHz = row.lowHz;
    this.binHz = row.stepHz;
    this.bins = row.powers.length;
    this.binsPerPoint = Math.max(1, Math.min(this.bins, Math.floor(GROUP_HZ / row.stepHz)));
    this.grouped = this.binsPerPoint > 1;
    this.pointHz = this.binsPerPoint * row.stepHz;
    this.points = Math.ceil(this.bins / this.binsPerPoint);
    this.centre = centreOf(row);
    this.sums = Array(this.points).fill(0);
    this.counts = Array(this.points).fill(0);
    this.highest = Array(this.points).fill(0);
  }

  get highHz(): number {
    return this.lowHz + this.bins * this.binHz;
  }

  fits({ lowHz, stepHz, powers }: SweepRow): boolean {
    return lowHz === this.lowHz && stepHz === this.binHz && powers.length === this.bins;
  }

  add(row: SweepRow): this {
    const powers = row.powers.map(linear);
    if (this.centre) this.addCentre(this.centre, powers);
    for (let bin = 0; bin < powers.length; bin++) {
      if (Number.isNaN(powers[bin])) continue;
      const point = Math.floor(bin / this.binsPerPoint);
      const power = this.grouped ? despiked(powers, bin) : powers[bin];
      this.sums[point] += power;
      this.counts[point]++;
      if (power > this.highest[point]) this.highest[point] = power;
    }
    return this;
  }

  /** 0 where nothing was measured. */
  mean(point: number): number {
    return this.sums[point] / (this.counts[point] || 1);
  }

  /** The mean without the highest reading, once there are three. */
  trimmedMean(point: number): number {
    const count = this.counts[point];
    return count < 3 ? this.mean(point) : (this.sums[point] - this.highest[point]) / (count - 1);
  }

  private addCentre(centre: Centre, powers: number[]): void {
    const { firstBin, sums } = centre;
    const end = firstBin + sums.length;
    if (powers.slice(firstBin - 1, end + 1).some(Number.isNaN)) return;
    const flank = Math.max(powers[firstBin - 1], powers[end]);
    centre.flankSum += flank;
    centre.rows++;
    for (let bin = firstBin; bin < end; bin++) {
      sums[bin - firstBin] += powers[bin];
      if (this.grouped) powers[bin] = Math.min(powers[bin], flank);
    }
  }
}
