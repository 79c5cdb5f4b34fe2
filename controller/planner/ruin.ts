import { type Random, randomBelow } from "../../shared/random.js";
import { type Draft, SERVED, WAITING } from "./draft.js";
import { Router, type Tariff } from "./router.js";

/** A subtree that was cut off whole. Its receivers stand in `dropped`, from `start` up to `end`. */
interface Piece {
  readonly top: number;
  readonly start: number;
  readonly end: number;
}

/** The move that both searches make: cut subtrees from a draft, then rejoin their receivers in random order. */
export class Ruin {
  private readonly router: Router;
  private readonly pieces: Piece[] = [];
  private readonly dropped: Int32Array;
  private droppedCount = 0;
  private readonly stack: Int32Array;
  /** By node: the last cut that came by. */
  private readonly visited: Float64Array;
  private cuts = 0;
  private readonly inBall: Float64Array;
  private balls = 0;

  constructor(
    private readonly draft: Draft,
    private readonly random: Random,
  ) {
    this.router = new Router(draft);
    this.dropped = new Int32Array(draft.ground.receivers.length);
    this.stack = new Int32Array(draft.parent.length);
    this.inBall = new Float64Array(draft.parent.length);
    this.visited = new Float64Array(draft.parent.length);
  }

  /** Drops the receivers under `top`. Subtrees of up to `pieceSize` receivers stay whole; 0 leaves none whole. */
  cut(top: number, pieceSize: number): void {
    const { draft, stack, dropped, pieces, visited } = this;
    const { arcStart, arcTo } = draft.ground.graph;
    const { parent, below, service } = draft;
    const first = this.droppedCount;
    let end = first;
    let wholeUntil = first;
    this.cuts++;
    stack[0] = top;
    // Depth first, so the receivers under a node are the next ones to be listed.
    for (let count = 1; count > 0; ) {
      const node = stack[--count];
      const start = end;
      if (service[node] > 0) dropped[end++] = node;
      if (start >= wholeUntil) {
        // A piece starts at a receiver or a fork, and not on the bare path that leads there.
        const isWhole =
          pieceSize < 0
            ? this.inBall[node] !== this.balls
            : below[node] <= pieceSize && (end > start || !this.isBare(node));
        if (isWhole) wholeUntil = start + below[node];
        if (isWhole || end > start) pieces.push({ top: node, start, end: isWhole ? wholeUntil : end });
      }
      for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
        const child = arcTo[arc];
        if (parent[child] !== node || below[child] === 0 || visited[child] === this.cuts) continue;
        visited[child] = this.cuts;
        stack[count++] = child;
      }
      draft.work += 2;
    }
    draft.setService(dropped, first, end, WAITING);
    this.droppedCount = end;
  }

  clear(centre: number, size: number): void {
    const { draft, inBall } = this;
    const { arcStart, arcTo } = draft.ground.graph;
    const ball = [centre];
    inBall[centre] = ++this.balls;
    for (let i = 0; i < ball.length && ball.length < size; i++) {
      for (let arc = arcStart[ball[i]]; arc < arcStart[ball[i] + 1]; arc++) {
        if (inBall[arcTo[arc]] === this.balls) continue;
        inBall[arcTo[arc]] = this.balls;
        ball.push(arcTo[arc]);
      }
    }
    for (const node of ball) {
      let top = node;
      while (draft.below[top] > 0 && inBall[draft.parent[top]] === this.balls && draft.below[draft.parent[top]] > 0)
        top = draft.parent[top];
      if (draft.below[top] > 0) this.cut(top, -1);
    }
  }

  rejoin(tariff: Tariff): void {
    const { pieces, random } = this;
    for (let left = pieces.length; left > 0; left--) {
      const pick = randomBelow(random, left);
      this.rejoinPiece(pieces[pick], tariff);
      pieces[pick] = pieces[left - 1];
    }
    pieces.length = 0;
    this.droppedCount = 0;
  }

  /** A random node on the path to a served receiver. */
  nodeAbove(receiver: number, bias = 1): number {
    const { parent, ground } = this.draft;
    let count = 0;
    for (let node = receiver; !ground.isRoot[node]; node = parent[node]) this.stack[count++] = node;
    return this.stack[count - 1 - Math.floor(count * this.random() ** bias)];
  }

  private isBare(node: number): boolean {
    const { parent, below, ground } = this.draft;
    const { arcStart, arcTo } = ground.graph;
    for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
      if (parent[arcTo[arc]] === node && below[arcTo[arc]] === below[node]) return true;
    }
    return false;
  }

  private rejoinPiece({ top, start, end }: Piece, tariff: Tariff): void {
    const { draft, dropped, router } = this;
    const { service, below, parent, ground } = draft;
    // An earlier path may have come through here, and then the piece hangs from that.
    if (below[top] === 0) {
      let size = 0;
      for (let i = start; i < end; i++) if (service[dropped[i]] === WAITING) size++;
      if (size === 0) return;
      if (size > 1) draft.countHits(dropped, start, end, top, router.inside);
      router.join(top, size, tariff);
      if (size > 1) router.inside.fill(0);
      for (let node = top; !ground.isRoot[node]; node = parent[node]) if (service[node] === WAITING) draft.serve(node);
    }
    if (end - start > 1 || service[dropped[start]] === WAITING) draft.setService(dropped, start, end, SERVED);
  }
}
