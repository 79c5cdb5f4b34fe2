import { seededRandom } from "../../shared/random.js";
import { planOf } from "./assess.js";
import type { Ground } from "./draft.js";
import { greedyTree } from "./greedy.js";
import { draftOf, edgesOf, safeNodes, treeOf } from "./ground.js";
import type { Control, Job } from "./job.js";
import type { SessionPlan } from "./model.js";
import { Proof } from "./proof.js";
import { Search } from "./search.js";
import { tidy } from "./tidy.js";
import { branchesOf, damageOf, emptyTree, groupOf, NONE, type Tree, usablePart } from "./tree.js";

/** The search's work before the bound is begun: many sessions need no more. */
const HEAD_START = 5_000;
/** The search's work between two looks at the clock. */
const SLICE = 2_000;
/** Until it has done this much work, the bound keeps pace with the search. */
const QUICK_BOUND = 1_000_000;
/** After that, `exact` gives the proof this many times the search's work, and `fast` does the reverse. */
const BIAS = 4;

/** The work of `fast` without a time limit, if no bound ends it sooner. */
function defaultWork({ graph }: Ground): number {
  return Math.min(Math.max(1000 * graph.size, 1_500_000), 20_000_000);
}

/** Lets search and proof take turns, by work and not by time so that results repeat. Gives the bound. */
function closeGap(job: Job, search: Search, known: number, control: Control, report: (bound: number) => void): number {
  const { ground } = search.best;
  const isExact = job.algorithm === "exact";
  const budget = isExact || job.timeLimitMs !== undefined ? Number.POSITIVE_INFINITY : defaultWork(ground);
  let bound = known;
  let proof: Proof | undefined;
  let steps: Generator<void> | undefined;
  let isProofDone = false;
  const proofShare = (): number => {
    const even = Math.min(search.work, isExact ? defaultWork(ground) : QUICK_BOUND);
    return even + (search.work - even) * (isExact ? BIAS : 1 / BIAS);
  };

  while (bound < search.damage && search.work < budget && !control.shouldStop()) {
    const gap = search.damage - bound;
    if (isProofDone || search.work < HEAD_START || (proof?.work ?? 0) > proofShare()) {
      for (const until = search.work + SLICE; search.work < until && bound < search.damage; ) search.step();
    } else {
      proof ??= new Proof(ground, search);
      steps ??= isExact ? proof.complete() : proof.relax();
      isProofDone = steps.next().done === true;
      bound = Math.max(bound, proof.bound);
    }
    if (search.damage - bound < gap) report(bound);
  }
  return bound;
}

/** `fast` and `exact`, which differ in how far they take the proof. */
export function optimise(job: Job, control: Control): SessionPlan {
  const { graph, session, algorithm } = job;
  const group = groupOf(graph, session);
  const empty = emptyTree(graph.nodeIds.length);
  const finish = (tree: Tree, bound: number): SessionPlan => planOf(graph, session, algorithm, tree, bound);
  if (group.receivers.length === 0) return finish(empty, 0);

  const installed = usablePart(graph, group.source, job.installed ?? []);
  const stands = branchesOf(group, installed).served === group.receivers.length;
  const starts = (installed.parent.some((parent) => parent !== NONE) ? [installed, empty] : [empty]).map((from) =>
    greedyTree(graph, group, from, control.shouldStop),
  );
  const start = starts.reduce((a, b) => (damageOf(graph, group, b) < damageOf(graph, group, a) ? b : a));

  const safe = safeNodes(graph, group.source);
  const exposed = group.receivers.filter((node) => !safe.isSafe[node]);
  const known = Math.max(job.lowerBound ?? 0, Math.min(exposed.length, 1));
  control.improved(() => finish(start, known));

  const ground = { graph, isRoot: safe.isSafe, receivers: exposed, installedEdge: edgesOf(graph, installed) };
  const random = seededRandom(job.seed ?? 1);
  const search = new Search(draftOf(ground, group, start), random);
  const toBeat = stands ? damageOf(graph, group, installed) : Number.POSITIVE_INFINITY;
  const best = (): Tree => (search.damage < toBeat ? treeOf(search.best, safe.tree) : installed);
  const bound = closeGap(job, search, known, control, (bound) => control.improved(() => finish(best(), bound)));
  return finish(search.damage < toBeat ? tidy(graph, group, best(), installed, random) : installed, bound);
}
