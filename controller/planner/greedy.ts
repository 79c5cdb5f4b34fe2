import type { Session } from "../../shared/scenario/scenario.js";
import { planOf } from "./assess.js";
import { type Graph, hitsOn } from "./graph.js";
import { Heap } from "./heap.js";
import type { SessionPlan, TreeLink } from "./model.js";
import { branchesOf, emptyTree, type Group, groupOf, loadsOf, NONE, type Tree, usablePart } from "./tree.js";

/** In `round`: no route to a waiting receiver passes here any more. */
const SPENT = 2 ** 31 - 1;
/** Nodes settled between two looks at the clock. Small networks finish before the first. */
const WORK_PER_LOOK = 100_000;

/** G-MTMI: until every receiver is in the tree, add the minimum-cost route (MCR) to one that is not. */
class Greedy {
  readonly tree: Tree;
  private readonly load: Int32Array;
  /** By node: 1 for the source and the nodes of `tree`. */
  private readonly inTree: Uint8Array;
  /** By node: 1 for a receiver that is not in the tree yet. */
  private readonly isWaiting: Uint8Array;
  private waiting: number;
  /** By node of `tree`: the risks that hit the link into it. */
  private readonly treeHits: ArrayLike<number>[];
  /** By node: the same for its link in `installed`. */
  private readonly installedHits: ArrayLike<number>[];

  /** By node: `now` once this MCR has reached it, `now + 1` once it is settled, or SPENT. */
  private readonly round: Int32Array;
  private now = 0;
  /** By node: its best route in this MCR, as a cost, a count of hops, the node before and the edge from there. */
  private readonly cost: Int32Array;
  private readonly hops: Int32Array;
  private readonly before: Int32Array;
  /** NONE stands for the node's link in `tree`, or else in `installed`. */
  private readonly edge: Int32Array;
  /** Offers wait in order of cost, hops and age. Most are one hop on at the same cost, and so come already in order. */
  private readonly heap = new Heap();
  private readonly queue: Int32Array;
  private readonly queueKey: Float64Array;
  private head = 0;
  private tail = 0;
  private offers = 0;
  /** By risk: the last route that added to its load. */
  private readonly counted: Int32Array;
  private work = 0;

  constructor(
    private readonly graph: Graph,
    private readonly group: Group,
    private readonly installed: Tree,
  ) {
    const nodeCount = graph.nodeIds.length;
    this.tree = emptyTree(nodeCount);
    this.inTree = new Uint8Array(nodeCount);
    this.isWaiting = group.isReceiver.slice();
    this.treeHits = new Array(nodeCount);
    this.installedHits = new Array(nodeCount);
    this.round = new Int32Array(nodeCount);
    this.cost = new Int32Array(nodeCount);
    this.hops = new Int32Array(nodeCount);
    this.before = new Int32Array(nodeCount);
    this.edge = new Int32Array(nodeCount);
    this.queue = new Int32Array(nodeCount);
    this.queueKey = new Float64Array(nodeCount);
    this.counted = new Int32Array(graph.riskIds.length);

    for (let node = 0; node < nodeCount; node++) {
      const from = installed.parent[node];
      if (from !== NONE) this.installedHits[node] = hitsOn(graph, from, node, installed.channel[node]);
    }
    const surviving = branchesOf(group, installed);
    this.load = loadsOf(graph, installed, surviving);
    this.waiting = group.receivers.length - surviving.served;
    this.inTree[group.source] = 1;
    for (const node of surviving.order) this.join(node, installed.parent[node], NONE);
  }

  run(shouldStop: () => boolean): void {
    let nextLook = WORK_PER_LOOK;
    let nextSweep = this.round.length;
    while (this.waiting > 0) {
      if (this.work >= nextLook) {
        if (shouldStop()) break;
        nextLook = this.work + WORK_PER_LOOK;
      }
      if (this.work >= nextSweep) nextSweep = this.work + 4 * this.sweep();
      this.startRoute();
      this.addRoute(this.nextReceiver());
    }
    // Out of time: one last search serves everyone who is left.
    this.startRoute();
    for (; this.waiting > 0; this.waiting--) {
      for (let node = this.nextReceiver(); !this.inTree[node]; node = this.before[node]) {
        this.join(node, this.before[node], this.edge[node]);
      }
    }
  }

  private startRoute(): void {
    this.now += 2;
    this.heap.size = 0;
    this.head = this.tail = this.offers = 0;
    this.offer(this.group.source, 0, 0, NONE, NONE);
  }

