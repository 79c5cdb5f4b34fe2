import { NONE } from "../../graph/tree.js";
import { Heap } from "../../heap.js";
import type { Limit } from "../../model.js";
import type { CostFunction } from "../../search/cost-function.js";
import { EMPTY_SET, PrimaryUserSetPool } from "../../search/primary-user-set-pool.js";
import { UNLIMITED } from "../state/instance.js";
import type { JointSolution } from "../state/joint-solution.js";
import type { SessionForest } from "../state/session-forest.js";
import { EXACT, RELAXED, RouteAirtime } from "./route-airtime.js";
import { type Label, passes } from "./route-label.js";

/** What a route costs. `hop` is paid for each link that is not installed. */
export interface RoutePrices extends CostFunction {
  /** For each hop from the source, and each receiver that the route carries. */
  readonly carriedHop: number;
  /** For each radio that the route newly tunes. */
  readonly radio: number;
  /** By slot: for each link. */
  readonly channel: Float64Array;
  /** A link is taken to share airtime with this many of the route's links below it. */
  readonly airtimeWindow: number;
  /** The prices that follow are for this session. */
  select(forest: SessionForest): void;
}

/** A node takes no label that costs more than this many of its others, which bounds the work on lossy networks. */
const MOST_LABELS = 12;
/** A route that overloads a channel by its own links is searched again, without one of them, this many times. */
const RETRIES = 3;
const INSTALLED_SHARE = 0.01;

/**
 * Joins a piece to its session's tree by the cheapest route within the limits. It is a label-setting search outward
 * from the piece's top, whose labels are Pareto-optimal in cost, hops, loss and the channel that a relay is held to.
 * A route may run through a node of any piece, which then moves under it. As in `CheapestInsertion`, it pays for a
 * primary user once, counting the tree's own path from where it joins.
 */
export class ConstrainedRoute {
  private readonly pool: PrimaryUserSetPool;
  private readonly heap = new Heap();
  private readonly labels: Label[] = [];
  private readonly labelsAt: (Label | undefined)[];
  /** By node of the tree: the cost and the primary users of its path from the source, and the search that set them. */
  private readonly trunkCost: Float64Array;
  private readonly trunkSet: Int32Array;
  private readonly pricedIn: Float64Array;
  private readonly airtime: RouteAirtime;
  private readonly trunk: number[] = [];
  private readonly barredEdges: number[] = [];
  private searches = 0;

  constructor(private readonly solution: JointSolution) {
    const { graph } = solution.instance;
    const nodes = graph.nodeIds.length;
    this.pool = new PrimaryUserSetPool(graph);
    this.labelsAt = new Array<Label | undefined>(nodes).fill(undefined);
    this.trunkCost = new Float64Array(nodes);
    this.trunkSet = new Int32Array(nodes);
    this.pricedIn = new Float64Array(nodes);
    this.airtime = new RouteAirtime(solution);
  }

  /** `top` must be among the forest's `tops`. False, with nothing changed, if no route was found. */
  join(forest: SessionForest, top: number, prices: RoutePrices): boolean {
    const { solution, barredEdges } = this;
    barredEdges.length = 0;
    while (barredEdges.length <= RETRIES) {
      const route = this.search(forest, top, prices, prices.airtimeWindow);
      if (!route) return false;
      const { mark } = solution;
      const overloading = this.lay(forest, route);
      if (overloading === NONE) return true;
      solution.undoTo(mark);
      barredEdges.push(overloading);
    }
    return false;
  }

  /** For a receiver that `join` found no route to. It keeps far more labels, and counts airtime exactly. */
  joinThoroughly(forest: SessionForest, top: number, prices: RoutePrices): boolean {
    const { mark } = this.solution;
    const route = this.searchThoroughly(forest, top, prices);
    if (route && this.lay(forest, route) === NONE) return true;
    this.solution.undoTo(mark);
    return false;
  }

  /** Whether there would be a route but for one limit. */
  existsWithout(limit: Limit, forest: SessionForest, top: number, prices: RoutePrices): boolean {
    return this.searchThoroughly(forest, top, prices, limit) !== undefined;
  }

  private searchThoroughly(
    forest: SessionForest,
    top: number,
    prices: RoutePrices,
    ignored?: Limit,
  ): Label | undefined {
    this.barredEdges.length = 0;
    // Where the relaxation has no route, the costly search is spared.
    return this.search(forest, top, prices, RELAXED, ignored) && this.search(forest, top, prices, EXACT, ignored);
  }

