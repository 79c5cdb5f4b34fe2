import type { SweepRow } from "../row.js";

/** Rows end at whole megahertz, so that a repeated scan gives the same rows, and each replaces its predecessor. */
const ROW_HZ = 1e6;
const MAX_BINS = 4096;
/** Frequencies are printed rounded, so the widths of one row's bins may differ by this share. */
const WIDTH_TOLERANCE = 0.1;

/** The stretch of spectrum that one point of a scan stands for. */
export interface Bin {
  readonly hz: number;
  readonly fromHz: number;
  readonly toHz: number;
  readonly levelDb: number;
  /** When it arrived. */
  readonly at: number;
}

/** Joins adjacent bins of equal width, in rising or falling order, into rows like those of a sweep. */
export class RowBuilder {
  private bins: Bin[] = [];

  constructor(private readonly onRow: (row: SweepRow, at: number) => void) {}

  add(bin: Bin): void {
    if (this.bins.length > 0 && !this.continues(bin)) this.flush();
    this.bins.push(bin);
  }

  flush(): void {
    const { bins } = this;
    if (bins.length === 0) return;
    this.bins = [];
    const { at } = bins[0];
    if (bins[0].hz > bins[bins.length - 1].hz) bins.reverse();
    const lowHz = bins[0].fromHz;
    const stepHz = (bins[bins.length - 1].toHz - lowHz) / bins.length;
    this.onRow({ lowHz, stepHz, powers: bins.map(({ levelDb }) => levelDb), scanned: true }, at);
  }

  private continues(bin: Bin): boolean {
    const [first, last] = [this.bins[0], this.bins[this.bins.length - 1]];
    const width = first.toHz - first.fromHz;
    return (
      this.bins.length < MAX_BINS &&
      Math.floor(bin.hz / ROW_HZ) === Math.floor(first.hz / ROW_HZ) &&
      Math.max(bin.fromHz - last.toHz, last.fromHz - bin.toHz) <= 1 &&
      Math.abs(bin.toHz - bin.fromHz - width) <= WIDTH_TOLERANCE * width
    );
  }
}
