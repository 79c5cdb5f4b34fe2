/** How far a packet may lag behind the newest of its stream and still be taken. */
export const WINDOW = 4096;
export const MAX_STREAMS = 1024;

interface Stream {
  newest: number;
  /** A ring of bits for the last `WINDOW` sequence numbers, set for those seen. */
  readonly seen: Uint8Array;
}

/** Lets each packet through once. What is too old to tell counts as seen, so nothing can circle for ever. */
export class DuplicateFilter {
  /** The one that was heard longest ago is first. */
  private readonly streams = new Map<number, Stream>();
  private lastId: number | undefined;

  get size(): number {
    return this.streams.size;
  }

  isNew(id: number, seq: number): boolean {
    const stream = this.streamOf(id, seq);
    const { seen, newest } = stream;
    if (seq <= newest - WINDOW) return false;
    if (seq >= newest + WINDOW) seen.fill(0);
    else for (let next = newest + 1; next <= seq; next++) seen[(next % WINDOW) >> 3] &= ~(1 << (next % 8));
    stream.newest = Math.max(newest, seq);
    const index = (seq % WINDOW) >> 3;
    const bit = 1 << (seq % 8);
    if (seen[index] & bit) return false;
    seen[index] |= bit;
    return true;
  }

  private streamOf(id: number, seq: number): Stream {
    const stream = this.streams.get(id) ?? { newest: seq, seen: new Uint8Array(WINDOW / 8) };
    if (id === this.lastId) return stream;
    this.lastId = id;
    this.streams.delete(id);
    this.streams.set(id, stream);
    if (this.streams.size > MAX_STREAMS) {
      const [stalest] = this.streams.keys();
      this.streams.delete(stalest);
    }
    return stream;
  }
}
