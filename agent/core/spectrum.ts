/** Which channels are free: those sensed free, less those that came back within the last hold-off. */
export class Spectrum {
  /** Ascending. */
  free: readonly number[] = [];
  /** For each channel sensed free, when it may be used. */
  private usableAt: Map<number, number> | undefined;

  constructor(private readonly holdOffMs: number) {}

  /** No primary user has been seen to leave the channels of the first sensing, so they are free at once. */
  sense(channels: readonly number[], now: number): void {
    const before = this.usableAt;
    const usableAt = (channel: number): number => (before ? (before.get(channel) ?? now + this.holdOffMs) : now);
    this.usableAt = new Map(channels.map((channel) => [channel, usableAt(channel)]));
    this.advance(now);
  }

  advance(now: number): void {
    const free = [...(this.usableAt ?? [])].flatMap(([channel, at]) => (at <= now ? [channel] : []));
    this.free = free.sort((a, b) => a - b);
  }

  /** When the next hold-off ends. */
  nextChange(now: number): number {
    let next = Number.POSITIVE_INFINITY;
    for (const at of this.usableAt?.values() ?? []) if (at > now) next = Math.min(next, at);
    return next;
  }
}
