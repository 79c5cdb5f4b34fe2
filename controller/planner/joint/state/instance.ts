import type { Session } from "../../../../shared/scenario/scenario.js";
import { withAllChannels } from "../../graph/dominated-channels.js";
import type { Graph } from "../../graph/graph.js";
import { type Group, groupOf, NONE } from "../../graph/tree.js";
import { Heap } from "../../heap.js";
import { prioritiesOf } from "../../limits/ranking.js";
import { airtimeShare, competes, interferenceRange, TOLERANCE } from "../../limits/usage.js";

/** As a count of radios or hops. */
export const UNLIMITED = 2 ** 29;

/** One session of an instance. A loss is -ln(delivery), so the losses along a path add up. */
export interface Demand {
  readonly session: Session;
  readonly group: Group;
  /** The reachable receivers that `maxHops` and `minDelivery` do not each rule out. */
  readonly receivers: readonly number[];
  /** The place of its priority; 0 is the highest. */
  readonly level: number;
  readonly maxHops: number;
  readonly maxLoss: number;
  /** By slot: the airtime that one link takes. */
  readonly share: Float64Array;
  readonly takesAirtime: boolean;
  /** By node: the fewest hops and the least loss on any path from the source. */
  readonly leastHops: Int32Array;
  readonly leastLoss: Float64Array;
}

function hopsFrom({ nodeIds, arcStart, arcTo }: Graph, source: number): Int32Array {
  const hops = new Int32Array(nodeIds.length).fill(UNLIMITED);
  if (source === NONE) return hops;
  const queue = [source];
  hops[source] = 0;
  for (let i = 0; i < queue.length; i++) {
    for (let arc = arcStart[queue[i]]; arc < arcStart[queue[i] + 1]; arc++) {
      if (hops[arcTo[arc]] !== UNLIMITED) continue;
      hops[arcTo[arc]] = hops[queue[i]] + 1;
      queue.push(arcTo[arc]);
    }
  }
  return hops;
}

function lossFrom({ nodeIds, arcStart, arcTo, arcEdge }: Graph, edgeLoss: Float64Array, source: number): Float64Array {
  const loss = new Float64Array(nodeIds.length).fill(Number.POSITIVE_INFINITY);
  const heap = new Heap();
  loss[source] = 0;
  heap.push(0, source);
  while (heap.size > 0) {
    const reached = heap.leastKey;
    const node = heap.pop();
    for (let arc = arcStart[node]; reached === loss[node] && arc < arcStart[node + 1]; arc++) {
      const next = reached + edgeLoss[arcEdge[arc]];
      if (next >= loss[arcTo[arc]]) continue;
      loss[arcTo[arc]] = next;
      heap.push(next, arcTo[arc]);
    }
  }
  return loss;
}

/** Sessions that are planned together, with their limits in flat arrays. A slot is the index of a channel. */
export class JointInstance {
  readonly demands: readonly Demand[];
  readonly levels: number;
  readonly slots: number;
  readonly edgeSlot: Int32Array;
  /** All 0 unless a session has a `minDelivery`. */
  readonly edgeLoss: Float64Array;
  /** By node. */
  readonly radios: Int32Array;
  readonly hasRadios: boolean;
  readonly hasAirtime: boolean;
  /** By sender, filled as they are needed. */
  private readonly ranges = new Map<number, Int32Array>();

  /** Takes the edges of `graph` as they are. */
  constructor(
    readonly graph: Graph,
    sessions: readonly Session[],
  ) {
    const { limits, nodeIds, edgeChannel } = graph;
    const slotOf = new Map<number, number>();
    this.edgeSlot = new Int32Array(edgeChannel.length);
    for (let edge = 0; edge < edgeChannel.length; edge++) {
      if (!slotOf.has(edgeChannel[edge])) slotOf.set(edgeChannel[edge], slotOf.size);
      this.edgeSlot[edge] = slotOf.get(edgeChannel[edge]) ?? 0;
    }
    this.slots = slotOf.size;
    this.radios = new Int32Array(nodeIds.length).fill(UNLIMITED);
    this.hasRadios = limits.radios.size > 0;
    for (let node = 0; this.hasRadios && node < nodeIds.length; node++) {
      this.radios[node] = Math.min(limits.radios.get(nodeIds[node]) ?? UNLIMITED, UNLIMITED);
    }
    this.edgeLoss = new Float64Array(edgeChannel.length);
    if (sessions.some(({ minDelivery = 0 }) => minDelivery > 0)) this.readLosses();
    const priorities = prioritiesOf(sessions);
    const noLoss = new Float64Array(nodeIds.length);
    this.levels = priorities.length;
    this.demands = sessions.map((session) => {
      const group = groupOf(graph, session);
      const maxHops = Math.min(session.maxHops ?? UNLIMITED, UNLIMITED);
      const maxLoss = -Math.log(Math.max(0, (session.minDelivery ?? 0) - TOLERANCE / 2));
      const leastHops = hopsFrom(graph, group.source);
      const isLossy = Number.isFinite(maxLoss) && group.source !== NONE;
      const leastLoss = isLossy ? lossFrom(graph, this.edgeLoss, group.source) : noLoss;
      const share = Float64Array.from(slotOf.keys(), (channel) => airtimeShare(limits, session, channel));
      return {
        session,
        group,
        receivers: group.receivers.filter((node) => leastHops[node] <= maxHops && leastLoss[node] <= maxLoss),
        level: priorities.indexOf(session.priority ?? 0),
        maxHops,
        maxLoss,
        share,
        takesAirtime: share.some((part) => part > 0),
        leastHops,
        leastLoss,
      };
    });
    this.hasAirtime = this.demands.some(({ takesAirtime }) => takesAirtime);
  }

  /** The sender, and the nodes that its transmissions keep off the channel. */
  rangeOf(sender: number): Int32Array {
    let range = this.ranges.get(sender);
    if (!range) {
      const { limits, nodeIds, nodeIndex } = this.graph;
      const nodes = interferenceRange(limits, nodeIds[sender]).map((id) => nodeIndex.get(id) ?? NONE);
      range = new Int32Array(nodes.filter((node) => node !== NONE));
      this.ranges.set(sender, range);
    }
    return range;
  }

  private readLosses(): void {
    const { limits, nodeIds, arcStart, arcTo, arcEdge } = this.graph;
    nodeIds.forEach((id, node) => {
      const neighbors = limits.neighbors.get(id);
      for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
        this.edgeLoss[arcEdge[arc]] = -Math.log(neighbors?.get(nodeIds[arcTo[arc]]) ?? 1);
      }
    });
  }
}

/** With every usable channel, if the sessions compete or must be able to hold given trees. */
export function instanceOf(graph: Graph, sessions: readonly Session[], holdsTrees: boolean): JointInstance {
  const needsAll = holdsTrees || sessions.some((session) => competes(graph.limits, session));
  return new JointInstance(needsAll ? withAllChannels(graph) : graph, sessions);
}
