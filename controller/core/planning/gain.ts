// When a valid plan gives way to another.
import { compareOutcomes, type Outcome, polishingCost } from "../../planner/limits/ranking.js";

/** A polished plan is worth a changeover if it costs at most this share of the installed one. */
const POLISHED_SHARE = 0.9;

/** `better`: it serves more or has less damage. `polished`: it is as good, and costs a tenth less. */
export type Gain = "better" | "polished" | "none";

/** Both lists hold the same sessions. */
export function gainOf(installed: readonly Outcome[], found: readonly Outcome[]): Gain {
  const order = compareOutcomes(found, installed);
  if (order !== 0) return order < 0 ? "better" : "none";
  const [before, after] = [polishingCost(installed), polishingCost(found)];
  return after < before && after <= POLISHED_SHARE * before ? "polished" : "none";
}

export function outcomeOf(session: Outcome["session"], { links, assessment }: Omit<Outcome, "session">): Outcome {
  return { session, links, assessment };
}
