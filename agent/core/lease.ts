import type { Lease } from "../../shared/wire/messages.js";

/** The controller answers the newest report that it has, so older ones need not be remembered. */
const REPORTS_REMEMBERED = 256;

/** A lease is counted from when the report that it answers was sent, so a late message cannot stretch it. */
export class LeaseClock {
  until = Number.NEGATIVE_INFINITY;
  private readonly sentAt = new Map<number, number>();

  get isRevoked(): boolean {
    return this.until === Number.NEGATIVE_INFINITY;
  }

  reported(seq: number, now: number): void {
    this.sentAt.set(seq, now);
    for (const oldest of this.sentAt.keys()) {
      if (this.sentAt.size <= REPORTS_REMEMBERED) break;
      this.sentAt.delete(oldest);
    }
  }

  extend({ seq, leaseMs }: Lease): void {
    const sentAt = this.sentAt.get(seq);
    if (sentAt !== undefined) this.until = Math.max(this.until, sentAt + leaseMs);
  }

  /** Only an answer to a later report starts it again. */
  revoke(): void {
    this.until = Number.NEGATIVE_INFINITY;
    this.sentAt.clear();
  }
}
