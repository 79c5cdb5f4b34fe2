// The paper's integer program, solved by HiGHS. x_a says whether arc a is in the tree, f_a is its flow, and l_uv says
// whether node v is lost when primary user u appears. R is the set of receivers.
//
//   minimise    D
//   subject to  f_a ≤ |R| x_a                                  for each arc a
//               Σ_{a into v} x_a ≤ 1                           for each node v but the source
//               Σ_{a into v} f_a - Σ_{a out of v} f_a = [v ∈ R]
//               Σ_{a into v, hit by u} x_a ≤ l_uv              for each u and v
//               Σ_{a from w to v} x_a + l_uw - 1 ≤ l_uv        for each u, v and neighbour w but the source
//               Σ_{v ∈ R} l_uv ≤ D                             for each u
//               x binary,  f ≥ 0,  0 ≤ l ≤ 1,  D integer
//
// The MTMI paper: Journal of High Speed Networks, DOI 10.3233/JHS-190621. The program is rebuilt from its prose.

import type { Highs } from "highs";
import { greedyTree } from "../g-mtmi/greedy.js";
import { planOf } from "../graph/assess.js";
import type { Graph } from "../graph/graph.js";
import { damageOf } from "../graph/load.js";
import { branchesOf, emptyTree, type Group, groupOf, type Tree } from "../graph/tree.js";
import type { Control, Job } from "../job.js";
import type { Arc } from "../mip/arcs.js";
import { Program, type Term, terms } from "../mip/program.js";
import { runProgram } from "../mip/run-program.js";
import type { SessionPlan } from "../model.js";

/** The program has about a row for each primary user and arc. Past this many, HiGHS cannot hold it. */
export const MOST_ROWS = 1_000_000;

/** The arcs that a tree could use: those in the source's component that do not lead into the source. */
function arcsFor(graph: Graph, { source }: Group): Arc[] {
  const arcs: Arc[] = [];
  for (let from = 0; from < graph.nodeIds.length; from++) {
    if (graph.component[from] !== graph.component[source]) continue;
    for (let arc = graph.arcStart[from]; arc < graph.arcStart[from + 1]; arc++) {
      const edge = graph.arcEdge[arc];
      const hits = [...graph.hits.subarray(graph.hitStart[edge], graph.hitStart[edge + 1])];
      if (graph.arcTo[arc] !== source)
        arcs.push({ from, to: graph.arcTo[arc], channel: graph.edgeChannel[edge], hits });
    }
  }
  return arcs;
}

interface PaperTree {
  /** Column `first + i` says whether `arcs[i]` is in the tree. */
  readonly first: number;
  /** The count of served receivers. It has no terms with `servesAll`. */
  readonly served: readonly Term[];
  readonly damage: readonly Term[];
}

/** Adds the paper's columns and rows for one session, but no objective. */
export function addPaperTree(
  program: Program,
  graph: Graph,
  { source, receivers, isReceiver }: Group,
  arcs: readonly Arc[],
  servesAll: boolean,
): PaperTree {
  const first = program.variables(arcs.length, 1, "integer");
  const flow = program.variables(arcs.length, receivers.length, "continuous");
  const damage = program.variables(1, receivers.length, "integer");
  const into = graph.nodeIds.map((): number[] => []);
  const outOf = graph.nodeIds.map((): number[] => []);
  const chosen = (some: readonly number[], factor = 1): Term[] => terms(some, factor, first);

  // One unit flows to each receiver, on chosen arcs only, and a node has at most one arc into it.
  arcs.forEach(({ from, to }, arc) => {
    into[to].push(arc);
    outOf[from].push(arc);
    program.row([...terms([arc], 1, flow), ...chosen([arc], -receivers.length)], 0);
  });
  const nodes = [...into.keys()].filter((node) => node !== source && into[node].length + outOf[node].length > 0);
  for (const node of nodes) {
    program.row(chosen(into[node]), 1);
    const kept = [...terms(into[node], 1, flow), ...terms(outOf[node], -1, flow)];
    if (servesAll || !isReceiver[node]) program.row(kept, isReceiver[node], isReceiver[node]);
    else program.row([...kept, ...chosen(into[node], -1)], 0, 0);
  }

  // A node is lost to a primary user when the arc into it is hit, or when its parent is lost.
  for (const user of new Set(arcs.flatMap((arc) => arc.hits))) {
    const lost = program.variables(graph.nodeIds.length, 1, "continuous");
    for (const node of nodes) {
      const hit = into[node].filter((arc) => arcs[arc].hits.includes(user));
      if (hit.length > 0) program.row([...chosen(hit), [lost + node, -1]], 0);
      for (const parent of new Set(into[node].map((arc) => arcs[arc].from))) {
        const link = into[node].filter((arc) => arcs[arc].from === parent);
        if (parent !== source) program.row([...chosen(link), [lost + parent, 1], [lost + node, -1]], 1);
      }
    }
    program.row([...terms(receivers, 1, lost), [damage, -1]], 0);
  }
  const served = servesAll ? [] : receivers.flatMap((node) => chosen(into[node]));
  return { first, served, damage: [[damage, 1]] };
}

/**
 * HiGHS gets no help from the search. G-MTMI's tree is the result until HiGHS has one as good. A network too large for
 * the program gets that tree, under the name `greedy`.
 */
export function solvePaperIlp(highs: Highs, job: Job, control: Control): SessionPlan {
  const { graph, session } = job;
  const group = groupOf(graph, session);
  let best = greedyTree(graph, group, emptyTree(graph.nodeIds.length), control.shouldStop);
  let bound = job.lowerBound ?? 0;
  if (graph.size * (graph.primaryUserIds.length + 1) > MOST_ROWS) return planOf(graph, session, "greedy", best, bound);
  const plan = (): SessionPlan => planOf(graph, session, "paper-ilp", best, bound);
  control.improved(plan);
  if (group.receivers.length === 0 || control.shouldStop()) return plan();

  const arcs = arcsFor(graph, group);
  const offer = (solution: Float64Array): void => {
    const tree: Tree = emptyTree(graph.nodeIds.length);
    arcs.forEach(({ from, to, channel }, arc) => {
      if (solution[arc] < 0.5) return;
      tree.parent[to] = from;
      tree.channel[to] = channel;
    });
    if (branchesOf(group, tree).served < group.receivers.length) return;
    if (damageOf(graph, group, tree) <= damageOf(graph, group, best)) best = tree;
    control.improved(plan);
  };
  const raise = (proven: number): void => {
    if (proven <= bound) return;
    bound = proven;
    control.improved(plan);
  };

  const program = new Program();
  program.addCost(addPaperTree(program, graph, group, arcs, true).damage);
  runProgram(highs, program, { shouldStop: () => control.shouldStop(), onSolution: offer, onBound: raise });
  return plan();
}
