import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { type Bucket, StoreError } from "./bucket.js";

const RETRY_MS = 100;

interface Write {
  readonly key: string;
  /** Undefined deletes the key. */
  readonly text: string | undefined;
  stored(): void;
  failed(error: StoreError): void;
}

/**
 * The leader's writes, one at a time. Each requires that the bucket's last write was ours, so one write by a new leader
 * fences off all of ours. A write with no answer is repeated until the broker says whether it was stored.
 */
export class FencedWriter {
  /** Why the write in hand has not gone through yet. */
  problem: string | undefined;
  /** Settles, with the cause, when no write will go through any more. */
  readonly ended: Promise<StoreError>;
  private readonly urgent: Write[] = [];
  /** By key: only the newest value of each is written. */
  private readonly background = new Map<string, Write>();
  private readonly name = randomUUID();
  private writes = 0;
  private pumping: Promise<void> | undefined;
  private ending: StoreError | undefined;
  private announceEnd: (cause: StoreError) => void = () => undefined;

  constructor(
    private readonly bucket: Bucket,
    private lastSequence: number,
  ) {
    this.ended = new Promise((resolve) => {
      this.announceEnd = resolve;
    });
  }

  /**
   * Resolves once stored, and rejects after `patienceMs`. By then the write may be under way, and still be stored:
   * `onStored` runs in either case, so that memory never differs from the store.
   */
  write(
    key: string,
    text: string | undefined,
    { patienceMs, first = false, onStored }: { patienceMs?: number; first?: boolean; onStored?: () => void } = {},
  ): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.ending) throw this.ending;
      const giveUp = (): void => {
        if (this.urgent.includes(write)) this.urgent.splice(this.urgent.indexOf(write), 1);
        reject(new StoreError("unsure", this.problem ?? "the broker's store is too slow."));
      };
      const timer = patienceMs === undefined ? undefined : setTimeout(giveUp, patienceMs);
      const write: Write = {
        key,
        text,
        stored: () => {
          clearTimeout(timer);
          this.background.delete(key);
          onStored?.();
          resolve();
        },
        failed: (error) => {
          clearTimeout(timer);
          reject(error);
        },
      };
      if (first) this.urgent.unshift(write);
      else this.urgent.push(write);
      this.pumping ??= this.pump();
    });
  }

  /** For what can be worked out again if it is lost, such as a tree. */
  writeBehind(key: string, text: string | undefined, failed: (error: StoreError) => void): void {
    if (this.ending) return;
    this.background.set(key, { key, text, stored: () => undefined, failed });
    this.pumping ??= this.pump();
  }

  /** Resolves when nothing is left to write. */
  async drained(): Promise<void> {
    await this.pumping;
  }

  end(cause: StoreError): void {
    this.ending ??= cause;
    for (const write of this.urgent.splice(0)) write.failed(cause);
    this.background.clear();
    this.announceEnd(cause);
  }

  private async pump(): Promise<void> {
    for (let turn = 0; ; turn++) {
      // The background gets every fourth turn, so that a stream of requests cannot starve it.
      const [behind] = this.background.values();
      if (behind && (this.urgent.length === 0 || turn % 4 === 3)) {
        this.background.delete(behind.key);
        await this.send(behind);
        continue;
      }
      const write = this.urgent.shift();
      if (!write) break;
      await this.send(write);
    }
    this.pumping = undefined;
  }

  private async send(write: Write): Promise<void> {
    const id = `${this.name}.${++this.writes}`;
    for (;;) {
      const outcome = await this.attempt(write, id);
      this.problem = outcome?.message;
      if (outcome?.kind === "fenced" || outcome?.kind === "missing") this.end(outcome);
      const failure = this.ending ?? outcome;
      if (!failure) return write.stored();
      if (this.ending || failure.kind === "refused") return write.failed(failure);
      await delay(RETRY_MS);
    }
  }

  private async attempt({ key, text }: Write, id: string): Promise<StoreError | undefined> {
    try {
      this.lastSequence = await this.bucket.write(key, text, { lastSequence: this.lastSequence }, id);
      return undefined;
    } catch (error) {
      if (!(error instanceof StoreError)) throw error;
      return error.kind === "refused" ? error : this.inquire(key, id, error).catch((cause: StoreError) => cause);
    }
  }

  /**
   * The answer to a write cannot be taken at its word. What fenced a repeat may be its own first try, stored or still
   * on its way, and a write to a bucket that is gone gets no answer at all.
   */
  private async inquire(key: string, id: string, answer: StoreError): Promise<StoreError | undefined> {
    // In this order, so that a write that is stored between the two reads is not taken for another's.
    const moved = answer.kind === "fenced" && (await this.bucket.lastSequence()) !== this.lastSequence;
    const entry = await this.bucket.read(key);
    if (entry?.writeId === id) {
      this.lastSequence = entry.seq;
      return undefined;
    }
    return answer.kind === "fenced" && !moved ? new StoreError("unsure", "the broker's store is too slow.") : answer;
  }
}
