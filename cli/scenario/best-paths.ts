// The best that any path can do for a receiver, with no other receiver or session in its way.
import { Heap } from "../../controller/planner/heap.js";
import { TOLERANCE } from "../../controller/planner/limits/usage.js";
import type { Network } from "../../controller/planner/model.js";

export interface Arc {
  readonly to: number;
  readonly channels: readonly number[];
  readonly delivery: number;
}

/** By node. */
export type Arcs = readonly (readonly Arc[])[];

export function arcsOf({ nodes, links, limits }: Network): Arcs {
  const arcs = nodes.map((): Arc[] => []);
  for (const { a, b, channels } of links) {
    const delivery = limits?.neighbors.get(nodes[a])?.get(nodes[b]) ?? 1;
    arcs[a].push({ to: b, channels, delivery });
    arcs[b].push({ to: a, channels, delivery });
  }
  return arcs;
}

/** The least cost of a path to each target, or infinity. Dijkstra's search, which ends at the last target. */
export function leastCosts(
  arcs: Arcs,
  source: number,
  targets: readonly number[],
  costOf: (arc: Arc) => number,
): number[] {
  const costs = new Map([[source, 0]]);
  const waiting = new Set(targets);
  const heap = new Heap();
  heap.push(0, source);
  while (heap.size > 0 && waiting.size > 0) {
    const cost = heap.leastKey;
    const node = heap.pop();
    if (cost !== costs.get(node)) continue;
    waiting.delete(node);
    for (const arc of arcs[node]) {
      const next = cost + costOf(arc);
      if (next >= (costs.get(arc.to) ?? Number.POSITIVE_INFINITY)) continue;
      costs.set(arc.to, next);
      heap.push(next, arc.to);
    }
  }
  return targets.map((target) => costs.get(target) ?? Number.POSITIVE_INFINITY);
}

/** The nodes that some one path reaches within both limits. Bellman-Ford, with a round for each hop. */
export function reachedWithin(arcs: Arcs, source: number, maxHops: number, minDelivery: number): Set<number> {
  const best = new Map([[source, 1]]);
  let improved = new Map(best);
  for (let hops = 0; hops < maxHops && improved.size > 0; hops++) {
    const last = improved;
    improved = new Map();
    for (const [node, soFar] of last) {
      for (const { to, delivery } of arcs[node]) {
        const next = soFar * delivery;
        if (next < minDelivery - TOLERANCE || next <= (best.get(to) ?? 0)) continue;
        best.set(to, next);
        improved.set(to, next);
      }
    }
  }
  return new Set(best.keys());
}
