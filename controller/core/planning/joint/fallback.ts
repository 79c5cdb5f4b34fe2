import { overloadedNodes, type SessionLinks } from "../../../planner/limits/usage.js";
import type { Limits } from "../../../planner/model.js";
import { Tuning } from "../../changeover/tuning.js";
import { touches } from "../../trees.js";
import type { Evaluator } from "../evaluator.js";
import type { PlannedSession } from "../planned-session.js";
import type { PlannedGroup } from "./planned-group.js";

/**
 * The members that go back to the trees that were to be replaced, now that one's changeover has failed: that one, and
 * those that wait for the radios of its old tree. None, if the old trees do not fit beside the others.
 */
export function fallingBack(
  { members }: PlannedGroup,
  failed: PlannedSession,
  evaluator: Evaluator,
  limits: Limits,
): PlannedSession[] {
  const going = new Set<PlannedSession>();
  const treeOf = (member: PlannedSession): SessionLinks => ({
    session: member.plan.spec,
    links: ((going.has(member) && member.fallback) || member.plan).links,
  });
  for (let next = [failed]; ; ) {
    const able = next.filter(({ plan, fallback }) => fallback && evaluator.evaluatePart(plan.spec, fallback.links));
    if (able.length === 0) break;
    for (const member of able) going.add(member);
    const crowded = new Tuning(limits.radios).with(members.map((member) => treeOf(member).links)).crowded();
    next = members.filter((member) => !going.has(member) && touches(crowded, member.plan.links));
  }
  return going.size > 0 && overloadedNodes(limits, members.map(treeOf)).length === 0 ? [...going] : [];
}
