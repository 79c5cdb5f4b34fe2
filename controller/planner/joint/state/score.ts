import type { JointSolution } from "./joint-solution.js";

/** By level of priority, the receivers served; and the summed damage. */
export interface Score {
  readonly served: readonly number[];
  readonly damage: number;
}

/** Negative if `a` serves more, higher priorities first. */
export function compareServed(a: readonly number[], b: readonly number[]): number {
  for (let level = 0; level < a.length; level++) if (a[level] !== b[level]) return b[level] - a[level];
  return 0;
}

/** Negative if `a` is the better. */
export function compareScores(a: Score, b: Score): number {
  return compareServed(a.served, b.served) || a.damage - b.damage;
}

export function scoreOf(solution: JointSolution): Score {
  const served = solution.served();
  return { served, damage: solution.forests.reduce((sum, forest) => sum + forest.damage, 0) };
}
