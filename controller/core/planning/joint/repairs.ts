import { repairJointly } from "../../../planner/joint/repair.js";
import { compareOutcomes } from "../../../planner/limits/ranking.js";
import { overloadedNodes, type SessionLinks } from "../../../planner/limits/usage.js";
import type { SessionPlan, TreeLink } from "../../../planner/model.js";
import { toEnd } from "../../../planner/steps.js";
import { isSeamless } from "../../changeover/steps.js";
import { pathsTo, sameTree, servedBy, without } from "../../trees.js";
import type { Decision, Plan } from "../decision.js";
import { canReach } from "../evaluator.js";
import { outcomeOf } from "../gain.js";
import { type PlannedSession, treeOf, type ValidTree } from "../planned-session.js";
import { membersOf, repairOrder } from "./jobs.js";
import type { JointParts } from "./parts.js";
import type { PlannedGroup } from "./planned-group.js";

/** What a repair was started on. */
interface Start {
  readonly inputs: readonly Plan[];
  readonly revision: number;
  readonly repairsAsked: number;
}

/** By member. */
type Proposals = Map<PlannedSession, ValidTree>;

/** Repairs a group: once, however many of its members' trees are broken and however many receivers wait for room. */
export class JointRepairs {
  constructor(private readonly parts: JointParts) {}

  /** A repair changes nothing in a group that is valid and has no room for more, so it also serves as its review. */
  ask(group: PlannedGroup, since: number, reason: "repair" | "new" = "repair"): void {
    group.repairsAsked++;
    group.since ??= since;
    this.parts.reviews.add(group, reason, since);
  }

  /** Repairs a small group at once, and gives a large one to the worker. */
  start(group: PlannedGroup): Decision[] {
    const { context, topology, scheduler } = this.parts;
    if (topology.network.arcs * group.members.length <= context.settings.inlineArcs) return this.repairInline(group);
    group.status = group.members.some(({ status }) => status === "broken") ? "broken" : "new";
    scheduler.restart(group);
    return [];
  }

  repairInline(group: PlannedGroup): Decision[] {
    const { context, topology } = this.parts;
    const { network } = topology;
    const inputs = repairOrder(group);
    const graph = network.pack();
    const startedAt = context.stopwatch();
    const algorithm = context.settings.algorithm === "shortest" ? "shortest" : "greedy";
    const plans = repairJointly(graph, membersOf(inputs, group.holdsStill), algorithm);
    const solveMs = context.stopwatch() - startedAt;
    const start = { inputs, revision: network.revision, repairsAsked: group.repairsAsked };
    return this.take(
      group,
      start,
      plans.map((plan) => ({ ...plan, solveMs })),
    );
  }

  /**
   * Of a repair that the network or the sessions have left behind, the trees that are still valid are installed and
   * another repair follows. Otherwise a group that never rests would never be repaired.
   */
  take(group: PlannedGroup, start: Start, plans: readonly SessionPlan[]): Decision[] {
    const { context, topology, scheduler } = this.parts;
    const isSameGraph = start.revision === topology.network.revision;
    const proposals = this.proposalsOf(group, start, plans);
    const isWhole = proposals.size === group.members.length && proposals.size === plans.length;
    const isCurrent = isSameGraph && isWhole;
    const isSound = isCurrent || (!this.overloads(group, proposals) && !this.gainsNothing(group, proposals));
    const isForbidden = isSound && !group.holdsStill && this.needsForbiddenGap(group, proposals);
    if (!isSound || isForbidden) {
      group.holdsStill ||= isForbidden;
      this.ask(group, context.now);
      return [];
    }
    const mayRetune = context.settings.retune !== "never" || group.holdsStill || this.overloads(group, new Map());
    const decisions = [...proposals].flatMap(([member, tree]) => this.accept(group, member, tree, mayRetune));
    group.holdsStill = false;
    if (isCurrent) this.parts.bounds.raise(group, start.inputs, plans);
    if (!isWhole || (!isSameGraph && group.hasUnserved)) this.ask(group, context.now, "new");
    else if (start.repairsAsked === group.repairsAsked) {
      group.status = "valid";
      group.since = undefined;
      scheduler.restart(group);
      if (group.candidate && group.progress === "installed") this.parts.reviews.add(group, "candidate", context.now);
    }
    return decisions;
  }

