import type { Draft } from "./draft.js";
import { Heap } from "./heap.js";
import { NONE } from "./tree.js";

/** What a path pays. */
export interface Tariff {
  readonly hop: number;
  /** Nodes that a join may look at once it has a path. */
  readonly patience: number;
  /** For a path that carries `size` receivers, of which the risk takes `inside` whichever path is chosen. */
  priceOf(risk: number, size: number, inside: number): number;
}

/** The share of a hop's price that an installed link costs. */
const INSTALLED_SHARE = 0.01;

/**
 * Joins a node to a draft's tree by Dijkstra, outward from the node. A path pays for a risk once, however many of its
 * links are hit, and that includes the tree's own path from where it joins up to a root.
 */
export class Router {
  /** By risk: its price in this join, valid where `priced` is `now`. Most risks are far away and never asked for. */
  private readonly price: Float64Array;
  private readonly priced: Float64Array;
  private tariff: Tariff = { hop: 0, patience: 0, priceOf: () => 0 };
  private size = 0;
  /** By risk: how many of the joining receivers it takes whichever path is chosen. The caller keeps it. */
  readonly inside: Int32Array;
  /** Words in a set of risks. */
  private readonly words: number;
  /** Bitsets of the risks paid for, one after another. The first is empty. A node that adds no risk shares a set. */
  private sets: Int32Array;
  private setsEnd = 0;

  /** By node: `now` once it has a cost, and `now + 1` once that is final and it has a set. */
  private readonly round: Float64Array;
  private now = 0;
  /** By node: the cost and the risks of its path, down to the joining node or, in the tree, up to a root. */
  private readonly cost: Float64Array;
  private readonly set: Int32Array;
  /** By node outside the tree: the next node toward the joining one, and the edge to it. */
  private readonly next: Int32Array;
  private readonly nextEdge: Int32Array;
  private readonly stack: Int32Array;
  private readonly heap = new Heap();

  constructor(private readonly draft: Draft) {
    const nodes = draft.parent.length;
    this.price = new Float64Array(draft.load.length);
    this.priced = new Float64Array(draft.load.length);
    this.inside = new Int32Array(draft.load.length);
    this.words = (draft.load.length + 31) >> 5;
    this.sets = new Int32Array(64 * this.words);
    this.round = new Float64Array(nodes);
    this.cost = new Float64Array(nodes);
    this.set = new Int32Array(nodes);
    this.next = new Int32Array(nodes);
    this.nextEdge = new Int32Array(nodes);
    this.stack = new Int32Array(nodes);
  }

  /** Points the nodes of the cheapest path at the tree. The path will carry `size` receivers. */
  join(start: number, size: number, tariff: Tariff): void {
    this.tariff = tariff;
    this.size = size;
    const { draft, round, cost, set, next, nextEdge, heap } = this;
    const { graph, isRoot, installedEdge } = draft.ground;
    const { arcStart, arcTo, arcEdge } = graph;
    const { below } = draft;
    this.now += 2;
    const { now } = this;
    this.setsEnd = this.words;
    heap.size = 0;
    heap.push(0, start);
    cost[start] = 0;
    next[start] = NONE;

    let least = Number.POSITIVE_INFINITY;
    let last = NONE;
    let lastArc = NONE;
    for (let left = tariff.patience; heap.size > 0 && heap.leastKey < least && left > 0; ) {
      const node = heap.pop();
      if (round[node] > now) continue;
      round[node] = now + 1;
      if (last !== NONE) left--;
      const paid = node === start ? 0 : this.extended(set[next[node]], nextEdge[node]);
      set[node] = paid;
      draft.work += arcStart[node + 1] - arcStart[node];
      for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
        const to = arcTo[arc];
        const inTree = below[to] > 0 || isRoot[to] === 1;
        if (!inTree && round[to] > now) continue;
        const edge = arcEdge[arc];
        const hop = edge === installedEdge[node] ? tariff.hop * INSTALLED_SHARE : tariff.hop;
        const reached = cost[node] + hop + this.surcharge(paid, edge);
        if (reached >= least) continue;
        if (inTree) {
          const total = reached + this.trunkSurcharge(to, paid, edge, least);
          if (total >= least) continue;
          least = total;
          last = node;
          lastArc = arc;
        } else if (round[to] < now || reached < cost[to]) {
          round[to] = now;
          cost[to] = reached;
          next[to] = node;
          nextEdge[to] = edge;
          heap.push(reached, to);
        }
      }
    }