  /** Sets the route's links. Gives the edge of one that does not fit, or NONE. */
  private lay(forest: SessionForest, route: Label): number {
    const { solution } = this;
    const left: number[] = [];
    for (let at = route; at.below; at = at.below) {
      const { node } = at.below;
      if (forest.parent[node] !== NONE) left.push(forest.parent[node]);
      solution.setLink(forest, node, at.node, at.edge);
    }
    let overloading = NONE;
    for (let at = route; at.below; at = at.below) if (!at.below.below) left.push(at.below.node);
    for (const node of left) solution.prune(forest, node);
    for (let at = route; at.below; at = at.below) {
      const { node } = at.below;
      if (forest.parent[node] !== NONE && !solution.fits(forest, node)) overloading = at.edge;
    }
    return overloading;
  }

  /** Gives a label at the node of the tree where the route starts. */
  private search(
    forest: SessionForest,
    top: number,
    prices: RoutePrices,
    airtimeWindow: number,
    ignored?: Limit,
  ): Label | undefined {
    const { solution, pool, heap, labels, labelsAt, trunkCost, trunkSet, pricedIn, barredEdges } = this;
    const { instance, ends, freeRadios } = solution;
    const { slots, edgeSlot, edgeLoss } = instance;
    const { arcStart, arcTo, arcEdge } = instance.graph;
    const { source, root, parent, installedEdge, hopsAbove, lossAbove, hopsBelow, lossBelow, demand } =
      solution.refreshed(forest);
    const { leastHops, leastLoss } = demand;
    const hasRadios = instance.hasRadios && ignored !== "radios";
    const hasAirtime = instance.hasAirtime && ignored !== "airtime";
    const maxHops = ignored === "maxHops" ? UNLIMITED : demand.maxHops;
    const maxLoss = ignored === "minDelivery" ? Number.POSITIVE_INFINITY : demand.maxLoss;
    const countsHops = maxHops < UNLIMITED;
    const countsLoss = maxLoss < Number.POSITIVE_INFINITY;
    const { hop, radio, channel } = prices;
    const size = forest.below[top];
    const carried = prices.carriedHop * size;
    const search = ++this.searches;

    for (const { node } of labels) labelsAt[node] = undefined;
    labels.length = heap.size = 0;
    prices.select(forest);
    this.airtime.reset(demand.share, airtimeWindow);
    pool.reset(prices, size);
    const hasLinks = forest.firstChild[top] !== NONE;
    if (hasLinks) forest.countPiece(top, pool.inside);
    this.add(top, 0, 0, countsHops ? hopsBelow[top] : 0, countsLoss ? lossBelow[top] : 0, NONE, 0, NONE, undefined);

    let least = Number.POSITIVE_INFINITY;
    let bestBelow: Label | undefined;
    let bestArc = NONE;
    let work = 10;
    for (let left = prices.patience; heap.size > 0 && heap.leastKey < least && left > 0; ) {
      const label = labels[heap.pop()];
      if (label.isDominated) continue;
      if (bestBelow) left--;
      const { node, below, lastRadio } = label;
      const paid = below ? pool.extended(below.paid, label.edge) : EMPTY_SET;
      label.paid = paid;
      const onward = below ? edgeSlot[label.edge] : NONE;
      // A node of a piece gives up the link into it, which may free a radio.
      const freed = hasRadios ? this.slotFreedAt(forest, node) : NONE;
      const hasSpare = lastRadio === NONE && (freeRadios[node] > 0 || freed !== NONE);
      const end = arcStart[node + 1];
      work += 2 + end - arcStart[node];
      for (let arc = arcStart[node]; arc < end; arc++) {
        const sender = arcTo[arc];
        if (sender === top || sender === below?.node) continue;
        const edge = arcEdge[arc];
        const slot = edgeSlot[edge];
        const isInTree = root[sender] === source;
        let cost = label.cost + carried + (edge === installedEdge[node] ? hop * INSTALLED_SHARE : hop + channel[slot]);
        let takesLast = NONE;
        if (hasRadios) {
          if (slot !== onward && (ends[node * slots + slot] === 0 || slot === freed)) {
            if (!hasSpare) continue;
            cost += radio;
          }
          const freedThere = isInTree ? NONE : this.slotFreedAt(forest, sender);
          if (ends[sender * slots + slot] === 0 || slot === freedThere) {
            const free = freeRadios[sender] + (freedThere === NONE ? 0 : 1);
            if (free <= 0) continue;
            if (free === 1) takesLast = slot;
            cost += radio;
          }
        }
        // Where the route can go next depends most on its last two links.
        const kind = airtimeWindow === EXACT ? edge * (slots + 1) + onward + 1 : 0;
        let hops = countsHops ? label.hops + 1 : 0;
        let loss = countsLoss ? label.loss + edgeLoss[edge] : 0;
        if (isInTree) {
          if (hops + hopsAbove[sender] > maxHops || loss + lossAbove[sender] > maxLoss) continue;
          if (pricedIn[sender] !== search) work += this.priceTrunk(forest, sender);
          cost += carried * hopsAbove[sender];
          if (trunkCost[sender] >= least || cost >= least) continue;
          cost += pool.extraCost(paid, edge);
          if (cost >= least) continue;
          cost += trunkCost[sender] - pool.overlap(trunkSet[sender], paid, edge);
          if (cost >= least) continue;
        } else {
          if (root[sender] !== NONE) {
            if (countsHops && hopsBelow[sender] > hops) hops = hopsBelow[sender];
            if (countsLoss && lossBelow[sender] > loss) loss = lossBelow[sender];
          }
          if (hops + leastHops[sender] > maxHops || loss + leastLoss[sender] > maxLoss) continue;
          if (this.isDominated(sender, cost, hops, loss, takesLast, kind)) continue;
          cost += pool.extraCost(paid, edge);
          if (cost >= least || this.isDominated(sender, cost, hops, loss, takesLast, kind)) continue;
          if (labelsAt[sender] && airtimeWindow !== RELAXED && passes(label, sender)) continue;
        }
        if (barredEdges.length > 0 && barredEdges.includes(edge)) continue;
        const isSet = parent[node] === sender && forest.edge[node] === edge;
        if (hasAirtime && !isSet && !this.airtime.allows(label, sender, slot)) continue;
        if (isInTree) {
          least = cost;
          bestBelow = label;
          bestArc = arc;
        } else {
          this.add(sender, cost + carried * leastHops[sender], cost, hops, loss, takesLast, kind, edge, label);
          work += 2;
        }
      }
    }
    if (hasLinks) pool.inside.fill(0);
    solution.deterministicTime += work;
    return bestBelow && this.add(arcTo[bestArc], least, least, 0, 0, NONE, 0, arcEdge[bestArc], bestBelow);
  }

