// `exact` under limits. In order, it maximises the receivers served at each priority and minimises the summed damage:
//
//   lexmax (served_1, …, served_k, -Σ_s D_s)  subject to the rows of flow-program.ts and limit-rows.ts
//
// Relaxations raise the bound, while neighbourhoods and restarts of the search lower the damage. They take turns by
// deterministic time, so a run repeats from its seed.
import type { Highs } from "highs";
import { seededRandom } from "../../../shared/random.js";
import type { Control, JointJob } from "../job.js";
import { optimiseJointly } from "../joint/optimise-jointly.js";
import type { SessionPlan } from "../model.js";
import { Incumbent } from "./incumbent.js";
import { Neighborhoods } from "./neighborhoods.js";
import { Relaxations, type Shape } from "./relaxations.js";

/** The work that a method for proofs does before the first neighbourhood, since most proofs take less. */
const HEAD_START = 25_000;
/** With no time limit and no proof within reach, the run ends after so many turns that gain nothing. */
const MOST_IDLE_TURNS = 100;
/** What the search does between two calls of `shouldStop`, in HiGHS's units of work. */
const WORK_PER_CHECK = 30;

interface Method {
  readonly isProof: boolean;
  /** Its part of the work, beside the others. */
  readonly share: number;
  /** Its work so far, over its share. */
  spent: number;
  canRun(): boolean;
  step(): number;
}

function methodsFor(highs: Highs, job: JointJob, incumbent: Incumbent, shouldStop: () => boolean): Method[] {
  const random = seededRandom(job.seed ?? 1);
  const proof = (shape: Shape, share: number): Method => {
    const relaxations = new Relaxations(highs, incumbent, shape, shouldStop);
    return { isProof: true, share, spent: 0, canRun: () => relaxations.canRun(), step: () => relaxations.step() };
  };
  const heuristic = (step: () => number, share: number): Method => {
    return { isProof: false, share, spent: HEAD_START, canRun: () => true, step };
  };
  const restart = (): number => {
    const members = job.members.map(({ session, lowerBound }) => ({ session, lowerBound }));
    let work = 1;
    const counting = (): boolean => {
      work += WORK_PER_CHECK;
      return shouldStop();
    };
    const seed = Math.floor(random() * 2 ** 31);
    incumbent.offer(optimiseJointly({ ...job, members, seed }, { shouldStop: counting, improved() {} }, false));
    return work;
  };
  const neighborhoods = new Neighborhoods(highs, incumbent, random, shouldStop);
  const alone = job.members.length > 1 ? [...job.members.keys()] : [];
  return [
    proof({ beyond: "nothing" }, 1),
    proof({ beyond: "loads" }, 1),
    ...alone.map((member) => proof({ beyond: "nothing", member }, 1 / alone.length)),
    heuristic(() => neighborhoods.step(), 0.25),
    heuristic(restart, 0.25),
  ];
}

/** `start` is a valid plan whose bounds hold for each session alone. It is kept unless a better one is found. */
export function solveJointProgram(
  highs: Highs,
  job: JointJob,
  start: SessionPlan[],
  control: Control<SessionPlan[]>,
): SessionPlan[] {
  if (control.shouldStop()) return start;
  const incumbent = new Incumbent(job, start, "exact", control);
  const methods = methodsFor(highs, job, incumbent, () => control.shouldStop());
  for (let idleTurns = 0; !incumbent.isProven && !control.shouldStop(); ) {
    const ready = methods.filter((method) => method.canRun());
    const isHopeless = !ready.some(({ isProof }) => isProof) && !Number.isFinite(job.timeLimitMs);
    if (isHopeless && idleTurns >= MOST_IDLE_TURNS) break;
    const next = ready.reduce((a, b) => (b.spent < a.spent ? b : a));
    // A method that cannot run saves up no turns.
    for (const method of methods) method.spent = Math.max(method.spent, next.spent);
    const before = incumbent.trees;
    next.spent += next.step() / next.share;
    idleTurns = isHopeless && incumbent.trees === before ? idleTurns + 1 : 0;
  }
  return incumbent.plans();
}
