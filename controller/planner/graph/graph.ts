import { type Limits, type Network, NO_LIMITS } from "../model.js";
import { type Steps, toEnd } from "../steps.js";

export const LINKS_PER_STEP = 200;

/**
 * A network in flat arrays, shared by all sessions and never changed by the algorithms. An edge is a link on one
 * channel, and an arc is an edge in one direction. A channel has no edge when it is dominated: another channel of the
 * link is hit by a subset of the same primary users. Where an array is called `xStart`, the entries of item i run from
 * `xStart[i]` up to `xStart[i + 1]`.
 */
export interface Graph {
  /** The count of arcs: a measure of the work that planning takes. */
  readonly size: number;
  readonly nodeIds: readonly string[];
  readonly nodeIndex: ReadonlyMap<string, number>;
  readonly primaryUserIds: readonly string[];
  readonly primaryUserChannels: readonly (readonly number[])[];
  readonly primaryUserWeights: readonly number[];
  readonly limits: Limits;
  /** By node: the primary users that cover it, in rising order. */
  readonly coverStart: Int32Array;
  readonly covers: Int32Array;
  /** By node: equal for nodes that can reach each other. */
  readonly component: Int32Array;
  /** By node: the arcs that leave it. Those of one link are adjacent. */
  readonly arcStart: Int32Array;
  readonly arcTo: Int32Array;
  readonly arcEdge: Int32Array;
  readonly edgeChannel: Int32Array;
  /** By edge: where all the usable channels of its link are in `channelLists`, their count first. */
  readonly edgeChannelList: Int32Array;
  readonly channelLists: Int32Array;
  /** By edge: the primary users that hit it, in rising order. */
  readonly hitStart: Int32Array;
  readonly hits: Int32Array;
}

type Covers = Pick<Graph, "coverStart" | "covers">;

/** Turns counts, stored one place to the right, into starts. */
export function accumulate(start: Int32Array): void {
  for (let i = 1; i < start.length; i++) start[i] += start[i - 1];
}

function coversOf({ nodes, primaryUsers }: Network): Covers {
  const coverStart = new Int32Array(nodes.length + 1);
  for (const user of primaryUsers) for (let i = 0; i < user.covers.length; i++) coverStart[user.covers[i] + 1]++;
  accumulate(coverStart);
  const next = coverStart.slice();
  const covers = new Int32Array(coverStart[nodes.length]);
  primaryUsers.forEach((user, index) => {
    for (let i = 0; i < user.covers.length; i++) covers[next[user.covers[i]]++] = index;
  });
  return { coverStart, covers };
}

/** Writes the primary users that cover `a` or `b` into `near`, once each and in rising order, and gives their count. */
function usersNear({ coverStart, covers }: Covers, a: number, b: number, near: Int32Array): number {
  const endA = coverStart[a + 1];
  const endB = coverStart[b + 1];
  let count = 0;
  let last = -1;
  for (let i = coverStart[a], j = coverStart[b]; i < endA || j < endB; ) {
    const user = j === endB || (i < endA && covers[i] <= covers[j]) ? covers[i++] : covers[j++];
    if (user !== last) near[count++] = user;
    last = user;
  }
  return count;
}