  /** MCR: Dijkstra from the source, where a route costs its dearest arc and fewer hops break ties. */
  private nextReceiver(): number {
    const { arcStart, arcTo, arcEdge, hitStart, hits } = this.graph;
    const { round, heap, load, inTree, now } = this;
    const treeParent = this.tree.parent;
    const installedParent = this.installed.parent;
    for (;;) {
      const isQueued = this.head < this.tail && (heap.size === 0 || this.queueKey[this.head] < heap.leastKey);
      const node = isQueued ? this.queue[this.head++] : heap.pop();
      if (round[node] > now) continue;
      round[node] = now + 1;
      this.work++;
      const cost = this.cost[node];
      const hops = this.hops[node];
      let previous = NONE;
      for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
        const to = arcTo[arc];
        if (round[to] > now) continue;
        if (to !== previous) {
          previous = to;
          // A link that agents already run is no hop, so at equal cost the route that changes least wins.
          const isInstalled = installedParent[to] === node;
          if (inTree[to] ? treeParent[to] === node : isInstalled) {
            const own = this.costOf(inTree[to] ? this.treeHits[to] : this.installedHits[to]);
            this.offer(to, Math.max(cost, own), isInstalled ? hops : hops + 1, node, NONE);
          }
        }
        if (inTree[to]) continue;
        const edge = arcEdge[arc];
        let dearest = cost;
        for (let i = hitStart[edge]; i < hitStart[edge + 1]; i++) dearest = Math.max(dearest, load[hits[i]] + 1);
        this.offer(to, dearest, hops + 1, node, edge);
      }
      if (this.isWaiting[node]) return node;
    }
  }

  private costOf(hits: ArrayLike<number>): number {
    let dearest = 0;
    for (let i = 0; i < hits.length; i++) dearest = Math.max(dearest, this.load[hits[i]] + 1);
    return dearest;
  }

  private offer(node: number, cost: number, hops: number, before: number, edge: number): void {
    const isReached = this.round[node] === this.now;
    if (isReached && (this.cost[node] < cost || (this.cost[node] === cost && this.hops[node] <= hops))) return;
    this.round[node] = this.now;
    this.cost[node] = cost;
    this.hops[node] = hops;
    this.before[node] = before;
    this.edge[node] = edge;
    const key = (cost * this.round.length + hops) * (2 * this.graph.size) + this.offers++;
    if (before !== NONE && cost === this.cost[before] && hops > this.hops[before]) {
      this.queueKey[this.tail] = key;
      this.queue[this.tail++] = node;
    } else {
      this.heap.push(key, node);
    }
  }

  private addRoute(receiver: number): void {
    for (let node = receiver; node !== this.group.source; node = this.before[node]) {
      if (!this.inTree[node]) this.join(node, this.before[node], this.edge[node]);
      const hits = this.treeHits[node];
      for (let i = 0; i < hits.length; i++) {
        if (this.counted[hits[i]] === this.now) continue;
        this.counted[hits[i]] = this.now;
        this.load[hits[i]]++;
      }
    }
    this.waiting--;
  }

  private join(node: number, parent: number, edge: number): void {
    const { graph, tree } = this;
    this.inTree[node] = 1;
    this.isWaiting[node] = 0;
    tree.parent[node] = parent;
    tree.channel[node] = edge === NONE ? this.installed.channel[node] : graph.edgeChannel[edge];
    this.treeHits[node] = edge === NONE ? this.installedHits[node] : hitsOn(graph, parent, node, tree.channel[node]);
  }

  /**
   * A node of the tree is entered only by its own link, so the tree walls off ever more of the network. This marks as
   * spent the nodes from which no waiting receiver can be reached, and gives the count of the others.
   */
  private sweep(): number {
    const { arcStart, arcTo } = this.graph;
    const { round, inTree } = this;
    const live = this.group.receivers.filter((node) => this.isWaiting[node]);
    const keep = (node: number): void => {
      if (node === NONE || round[node] !== SPENT) return;
      round[node] = 0;
      live.push(node);
    };
    round.fill(SPENT);
    for (const node of live) round[node] = 0;
    for (let i = 0; i < live.length; i++) {
      const node = live[i];
      if (inTree[node]) keep(this.tree.parent[node]);
      else for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) keep(arcTo[arc]);
    }
    return live.length;
  }
}

/** G-MTMI's tree, grown from what survives of `installed`. */
export function greedyTree(graph: Graph, group: Group, installed: Tree, shouldStop = (): boolean => false): Tree {
  if (group.receivers.length === 0) return emptyTree(graph.nodeIds.length);
  const greedy = new Greedy(graph, group, installed);
  greedy.run(shouldStop);
  return greedy.tree;
}

/** Keeps every path of `installed` that still reaches a receiver, and serves the other receivers by G-MTMI. */
export function repair(graph: Graph, session: Session, installed: readonly TreeLink[]): SessionPlan {
  const group = groupOf(graph, session);
  return planOf(graph, session, "greedy", greedyTree(graph, group, usablePart(graph, group.source, installed)), 0);
}
