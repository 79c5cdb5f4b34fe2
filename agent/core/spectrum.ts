/** Which channels are free: those sensed free, less those that came back within the last hold-off. */
export class Spectrum {
  /** Ascending. */
  free: readonly number[] = [];
  /** When the next hold-off ends. */
  changesAt = Number.POSITIVE_INFINITY;
  /** For each channel sensed free, when it may be used. */
  private usableAt: Map<number, number> | undefined;

  constructor(private readonly holdOffMs: number) {}

  /**
   * True if `free` changed. No primary user has been seen to leave the channels of the first sensing, so they are free
   * at once.
   */
  sense(channels: readonly number[], now: number): boolean {
    const before = this.usableAt;
    const usableAt = (channel: number): number => (before ? (before.get(channel) ?? now + this.holdOffMs) : now);
    this.usableAt = new Map(channels.map((channel) => [channel, usableAt(channel)]));
    this.changesAt = now;
    return this.advance(now);
  }

  /** True if `free` changed. */
  advance(now: number): boolean {
    if (now < this.changesAt) return false;
    const before = this.free;
    const free: number[] = [];
    this.changesAt = Number.POSITIVE_INFINITY;
    for (const [channel, at] of this.usableAt ?? []) {
      if (at <= now) free.push(channel);
      else this.changesAt = Math.min(this.changesAt, at);
    }
    this.free = free.sort((a, b) => a - b);
    return free.length !== before.length || free.some((channel, i) => channel !== before[i]);
  }
}
