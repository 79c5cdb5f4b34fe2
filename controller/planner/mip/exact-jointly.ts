import type { Highs } from "highs";
import type { Control, JointJob } from "../job.js";
import { optimiseJointly } from "../joint/optimise-jointly.js";
import type { SessionPlan } from "../model.js";
import { solveJointProgram } from "./joint-program.js";

/** `exact` under limits: the search, then the integer program, then polishing of whatever the program improved. */
export function exactJointly(highs: Highs, job: JointJob, control: Control<SessionPlan[]>): SessionPlan[] {
  const start = optimiseJointly(job, control, false);
  const solved = solveJointProgram(highs, job, start, control);
  if (solved.every(({ links }, i) => links === start[i].links)) return solved;

  const members = job.members.map(({ session }, i) => ({ session, installed: solved[i].links }));
  const quiet = { shouldStop: () => control.shouldStop(), improved() {} };
  const polished = optimiseJointly({ ...job, members, polishOnly: true }, quiet);
  // A session's bound holds only while the others' damage does not rise.
  if (polished.some(({ damage }, i) => damage > solved[i].damage)) return solved;
  return polished.map((plan, i) => {
    const { lowerBound } = solved[i];
    return { ...plan, lowerBound, optimal: lowerBound === plan.damage };
  });
}
