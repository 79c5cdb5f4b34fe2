import type { Highs } from "highs";
import { solvePaperIlp } from "./exact/paper-ilp.js";
import { greedyTree } from "./g-mtmi/greedy.js";
import { planOf } from "./graph/assess.js";
import { groupOf, usablePart } from "./graph/tree.js";
import type { Control, Job, JointJob } from "./job.js";
import { optimiseJointly } from "./joint/optimise-jointly.js";
import { repairJointly } from "./joint/repair.js";
import type { Algorithm, SessionPlan } from "./model.js";
import { optimise } from "./search/optimise.js";
import { shortestTree } from "./shortest-tree.js";

/** `solveMs` is left for a caller with a clock. */
export type Solve = (job: Job, control: Control) => SessionPlan;

export type SolveJointly = (job: JointJob, control: Control<SessionPlan[]>) => SessionPlan[];

let paperIlp: Solve | undefined;

async function loadPaperIlp(): Promise<Solve> {
  // The package's types describe its CommonJS build, in which the loader lies one level deeper.
  const load = (await import("highs")).default as unknown as () => Promise<Highs>;
  const highs = await load();
  return (job, control) => solvePaperIlp(highs, job, control);
}

function greedy({ graph, session, installed = [], lowerBound = 0 }: Job, control: Control): SessionPlan {
  const group = groupOf(graph, session);
  const tree = greedyTree(graph, group, usablePart(graph, group.source, installed), control.shouldStop);
  return planOf(graph, session, "greedy", tree, lowerBound);
}

function shortest({ graph, session, lowerBound = 0 }: Job): SessionPlan {
  return planOf(graph, session, "shortest", shortestTree(graph, groupOf(graph, session)), lowerBound);
}

/** Loads HiGHS only for the algorithm that needs it. */
export async function loadAlgorithm(algorithm: Algorithm): Promise<Solve> {
  if (algorithm !== "paper-ilp") return { shortest, greedy, fast: optimise, exact: optimise }[algorithm];
  paperIlp ??= await loadPaperIlp();
  return paperIlp;
}

/** For sessions with limits. */
export async function loadJointAlgorithm(algorithm: Algorithm): Promise<SolveJointly> {
  if (algorithm === "fast" || algorithm === "exact") return optimiseJointly;
  return ({ graph, members }) => repairJointly(graph, members, algorithm === "shortest" ? algorithm : "greedy");
}
