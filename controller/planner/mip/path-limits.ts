// `maxHops` and `minDelivery` in one form: links have lengths, and a receiver's path has a longest length. A hop is 1
// long. For delivery a link is -ln(delivery) long, which turns the product into a sum.
import type { Session } from "../../../shared/scenario/scenario.js";
import type { Graph } from "../graph/graph.js";
import type { Group } from "../graph/tree.js";
import { Heap } from "../heap.js";
import { TOLERANCE } from "../limits/usage.js";

/** Covers the rounding of logarithms. It errs towards allowing a path, and every plan is checked afterwards. */
const ROUNDING = 1e-12;
/** How many whole units the longest path is, once lengths are rounded. */
const UNITS = 10_000;

interface Lengths {
  lengthOf(from: number, to: number): number;
  readonly longest: number;
  /** By node: the length of the shortest path from the source, and of that to the nearest receiver. */
  readonly fromSource: Float64Array;
  readonly toReceiver: Float64Array;
}

export interface PathLimit extends Lengths {
  /** In whole numbers, rounded down: it allows every path that the limit does, and a few more. */
  readonly rounded: Lengths;
}

export function distancesFrom(graph: Graph, starts: readonly number[], lengthOf: Lengths["lengthOf"]): Float64Array {
  const distance = new Float64Array(graph.nodeIds.length).fill(Number.POSITIVE_INFINITY);
  const isSettled = new Uint8Array(graph.nodeIds.length);
  const heap = new Heap();
  for (const node of starts) {
    distance[node] = 0;
    heap.push(0, node);
  }
  while (heap.size > 0) {
    const node = heap.pop();
    if (isSettled[node]) continue;
    isSettled[node] = 1;
    for (let arc = graph.arcStart[node]; arc < graph.arcStart[node + 1]; arc++) {
      const next = graph.arcTo[arc];
      const through = distance[node] + lengthOf(node, next);
      if (through >= distance[next]) continue;
      distance[next] = through;
      heap.push(through, next);
    }
  }
  return distance;
}

export function pathLimitsOf(graph: Graph, { maxHops, minDelivery = 0 }: Session, group: Group): PathLimit[] {
  if (group.receivers.length === 0) return [];
  const { nodeIds, limits } = graph;
  const measure = (lengthOf: Lengths["lengthOf"], longest: number): Lengths => ({
    lengthOf,
    longest,
    fromSource: distancesFrom(graph, [group.source], lengthOf),
    toReceiver: distancesFrom(graph, group.receivers, lengthOf),
  });
  const loss = (from: number, to: number): number =>
    -Math.log(limits.neighbors.get(nodeIds[from])?.get(nodeIds[to]) ?? 1);
  const found: PathLimit[] = [];
  if (maxHops !== undefined) {
    // No path is longer than this, and a huge limit would make a huge factor.
    const hops = measure(() => 1, Math.min(maxHops, 2 * nodeIds.length));
    found.push({ ...hops, rounded: hops });
  }
  if (minDelivery > TOLERANCE) {
    const longest = ROUNDING - Math.log(minDelivery - TOLERANCE);
    const rounded = measure((from, to) => Math.floor((UNITS * loss(from, to)) / longest), UNITS);
    found.push({ ...measure(loss, longest), rounded });
  }
  return found;
}

/** Whether a path over this link can reach some receiver within each limit. */
export function isShortEnough(limits: readonly PathLimit[], from: number, to: number): boolean {
  return limits.every(
    ({ lengthOf, longest, fromSource, toReceiver }) =>
      fromSource[from] + lengthOf(from, to) + toReceiver[to] <= longest,
  );
}