  /** The slot that only the link into the node uses there, or NONE. */
  private slotFreedAt({ parent, edge }: SessionForest, node: number): number {
    if (parent[node] === NONE) return NONE;
    const { instance, ends } = this.solution;
    const slot = instance.edgeSlot[edge[node]];
    return ends[node * instance.slots + slot] === 1 ? slot : NONE;
  }

  private isDominated(
    node: number,
    cost: number,
    hops: number,
    loss: number,
    lastRadio: number,
    kind: number,
  ): boolean {
    let count = 0;
    for (let other = this.labelsAt[node]; other; other = other.other) {
      if (other.isDominated || other.kind !== kind) continue;
      if (other.lastRadio !== NONE && other.lastRadio !== lastRadio) continue;
      if (other.cost <= cost) count++;
      if (other.hops > hops || other.loss > loss) continue;
      if (other.cost <= cost) return true;
    }
    return count >= MOST_LABELS;
  }

  private add(
    node: number,
    key: number,
    cost: number,
    hops: number,
    loss: number,
    lastRadio: number,
    kind: number,
    edge: number,
    below: Label | undefined,
  ): Label {
    const other = this.labelsAt[node];
    for (let old = other; old; old = old.other) {
      const isAsFree = kind === old.kind && (lastRadio === NONE || lastRadio === old.lastRadio);
      if (isAsFree && cost <= old.cost && hops <= old.hops && loss <= old.loss) old.isDominated = true;
    }
    const label = { node, cost, hops, loss, lastRadio, kind, edge, below, other, paid: EMPTY_SET, isDominated: false };
    this.labelsAt[node] = label;
    this.heap.push(key, this.labels.push(label) - 1);
    return label;
  }

  /** Prices the tree's path from the source to `node`, and to each node on the way. Gives the work that it did. */
  private priceTrunk({ parent, edge, source }: SessionForest, node: number): number {
    const { pool, trunkCost, trunkSet, pricedIn, searches, trunk } = this;
    let count = 0;
    trunkCost[source] = 0;
    trunkSet[source] = EMPTY_SET;
    pricedIn[source] = searches;
    for (let at = node; pricedIn[at] !== searches; at = parent[at]) trunk[count++] = at;
    for (let i = count - 1; i >= 0; i--) {
      const at = trunk[i];
      trunkCost[at] = trunkCost[parent[at]] + pool.extraCost(trunkSet[parent[at]], edge[at]);
      trunkSet[at] = pool.extended(trunkSet[parent[at]], edge[at]);
      pricedIn[at] = searches;
    }
    return count;
  }
}
