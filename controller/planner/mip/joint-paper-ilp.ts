// The paper's integer program (see exact/paper-ilp.ts) for sessions with limits. Each session has a copy of it, in which
// receiver v takes q_v = Σ_{a into v} x_a units of flow, and limit-rows.ts ties the copies together.
//
//   for each priority, highest first:  maximise Σ q_v over its sessions, keeping the counts of those before it
//   then:                              minimise Σ_s D_s, keeping all the counts
//
// The first stages need no rows for primary users, and one is skipped if its receivers are all served already.
import type { Highs } from "highs";
import { addPaperTree, MOST_ROWS } from "../exact/paper-ilp.js";
import type { Control, JointJob } from "../job.js";
import { repairJointly } from "../joint/repair.js";
import type { SessionPlan } from "../model.js";
import { type Arc, arcsAt, nodesAround } from "./arcs.js";
import { runChecked } from "./checked-run.js";
import { Incumbent } from "./incumbent.js";
import { addLimitRows, type TreeProgram } from "./limit-rows.js";
import { Program } from "./program.js";

/** By member, on every channel. Undefined if the program would be too large. */
function arcsFor({ graph, members }: Incumbent): Arc[][] | undefined {
  const all: Arc[][] = [];
  // Besides a row for each primary user, an arc brings a few for the limits.
  let room = MOST_ROWS / (graph.primaryUserIds.length + 5);
  for (const member of members) {
    const nodes = member.group.receivers.length > 0 ? nodesAround(graph, member.group.source) : [];
    const arcs = arcsAt(graph, member, new Set(nodes), room);
    if (!arcs) return undefined;
    room -= arcs.length;
    all.push(arcs);
  }
  return all;
}

/** The stage for one level, or with none the last stage. */
function programFor(incumbent: Incumbent, arcs: readonly Arc[][], level?: number): TreeProgram {
  const { graph, members, levels } = incumbent;
  const program = new Program();
  const trees = members.map((member, i) => {
    const own = level === undefined ? arcs[i] : arcs[i].map((arc) => ({ ...arc, hits: [] }));
    const { first, served, damage } = addPaperTree(program, graph, member.group, own, false);
    return { member, choices: own.map((arc, k) => ({ ...arc, column: first + k })), served, damage };
  });
  const { airtimeRows } = addLimitRows(program, graph, trees);
  const servedAt = levels.map((indices) => indices.flatMap((i) => trees[i].served));
  for (const [kept, served] of servedAt.slice(0, level).entries()) program.atLeast(served, incumbent.servedAt(kept));
  if (level === undefined) program.addCost(trees.flatMap(({ damage }) => damage));
  else program.addCost(servedAt[level], -1);
  return { program, trees, airtimeRows };
}

/**
 * HiGHS gets no help from the search. G-MTMI's plan is the result until HiGHS has one as good, or a better one if it is
 * the installed plan. A network too large for the program gets G-MTMI's plan, under the name `greedy`.
 */
export function solveJointPaperIlp(highs: Highs, job: JointJob, control: Control<SessionPlan[]>): SessionPlan[] {
  const { graph, members } = job;
  const start = repairJointly(graph, members, "greedy");
  const incumbent = new Incumbent(job, start, "paper-ilp", control);
  const arcs = arcsFor(incumbent);
  if (!arcs) return start;
  incumbent.report();
  const isInstalled = members.some(({ installed = [] }) => installed.length > 0);

  while (!incumbent.isProven && !control.shouldStop()) {
    const level = incumbent.openLevel;
    const { status } = runChecked(highs, graph, programFor(incumbent, arcs, level), {
      shouldStop: () => control.shouldStop(),
      onTrees: (trees) => incumbent.offer(incumbent.assess(trees), !isInstalled),
      onBound: level === undefined ? (bound) => incumbent.raise(bound) : undefined,
    });
    if (status !== "optimal" || level === undefined) break;
    incumbent.settle(level);
  }
  return incumbent.plans();
}
