import { overloadedNodes, type SessionLinks } from "../../../planner/limits/usage.js";
import type { Limits } from "../../../planner/model.js";
import { Tuning } from "../../changeover/tuning.js";
import { touches } from "../../trees.js";
import type { Evaluator } from "../evaluator.js";
import type { PlannedSession, Tree } from "../planned-session.js";
import type { PlannedGroup } from "./planned-group.js";

/**
 * The members that give up their plans for the trees that still run, now that one's changeover has failed: that one,
 * and those that wait for its radios. None, if those trees do not fit beside the others.
 */
export function fallingBack(
  { members }: PlannedGroup,
  failed: PlannedSession,
  evaluator: Evaluator,
  limits: Limits,
): Map<PlannedSession, Tree> {
  const going = new Map<PlannedSession, Tree>();
  const treeOf = (member: PlannedSession): SessionLinks => ({
    session: member.plan.spec,
    links: (going.get(member) ?? member.plan).links,
  });
  const goesBack = (member: PlannedSession): boolean => {
    const { plan, interim, fallback } = member;
    const running = [
      interim && { links: interim, algorithm: (fallback ?? plan).algorithm },
      member === failed && fallback,
    ];
    const tree = running.find((tree) => tree && evaluator.evaluatePart(plan.spec, tree.links));
    if (tree) going.set(member, tree);
    return going.has(member);
  };
  for (let next = [failed]; next.filter(goesBack).length > 0; ) {
    const crowded = new Tuning(limits.radios).with(members.map((member) => treeOf(member).links)).crowded();
    next = members.filter((member) => !going.has(member) && touches(crowded, member.plan.links));
  }
  if (going.size > 0 && overloadedNodes(limits, members.map(treeOf)).length > 0) going.clear();
  return going;
}
