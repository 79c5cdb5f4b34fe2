import type { Session } from "../../../../shared/scenario/scenario.js";
import type { JointMember } from "../../../planner/job.js";
import type { Plan } from "../decision.js";
import type { PlannedGroup } from "./planned-group.js";

/** The members' plans, in the order in which a repair is to take them. */
export function repairOrder({ members, holdsStill }: Readonly<PlannedGroup>): Plan[] {
  const plans = members.map(({ plan }) => plan);
  return holdsStill ? plans.sort((a, b) => (b.spec.priority ?? 0) - (a.spec.priority ?? 0)) : plans;
}

/** With `holdsStill` the planner is told of no priorities, so that it moves no session for another. */
export function membersOf(plans: readonly Plan[], holdsStill = false): JointMember[] {
  const told = (spec: Session): Session => (holdsStill ? { ...spec, priority: 0 } : spec);
  return plans.map(({ spec, links }) => ({ session: told(spec), installed: links }));
}
