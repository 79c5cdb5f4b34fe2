// The links, directions and channels that a program chooses from. The graph's own arcs will not do: they leave out
// dominated channels, which a tree may need once radios or airtime bind.
import type { Session } from "../../../shared/scenario/scenario.js";
import { type Graph, hitsOn } from "../graph/graph.js";
import { safeNodes } from "../graph/safe-nodes.js";
import { type Group, groupOf } from "../graph/tree.js";
import { airtimeShare, interferenceRange, TOLERANCE } from "../limits/usage.js";
import { isShortEnough, type PathLimit, pathLimitsOf } from "./path-limits.js";

export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly channel: number;
  readonly hits: readonly number[];
}

/** A session, with what all of its programs need to know. */
export interface Member {
  readonly session: Session;
  /** Its `receivers` leave out those whose best path breaks a limit. No arc leads to them. */
  readonly group: Group;
  readonly pathLimits: readonly PathLimit[];
  /** By node: 1 if some path from the source to it has no hit. */
  readonly isSafe: Uint8Array;
}

export function memberOf(graph: Graph, session: Session): Member {
  const whole = groupOf(graph, session);
  const pathLimits = pathLimitsOf(graph, session, whole);
  const receivers = whole.receivers.filter((node) =>
    pathLimits.every(({ fromSource, longest }) => fromSource[node] <= longest),
  );
  const isSafe = receivers.length > 0 ? safeNodes(graph, whole.source).isSafe : new Uint8Array(0);
  return { session, group: { ...whole, receivers }, pathLimits, isSafe };
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => number): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Tells the directed links of a graph apart. */
export function linkKey({ nodeIds }: Graph, from: number, to: number): number {
  return from * nodeIds.length + to;
}

/** By neighbour: all the usable channels of the link to it. */
export function linksAt(graph: Graph, node: number): Map<number, Int32Array> {
  const links = new Map<number, Int32Array>();
  for (let arc = graph.arcStart[node]; arc < graph.arcStart[node + 1]; arc++) {
    const list = graph.edgeChannelList[graph.arcEdge[arc]];
    links.set(graph.arcTo[arc], graph.channelLists.subarray(list + 1, list + 1 + graph.channelLists[list]));
  }
  return links;
}

/** The nodes that `centre` can reach, nearest first. */
export function nodesAround({ arcStart, arcTo }: Graph, centre: number, most = Number.POSITIVE_INFINITY): number[] {
  const found = new Set([centre]);
  for (const node of found) {
    for (let arc = arcStart[node]; arc < arcStart[node + 1] && found.size < most; arc++) found.add(arcTo[arc]);
  }
  return [...found];
}

/** The arcs with an end among `nodes` that the member's tree could use if it were alone. Undefined past `most`. */
export function arcsAt(graph: Graph, member: Member, nodes: ReadonlySet<number>, most: number): Arc[] | undefined {
  const { session, group, pathLimits } = member;
  const arcs: Arc[] = [];
  const add = (from: number, to: number, channels: Int32Array): void => {
    if (to === group.source || !isShortEnough(pathLimits, from, to)) return;
    for (const channel of channels) {
      if (airtimeShare(graph.limits, session, channel) > 1 + TOLERANCE) continue;
      arcs.push({ from, to, channel, hits: hitsOn(graph, from, to, channel) });
    }
  };
  for (const node of group.receivers.length > 0 ? nodes : []) {
    if (graph.component[node] !== graph.component[group.source]) continue;
    for (const [next, channels] of linksAt(graph, node)) {
      add(node, next, channels);
      if (!nodes.has(next)) add(next, node, channels);
    }
    if (arcs.length > most) return undefined;
  }
  return arcs;
}

/**
 * Drops the arcs that some best plan does without. One channel can stand in for another if it takes no airtime and is
 * hit by no other primary users. It may do so on one link where neither end can run out of radios, or on all links at
 * once, which costs no radio. Of channels that are alike, the lowest is kept. With `limited`, only those nodes have
 * limits on radios and airtime.
 */
export function withoutDominated(
  graph: Graph,
  members: readonly Member[],
  arcs: readonly Arc[][],
  limited?: ReadonlySet<number>,
): Arc[][] {
  const { limits, nodeIds } = graph;
  const all = arcs.flat();
  const byChannel = groupBy(all, (arc) => arc.channel);
  const channels = [...byChannel.keys()].sort((a, b) => b - a);
  const takesNoAirtime = new Set(
    channels.filter((channel) => members.every(({ session }) => airtimeShare(limits, session, channel) === 0)),
  );
  const heard = limited && new Set([...limited].flatMap((node) => interferenceRange(limits, nodeIds[node])));
  const hasRadios = (node: number): boolean => limits.radios.has(nodeIds[node]) && (limited?.has(node) ?? true);
  const rivals = new Map<Arc, Arc[]>();
  for (const own of arcs) {
    for (const link of groupBy(own, ({ from, to }) => linkKey(graph, from, to)).values()) {
      const free = link.filter(
        ({ from, channel }) => takesNoAirtime.has(channel) || heard?.has(nodeIds[from]) === false,
      );
      for (const arc of link) rivals.set(arc, free);
    }
  }
  const dropped = new Set<Arc>();
  const standsIn = (other: Arc, arc: Arc): boolean =>
    other !== arc && !dropped.has(other) && other.hits.every((user) => arc.hits.includes(user));

  for (const channel of channels) {
    const own = byChannel.get(channel) ?? [];
    const isReplaced = rivals
      .get(own[0])
      ?.some((first) =>
        own.every((arc) => rivals.get(arc)?.some((other) => other.channel === first.channel && standsIn(other, arc))),
      );
    if (isReplaced) for (const arc of own) dropped.add(arc);
  }
  for (const arc of all.toReversed()) {
    if (dropped.has(arc) || hasRadios(arc.from) || hasRadios(arc.to)) continue;
    if (rivals.get(arc)?.some((other) => standsIn(other, arc))) dropped.add(arc);
  }
  return arcs.map((own) => own.filter((arc) => !dropped.has(arc)));
}
