import { type Random, randomBelow } from "../../shared/random.js";
import { type Draft, SERVED, WAITING } from "./draft.js";
import type { Tariff } from "./purse.js";
import { Router } from "./router.js";

/** A subtree that was cut off whole. Its receivers stand in `dropped`, from `start` up to `end`. */
interface Piece {
  readonly top: number;
  readonly start: number;
  readonly end: number;
}

/** As a piece size: all that lies outside the clearing stays whole. */
const OUTSIDE_CLEARING = -1;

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
  /** The nodes of the last clearing, and by node the last clearing that held it. */
  private readonly clearing: Int32Array;
  private readonly cleared: Float64Array;
  private clearings = 0;

  constructor(
    private readonly draft: Draft,
    private readonly random: Random,
  ) {
    this.router = new Router(draft);
    this.dropped = new Int32Array(draft.ground.receivers.length);
    this.stack = new Int32Array(draft.parent.length);
    this.clearing = new Int32Array(draft.parent.length);
    this.cleared = new Float64Array(draft.parent.length);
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
      if (service[node] === SERVED) dropped[end++] = node;
      if (start >= wholeUntil) {
        const isWhole = this.startsPiece(node, pieceSize);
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

  /** Takes the tree off the `size` nodes nearest to `centre`. What hung from them stays whole. */
  clear(centre: number, size: number): void {
    const { clearing, cleared } = this;
    const { parent, below, ground } = this.draft;
    const { arcStart, arcTo } = ground.graph;
    const mark = ++this.clearings;
    cleared[centre] = mark;
    clearing[0] = centre;
    let count = 1;
    for (let i = 0; i < count; i++) {
      for (let arc = arcStart[clearing[i]]; arc < arcStart[clearing[i] + 1] && count < size; arc++) {
        if (cleared[arcTo[arc]] === mark) continue;
        cleared[arcTo[arc]] = mark;
        clearing[count++] = arcTo[arc];
      }
    }
    for (let i = 0; i < count; i++) {
      const node = clearing[i];
      if (below[node] === 0) continue;
      if (ground.isRoot[parent[node]] || cleared[parent[node]] !== mark) this.cut(node, OUTSIDE_CLEARING);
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

  /** The node on a served receiver's path at `depth`, which runs from 0 next to the root up to 1 at the receiver. */
  nodeToward(receiver: number, depth: number): number {
    const { parent, ground } = this.draft;
    let count = 0;
    for (let node = receiver; !ground.isRoot[node]; node = parent[node]) this.stack[count++] = node;
    return this.stack[Math.max(0, count - 1 - Math.floor(count * depth))];
  }

  private startsPiece(node: number, pieceSize: number): boolean {
    if (pieceSize === OUTSIDE_CLEARING) return this.cleared[node] !== this.clearings;
    const { parent, below, ground } = this.draft;
    const { arcStart, arcTo } = ground.graph;
    if (below[node] > pieceSize) return false;
    // It starts at a receiver or a fork, and not on the bare path that leads there.
    for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
      if (parent[arcTo[arc]] === node && below[arcTo[arc]] === below[node]) return false;
    }
    return true;
  }

  private rejoinPiece({ top, start, end }: Piece, tariff: Tariff): void {
    const { draft, dropped, router } = this;
    const { service, below, parent, ground } = draft;
    // An earlier path may have come through here, and then the piece hangs from that.
    if (below[top] === 0) {
      let size = 0;
      for (let i = start; i < end; i++) if (service[dropped[i]] === WAITING) size++;
      if (size === 0) return;
      if (size > 1) draft.countHits(dropped, start, end, top, router.purse.inside);
      router.join(top, size, tariff);
      if (size > 1) router.purse.inside.fill(0);
      for (let node = top; !ground.isRoot[node]; node = parent[node]) if (service[node] === WAITING) draft.serve(node);
    }
    if (end - start > 1 || service[dropped[start]] === WAITING) draft.setService(dropped, start, end, SERVED);
  }
}
