import { LoadCounter, largest } from "../../graph/load.js";
import { NONE, type Tree } from "../../graph/tree.js";
import type { Demand, JointInstance } from "./instance.js";

/**
 * One session's links during a search: the tree from the source, and pieces that have been cut off it and wait to be
 * joined again. Every leaf is a receiver. `JointSolution` changes the links, and `refresh` derives the rest.
 */
export class SessionForest {
  readonly source: number;
  /** By node: the link into it. `parent` is NONE where there is none. */
  readonly parent: Int32Array;
  readonly edge: Int32Array;
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  /** By node: the edge into it that agents run, or NONE. */
  readonly installedEdge: Int32Array;
  /** The top nodes of the pieces. A receiver with no links is a piece too, while it is listed here. */
  tops: number[] = [];
  isStale = true;

  /** By node: the source or the top of its piece, or NONE. The next four hold only where this is not NONE. */
  readonly root: Int32Array;
  /** By node: the hops and the loss from its root, and the most of each down to a receiver. */
  readonly hopsAbove: Int32Array;
  readonly lossAbove: Float64Array;
  readonly hopsBelow: Int32Array;
  readonly lossBelow: Float64Array;
  /** By node: the receivers at or under it. */
  readonly below: Int32Array;
  /** By primary user. Hits inside the pieces count too. */
  readonly load: Int32Array;
  /** Of the tree from the source. `changes` counts its links that are not installed. */
  served = 0;
  links = 0;
  changes = 0;
  totalHops = 0;
  /** The nodes of the tree and then of each piece, depth first. */
  readonly order: Int32Array;
  count = 0;
  private readonly place: Int32Array;
  private readonly counter: LoadCounter;

  constructor(
    private readonly instance: JointInstance,
    readonly demand: Demand,
  ) {
    const nodes = instance.graph.nodeIds.length;
    // One buffer, since a controller makes these for every repair, and each typed array is costly to allocate.
    const whole = new Int32Array(11 * nodes).fill(NONE);
    const part = (i: number): Int32Array => whole.subarray(i * nodes, (i + 1) * nodes);
    this.source = demand.group.source;
    this.parent = part(0);
    this.edge = part(1);
    this.firstChild = part(2);
    this.nextSibling = part(3);
    this.installedEdge = part(4);
    this.root = part(5);
    this.hopsAbove = part(6);
    this.hopsBelow = part(7);
    this.below = part(8);
    this.order = part(9);
    this.place = part(10);
    this.lossAbove = new Float64Array(nodes);
    this.lossBelow = new Float64Array(nodes);
    this.load = new Int32Array(instance.graph.primaryUserIds.length);
    this.counter = new LoadCounter(instance.graph);
  }

  get damage(): number {
    return largest(this.load);
  }

  /** Gives the work that it did, in deterministic time. */
  refresh(): number {
    if (!this.isStale) return 0;
    const { order, root, parent, edge, installedEdge, hopsAbove } = this;
    const { isReceiver } = this.demand.group;
    this.isStale = false;
    while (this.count > 0) root[order[--this.count]] = NONE;
    if (this.source === NONE) return 0;
    this.walk(this.source);
    this.served = this.below[this.source];
    this.links = this.count - 1;
    let [changes, totalHops] = [0, 0];
    for (let i = 1; i < this.count; i++) {
      const node = order[i];
      if (edge[node] !== installedEdge[node]) changes++;
      totalHops += isReceiver[node] * hopsAbove[node];
    }
    this.changes = changes;
    this.totalHops = totalHops;
    for (const top of this.tops) if (parent[top] === NONE && root[top] === NONE) this.walk(top);
    this.load.fill(0);
    this.countLoads(0, this.count, this.load);
    return 3 * this.count;
  }

  /** Adds to `load` what each primary user takes by the links of one piece. */
  countPiece(top: number, load: Int32Array): void {
    const first = this.place[top];
    let end = first + 1;
    while (end < this.count && this.root[this.order[end]] === top) end++;
    this.countLoads(first, end, load);
  }

  /** There must be no pieces. */
  toTree(): Tree {
    const { edgeChannel } = this.instance.graph;
    const channel = this.edge.map((edge, node) => (this.parent[node] === NONE ? 0 : edgeChannel[edge]));
    return { parent: this.parent.slice(), channel };
  }

  private walk(top: number): void {
    const { order, place, root, parent, edge, firstChild, nextSibling, below } = this;
    const { hopsAbove, lossAbove, hopsBelow, lossBelow } = this;
    const { edgeLoss } = this.instance;
    const { isReceiver } = this.demand.group;
    let { count } = this;
    let node = top;
    hopsAbove[top] = lossAbove[top] = 0;
    for (;;) {
      place[node] = count;
      order[count++] = node;
      root[node] = top;
      below[node] = isReceiver[node];
      hopsBelow[node] = lossBelow[node] = 0;
      let next = firstChild[node];
      for (; next === NONE && node !== top; node = parent[node]) {
        const above = parent[node];
        const loss = lossBelow[node] + edgeLoss[edge[node]];
        below[above] += below[node];
        if (hopsBelow[node] >= hopsBelow[above]) hopsBelow[above] = hopsBelow[node] + 1;
        if (loss > lossBelow[above]) lossBelow[above] = loss;
        next = nextSibling[node];
      }
      if (next === NONE) break;
      hopsAbove[next] = hopsAbove[node] + 1;
      lossAbove[next] = lossAbove[node] + edgeLoss[edge[next]];
      node = next;
    }
    this.count = count;
  }

  private countLoads(first: number, end: number, load: Int32Array): void {
    const { order, parent, edge, below, counter } = this;
    const { hitStart, hits } = this.instance.graph;
    const { isReceiver } = this.demand.group;
    for (let at = first; at < end; at++) {
      const node = order[at];
      if (parent[node] !== NONE) {
        const last = hitStart[edge[node] + 1];
        for (let i = hitStart[edge[node]]; i < last; i++) load[hits[i]] += counter.take(hits[i], below[node]);
      }
      counter.pass(isReceiver[node]);
    }
  }
}