    draft.parent[last] = arcTo[lastArc];
    draft.edge[last] = arcEdge[lastArc];
    for (let node = last; node !== start; node = next[node]) {
      draft.parent[next[node]] = node;
      draft.edge[next[node]] = nextEdge[node];
    }
  }

  /** The price of the risks that hit `edge` and are not in the set `paid`. */
  private surcharge(paid: number, edge: number): number {
    const { hitStart, hits } = this.draft.ground.graph;
    const { sets, price, priced, now } = this;
    let sum = 0;
    for (let i = hitStart[edge], end = hitStart[edge + 1]; i < end; i++) {
      const risk = hits[i];
      if (sets[paid + (risk >> 5)] & (1 << risk)) continue;
      if (priced[risk] !== now) {
        priced[risk] = now;
        price[risk] = this.tariff.priceOf(risk, this.size, this.inside[risk]);
      }
      sum += price[risk];
    }
    return sum;
  }

  /** The set `paid` with the risks that hit `edge`, but for those that cost nothing. `surcharge` has priced them. */
  private extended(paid: number, edge: number): number {
    const { hitStart, hits } = this.draft.ground.graph;
    let result = paid;
    for (let i = hitStart[edge], end = hitStart[edge + 1]; i < end; i++) {
      const risk = hits[i];
      if (this.price[risk] === 0 || this.sets[result + (risk >> 5)] & (1 << risk)) continue;
      if (result === paid) result = this.copied(paid);
      this.sets[result + (risk >> 5)] |= 1 << risk;
    }
    return result;
  }

  private copied(set: number): number {
    const { words, setsEnd } = this;
    if (setsEnd + words > this.sets.length) {
      const larger = new Int32Array(2 * this.sets.length);
      larger.set(this.sets);
      this.sets = larger;
    }
    const { sets } = this;
    if (words > 16) sets.copyWithin(setsEnd, set, set + words);
    else for (let word = 0; word < words; word++) sets[setsEnd + word] = sets[set + word];
    this.setsEnd += words;
    return setsEnd;
  }

  /** What the tree's path above `node` adds to a path that has paid for `paid` and `edge`; infinite if hopeless. */
  private trunkSurcharge(node: number, paid: number, edge: number, least: number): number {
    if (this.draft.ground.isRoot[node]) return 0;
    if (this.round[node] <= this.now) this.priceTrunk(node);
    if (this.cost[node] >= least) return Number.POSITIVE_INFINITY;
    const trunk = this.set[node];
    if (trunk === 0) return 0;
    const { setsEnd } = this;
    const own = this.extended(paid, edge);
    const { sets, price } = this;
    let sum = 0;
    for (let word = 0; word < this.words; word++) {
      for (let bits = sets[trunk + word] & ~sets[own + word]; bits !== 0; bits &= bits - 1) {
        sum += price[32 * word + 31 - Math.clz32(bits & -bits)];
      }
    }
    this.setsEnd = setsEnd;
    return sum;
  }

  private priceTrunk(node: number): void {
    const { draft, round, cost, set, stack, now } = this;
    const { isRoot } = draft.ground;
    let count = 0;
    let above = node;
    for (; !isRoot[above] && round[above] <= now; above = draft.parent[above]) stack[count++] = above;
    let sum = isRoot[above] ? 0 : cost[above];
    let paid = isRoot[above] ? 0 : set[above];
    draft.work += count;
    while (count > 0) {
      const at = stack[--count];
      sum += this.surcharge(paid, draft.edge[at]);
      paid = this.extended(paid, draft.edge[at]);
      cost[at] = sum;
      set[at] = paid;
      round[at] = now + 1;
    }
  }
}
