// Gives edges back to dominated channels. Only the arcs, the edges' channels and their hits are changed, which is all
// that a search reads.
import { arcsOf, type Graph, hitsOn } from "./graph.js";
import { NONE, type Tree } from "./tree.js";

/** The edge of a link on exactly this channel, or NONE. */
export function edgeOn(
  { arcStart, arcTo, arcEdge, edgeChannel }: Graph,
  a: number,
  b: number,
  channel: number,
): number {
  for (let arc = arcStart[b]; arc < arcStart[b + 1]; arc++) {
    if (arcTo[arc] === a && edgeChannel[arcEdge[arc]] === channel) return arcEdge[arc];
  }
  return NONE;
}

function joined(first: Int32Array, second: readonly number[]): Int32Array {
  const both = new Int32Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** `ends` holds the two nodes of each new edge. */
function withEdges(graph: Graph, ends: readonly number[], channels: readonly number[]): Graph {
  if (channels.length === 0) return graph;
  const hitEnds: number[] = [];
  const hits: number[] = [];
  for (let i = 0; i < channels.length; i++) {
    for (const user of hitsOn(graph, ends[2 * i], ends[2 * i + 1], channels[i])) hits.push(user);
    hitEnds.push(graph.hits.length + hits.length);
  }
  const allEnds = joined(new Int32Array(graph.size), ends);
  for (let node = 0; node < graph.nodeIds.length; node++) {
    for (let arc = graph.arcStart[node]; arc < graph.arcStart[node + 1]; arc++) {
      allEnds[2 * graph.arcEdge[arc] + (node < graph.arcTo[arc] ? 0 : 1)] = node;
    }
  }
  return {
    ...graph,
    ...arcsOf(graph.nodeIds.length, allEnds),
    size: allEnds.length,
    edgeChannel: joined(graph.edgeChannel, channels),
    hitStart: joined(graph.hitStart, hitEnds),
    hits: joined(graph.hits, hits),
  };
}

/** The graph with an edge for each link of `tree`. */
export function withEdgesFor(graph: Graph, tree: Tree): Graph {
  const ends: number[] = [];
  const channels: number[] = [];
  tree.parent.forEach((from, to) => {
    if (from === NONE || edgeOn(graph, from, to, tree.channel[to]) !== NONE) return;
    ends.push(from, to);
    channels.push(tree.channel[to]);
  });
  return withEdges(graph, ends, channels);
}

/** The graph with an edge for each usable channel. Where radios or airtime are short, any of them may be needed. */
export function withAllChannels(graph: Graph): Graph {
  const { arcStart, arcTo, arcEdge, edgeChannel, channelLists } = graph;
  const ends: number[] = [];
  const channels: number[] = [];
  for (let node = 0; node < graph.nodeIds.length; node++) {
    for (let arc = arcStart[node], end = arcStart[node + 1]; arc < end; ) {
      const to = arcTo[arc];
      const list = graph.edgeChannelList[arcEdge[arc]];
      // A link's edges are adjacent, and in the order of its list.
      for (let k = 1; k <= channelLists[list]; k++) {
        const channel = channelLists[list + k];
        if (arc < end && arcTo[arc] === to && edgeChannel[arcEdge[arc]] === channel) arc++;
        else if (node < to) {
          ends.push(node, to);
          channels.push(channel);
        }
      }
    }
  }
  return withEdges(graph, ends, channels);
}