  /** The trees that are valid by themselves now, for the members that are as they were. */
  private proposalsOf(group: PlannedGroup, { inputs, revision }: Start, plans: readonly SessionPlan[]): Proposals {
    const { topology, evaluator, sessions, grouping } = this.parts;
    const proposals: Proposals = new Map();
    for (const [i, { spec, links }] of inputs.entries()) {
      const member = sessions.get(spec.id);
      if (member?.plan.spec !== spec || member.plan.links !== links || grouping.of(member) !== group) continue;
      const found = treeOf(plans[i]);
      const isKept = sameTree(links, found.links);
      const tree = isKept ? { ...member.plan, assessment: found.assessment } : found;
      if (!isKept || !evaluator.isCurrent(spec, links)) evaluator.remember(spec, tree.links, tree.assessment, revision);
      if (revision !== topology.network.revision) {
        const isReached = tree.assessment.unreachable.some((id) => canReach(topology, spec.source, id));
        if (isReached || !evaluator.isIntact(spec, tree.links)) continue;
        // Its own tree has become valid again, and must not give way to one that is merely different.
        const hasHealed = !isKept && member.status === "broken" && evaluator.evaluatePart(spec, links);
        if (hasHealed && servedBy(spec, links).length >= servedBy(spec, tree.links).length) continue;
      }
      proposals.set(member, tree);
    }
    return proposals;
  }

  /** What a member's stream runs on, of its plan. */
  private carrying({ plan: { spec, links } }: PlannedSession): TreeLink[] {
    const usable = links.filter((link) => this.parts.topology.network.isUsable(link));
    return pathsTo(spec.source, spec.receivers, usable);
  }

  private overloads({ members }: PlannedGroup, proposals: Proposals): boolean {
    const treeFor = (member: PlannedSession): SessionLinks => ({
      session: member.plan.spec,
      links: proposals.get(member)?.links ?? this.carrying(member),
    });
    return overloadedNodes(this.parts.topology.network.limits, members.map(treeFor)).length > 0;
  }

  /** Whether it would replace trees that have become valid again, and no more be served or less be at risk. */
  private gainsNothing(group: PlannedGroup, proposals: Proposals): boolean {
    const changes = [...proposals].filter(([{ plan }, { links }]) => links !== plan.links);
    const installed = changes.flatMap(([{ plan }]) => {
      const assessment = this.parts.evaluator.evaluatePart(plan.spec, plan.links);
      return assessment ? [outcomeOf(plan.spec, { links: plan.links, assessment })] : [];
    });
    if (changes.length === 0 || installed.length < changes.length) return false;
    const found = changes.map(([{ plan }, tree]) => outcomeOf(plan.spec, tree));
    return compareOutcomes(found, installed) >= 0 && !this.overloads(group, new Map());
  }

  /** Trees that no longer fit must give way whatever the setting says. */
  private needsForbiddenGap(group: PlannedGroup, proposals: Proposals): boolean {
    const { context, topology } = this.parts;
    if (context.settings.retune !== "never") return false;
    const transitions = group.members.map((member) => {
      const from = this.carrying(member);
      const to = proposals.get(member)?.links ?? from;
      return { session: member.plan.spec, from: without(from, to).length === 0 ? to : from, to };
    });
    return !toEnd(isSeamless(topology.network.limits.radios, transitions)) && !this.overloads(group, new Map());
  }

  private accept(group: PlannedGroup, member: PlannedSession, tree: ValidTree, mayRetune: boolean): Decision[] {
    const { context, evaluator, reviews, bounds } = this.parts;
    const { plan, status } = member;
    const isKept = tree.links === plan.links;
    if (!evaluator.isCurrent(plan.spec, tree.links)) reviews.add(member, "loads", context.now);
    const isSame = isKept && JSON.stringify(tree.assessment) === JSON.stringify(plan.assessment);
    if (isSame && status === "valid") return [];
    bounds.accept(group, member, tree);
    if (isKept) return [{ type: "valid", plan: member.plan }];
    group.candidate = undefined;
    const broken: Decision[] = status === "broken" ? [] : [{ type: "broken", plan, since: group.since ?? context.now }];
    return [...broken, { type: "valid", plan: member.plan, mayRetune }];
  }
}