/** A list of whole numbers that grows, at four bytes each. */
class IntList {
  items: Int32Array = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  done(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

/** Makes the edges of one link after another. */
class EdgeMaker {
  readonly ends = new IntList();
  readonly channel = new IntList();
  readonly channelList = new IntList();
  readonly channelLists = new IntList();
  readonly hitStart = new IntList();
  readonly hits = new IntList();
  private readonly listed = new Map<readonly number[], number>();
  private readonly near: Int32Array;
  /** By primary user: its only channel, or -1 when it has several. */
  private readonly onlyChannel: Int32Array;
  /** For the current link: bit i of a channel's `words` words is set when primary user `near[i]` hits it. */
  private masks = new Int32Array(64);

  constructor(
    private readonly network: Network,
    private readonly covers: Covers,
  ) {
    this.near = new Int32Array(network.primaryUsers.length);
    this.onlyChannel = new Int32Array(
      network.primaryUsers.map(({ channels }) => (channels.length === 1 ? channels[0] : -1)),
    );
    this.hitStart.push(0);
  }

  addLinks(first: number, count: number): void {
    const { links } = this.network;
    const end = Math.min(first + count, links.length);
    for (let i = first; i < end; i++) this.add(links[i].a, links[i].b, links[i].channels);
  }

  private add(a: number, b: number, channels: readonly number[]): void {
    const count = usersNear(this.covers, a, b, this.near);
    const words = (count + 31) >> 5;
    const list = this.listOf(channels);
    const unhit = this.mark(channels, count, words);
    for (let k = Math.max(unhit, 0); k < (unhit < 0 ? channels.length : unhit + 1); k++) {
      if (unhit < 0 && this.isDominated(k, channels.length, words)) continue;
      for (let i = 0; i < count; i++) if (this.masks[k * words + (i >> 5)] & (1 << i)) this.hits.push(this.near[i]);
      this.hitStart.push(this.hits.length);
      this.channel.push(channels[k]);
      this.channelList.push(list);
      this.ends.push(a);
      this.ends.push(b);
    }
  }

  /** Fills `masks`, but stops at a channel that nothing hits, which beats all others. Gives its place, or -1. */
  private mark(channels: readonly number[], count: number, words: number): number {
    if (this.masks.length < channels.length * words) this.masks = new Int32Array(2 * channels.length * words);
    const { masks, near, onlyChannel } = this;
    for (let k = 0; k < channels.length; k++) {
      const channel = channels[k];
      let isHit = false;
      for (let word = 0; word < words; word++) masks[k * words + word] = 0;
      for (let i = 0; i < count; i++) {
        const only = onlyChannel[near[i]];
        if (only === channel || (only < 0 && this.network.primaryUsers[near[i]].channels.includes(channel))) {
          masks[k * words + (i >> 5)] |= 1 << i;
          isHit = true;
        }
      }
      if (!isHit) return k;
    }
    return -1;
  }

  /** Of channels that the same primary users hit, the first is kept. */
  private isDominated(k: number, channelCount: number, words: number): boolean {
    const { masks } = this;
    for (let other = 0; other < channelCount; other++) {
      let onlyOther = 0;
      let onlyMine = 0;
      for (let word = 0; word < words; word++) {
        onlyOther |= masks[other * words + word] & ~masks[k * words + word];
        onlyMine |= masks[k * words + word] & ~masks[other * words + word];
      }
      if (onlyOther === 0 && (onlyMine !== 0 || other < k)) return true;
    }
    return false;
  }

  /** Links often share one long list of channels, which is then stored once. */
  private listOf(channels: readonly number[]): number {
    const known = channels.length > 8 ? this.listed.get(channels) : undefined;
    if (known !== undefined) return known;
    const start = this.channelLists.length;
    if (channels.length > 8) this.listed.set(channels, start);
    this.channelLists.push(channels.length);
    for (let k = 0; k < channels.length; k++) this.channelLists.push(channels[k]);
    return start;
  }
}

type Arcs = Pick<Graph, "arcStart" | "arcTo" | "arcEdge">;

/** `ends` holds the two nodes of each edge. */
export function arcsOf(nodeCount: number, ends: ArrayLike<number>): Arcs {
  const arcStart = new Int32Array(nodeCount + 1);
  for (let i = 0; i < ends.length; i++) arcStart[ends[i] + 1]++;
  accumulate(arcStart);
  const next = arcStart.slice();
  const arcTo = new Int32Array(ends.length);
  const arcEdge = new Int32Array(ends.length);
  for (let i = 0; i < ends.length; i++) {
    const arc = next[ends[i]]++;
    arcTo[arc] = ends[i ^ 1];
    arcEdge[arc] = i >> 1;
  }
  return { arcStart, arcTo, arcEdge };
}

function componentsOf(nodeCount: number, { arcStart, arcTo }: Arcs): Int32Array {
  const component = new Int32Array(nodeCount).fill(-1);
  const stack = new Int32Array(nodeCount);
  for (let first = 0; first < nodeCount; first++) {
    if (component[first] >= 0) continue;
    component[first] = first;
    stack[0] = first;
    for (let top = 1; top > 0; ) {
      const node = stack[--top];
      for (let arc = arcStart[node]; arc < arcStart[node + 1]; arc++) {
        if (component[arcTo[arc]] >= 0) continue;
        component[arcTo[arc]] = first;
        stack[top++] = arcTo[arc];
      }
    }
  }
  return component;
}

function indexOf(nodes: readonly string[]): Map<string, number> {
  const index = new Map<string, number>();
  for (let i = 0; i < nodes.length; i++) index.set(nodes[i], i);
  return index;
}

export function buildGraph(network: Network): Graph {
  return toEnd(buildGraphInSteps(network));
}

export function* buildGraphInSteps(network: Network): Steps<Graph> {
  const { nodes, links, primaryUsers } = network;
  const covers = coversOf(network);
  const edges = new EdgeMaker(network, covers);
  for (let first = 0; first < links.length; first += LINKS_PER_STEP) {
    edges.addLinks(first, LINKS_PER_STEP);
    yield;
  }
  const arcs = arcsOf(nodes.length, edges.ends.done());
  yield;
  return {
    size: arcs.arcTo.length,
    nodeIds: nodes.slice(),
    nodeIndex: indexOf(nodes),
    primaryUserIds: primaryUsers.map((user) => user.id),
    primaryUserChannels: primaryUsers.map((user) => user.channels),
    primaryUserWeights: primaryUsers.map((user) => user.weight ?? 1),
    limits: network.limits ?? NO_LIMITS,
    coverStart: covers.coverStart,
    covers: covers.covers,
    component: componentsOf(nodes.length, arcs),
    arcStart: arcs.arcStart,
    arcTo: arcs.arcTo,
    arcEdge: arcs.arcEdge,
    edgeChannel: edges.channel.done(),
    edgeChannelList: edges.channelList.done(),
    channelLists: edges.channelLists.done(),
    hitStart: edges.hitStart.done(),
    hits: edges.hits.done(),
  };
}

/** The primary users that hit a link on a channel, whether or not that channel has an edge. */
export function hitsOn(graph: Graph, a: number, b: number, channel: number): number[] {
  const { coverStart, covers, primaryUserChannels } = graph;
  const hits: number[] = [];
  const endA = coverStart[a + 1];
  const endB = coverStart[b + 1];
  for (let i = coverStart[a], j = coverStart[b], last = -1; i < endA || j < endB; ) {
    const user = j === endB || (i < endA && covers[i] <= covers[j]) ? covers[i++] : covers[j++];
    const channels = primaryUserChannels[user];
    if (user !== last && (channels.length === 1 ? channels[0] === channel : channels.includes(channel)))
      hits.push(user);
    last = user;
  }
  return hits;
}

/** Looks among the arcs of `to`: a node has one parent, so checking a whole tree visits each arc at most once. */
export function isUsable(graph: Graph, from: number, to: number, channel: number): boolean {
  const { arcStart, arcTo, channelLists } = graph;
  for (let arc = arcStart[to]; arc < arcStart[to + 1]; arc++) {
    if (arcTo[arc] !== from) continue;
    const list = graph.edgeChannelList[graph.arcEdge[arc]];
    for (let k = 1; k <= channelLists[list]; k++) if (channelLists[list + k] === channel) return true;
    return false;
  }
  return false;
}
