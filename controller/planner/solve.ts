import { loadHighs } from "../../shared/highs.js";
import { solvePaperIlp } from "./exact/paper-ilp.js";
import { greedyTree } from "./g-mtmi/greedy.js";
import { planOf } from "./graph/assess.js";
import { groupOf, usablePart } from "./graph/tree.js";
import type { Control, Job, JointJob } from "./job.js";
import { optimiseJointly } from "./joint/optimise-jointly.js";
import { repairJointly } from "./joint/repair.js";
import { exactJointly } from "./mip/exact-jointly.js";
import { solveJointPaperIlp } from "./mip/joint-paper-ilp.js";
import type { Algorithm, SessionPlan } from "./model.js";
import { optimise } from "./search/optimise.js";
import { shortestTree } from "./shortest-tree.js";

/** `solveMs` is left for a caller with a clock. */
export type Solve = (job: Job, control: Control) => SessionPlan;

export type SolveJointly = (job: JointJob, control: Control<SessionPlan[]>) => SessionPlan[];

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
  const highs = await loadHighs();
  return (job, control) => solvePaperIlp(highs, job, control);
}

/** For sessions with limits. */
export async function loadJointAlgorithm(algorithm: Algorithm): Promise<SolveJointly> {
  if (algorithm === "fast") return optimiseJointly;
  if (algorithm === "greedy" || algorithm === "shortest") {
    return ({ graph, members }) => repairJointly(graph, members, algorithm);
  }
  const highs = await loadHighs();
  const solve = algorithm === "exact" ? exactJointly : solveJointPaperIlp;
  return (job, control) => solve(highs, job, control);
}
