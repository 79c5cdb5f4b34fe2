import type { Outcome } from "../../../planner/limits/ranking.js";
import { overloadedNodes } from "../../../planner/limits/usage.js";
import type { SessionPlan } from "../../../planner/model.js";
import type { Steps } from "../../../planner/steps.js";
import { isSeamless, leftOut, type Transition } from "../../changeover/steps.js";
import { sameTree, without } from "../../trees.js";
import type { Decision } from "../decision.js";
import { type Gain, gainOf, outcomeOf } from "../gain.js";
import { treeOf, type ValidTree } from "../planned-session.js";
import { type JointRun, proves, searches } from "../scheduler.js";
import type { JointParts } from "./parts.js";
import type { JointCandidate, PlannedGroup } from "./planned-group.js";

/** Takes the worker's plans for a group, and starts the changeover to those that are worth it. */
export class JointImprovements {
  /** The candidate that is being judged. A large one takes many events. */
  private judging: { readonly candidate: JointCandidate; readonly steps: Steps<boolean> } | undefined;

  constructor(private readonly parts: JointParts) {}

  /** Takes the worker's plans as the candidate if they are worth a changeover, and their bounds if those still hold. */
  offer(group: PlannedGroup, run: JointRun, plans: readonly SessionPlan[]): void {
    const { context, damping, evaluator, bounds } = this.parts;
    const { inputs, stage, avoid, revision } = run;
    if (!searches(context.settings, stage)) return;
    const outcomes = (trees: readonly ValidTree[]): Outcome[] =>
      trees.map((tree, i) => outcomeOf(inputs[i].spec, tree));
    const best = group.candidate?.found.map(treeOf) ?? group.members.map(({ plan }) => plan);
    const gain = gainOf(outcomes(best), outcomes(plans.map(treeOf)));
    const links = plans.flatMap((plan) => plan.links);
    // The baseline may use damped links. If that restarted the search each time, the worker would never rest.
    const isRuledOut = stage === "baseline" && group.avoidsDamped && damping.forbids(group.links, links);
    const holds = run.boundGeneration === group.boundGeneration && avoid.length === 0;
    if (gain === "better" ? !isRuledOut : gain === "polished" && stage === "polish") {
      group.candidate = { inputs, found: plans, boundGeneration: holds ? run.boundGeneration : undefined };
      for (const [i, plan] of avoid.length === 0 ? plans.entries() : []) {
        evaluator.remember(inputs[i].spec, plan.links, plan, revision);
      }
    } else if (holds && bounds.raise(group, inputs, plans) && proves(stage) && !group.isImprovable) {
      for (const { id, lowerBound } of group.members) context.tell({ kind: "proof", session: id, damage: lowerBound });
    }
  }

  /** Does one step of judging the group's candidate. Undefined while more are needed. */
  promote(group: PlannedGroup): Decision[] | undefined {
    const { candidate } = group;
    if (!candidate || !this.isReady(group, candidate)) return [];
    if (this.judging?.candidate !== candidate) this.judging = { candidate, steps: this.prepare(group, candidate) };
    const step = this.judging.steps.next();
    if (!step.done) return undefined;
    this.judging = undefined;
    group.candidate = undefined;
    return this.changeOver(group, candidate, step.value);
  }

  private isReady(group: PlannedGroup, { inputs }: JointCandidate): boolean {
    return group.status === "valid" && group.isWhole && group.progress === "installed" && group.hasMembers(inputs);
  }

  /** Brings the trees' loads up to date, and finds out whether the changeover needs a gap, where that matters. */
  private *prepare(group: PlannedGroup, { inputs, found }: JointCandidate): Steps<boolean> {
    const plans = found.map(treeOf);
    const { context, evaluator, topology } = this.parts;
    const transitions = this.transitions(group, plans);
    const mayRetune = context.settings.retune !== "never" && this.gain(group, plans) === "better";
    for (const [i, { links }] of plans.entries()) {
      if (evaluator.isCurrent(inputs[i].spec, links)) continue;
      while (!evaluator.prepare(inputs[i].spec, links)) yield;
      evaluator.evaluatePart(inputs[i].spec, links);
      yield;
    }
    return !mayRetune && (yield* isSeamless(topology.network.limits.radios, transitions));
  }

  /** `isSeamless`: the changeover is known to need no gap. */
  private changeOver(group: PlannedGroup, candidate: JointCandidate, isSeamless: boolean): Decision[] {
    const { context, scheduler, damping, bounds } = this.parts;
    const trees = this.reassess(group, candidate.found.map(treeOf));
    const gain = trees ? this.gain(group, trees) : "none";
    const links = candidate.found.flatMap((plan) => plan.links);
    if (!trees || gain === "none" || damping.forbids(group.links, links)) {
      if (gain !== "none") group.avoidsDamped = true;
      scheduler.restart(group);
      return [];
    }
    const mayRetune = gain === "better" && context.settings.retune !== "never";
    if (!mayRetune && (!isSeamless || (gain === "polished" && this.risksPackets(group, trees)))) {
      // The search would only find the same again.
      scheduler.requeue(group);
      return [];
    }
    if (gain === "better") bounds.clear(group);
    const decisions = group.members.flatMap((member, i): Decision[] => {
      const { plan } = member;
      if (trees[i].links !== plan.links) {
        const old = member.changeOver(trees[i]);
        return [{ type: "improved", plan: member.plan, old, mayRetune }];
      }
      if (JSON.stringify(trees[i].assessment) === JSON.stringify(plan.assessment)) return [];
      member.accept(trees[i]);
      return [{ type: "valid", plan: member.plan }];
    });
    if (candidate.boundGeneration === group.boundGeneration) bounds.raise(group, candidate.inputs, candidate.found);
    const hasWorsened = trees.some(({ assessment }, i) => assessment.damage > candidate.found[i].damage);
    if (hasWorsened) scheduler.restart(group);
    else scheduler.requeue(group);
    return decisions;
  }

  /** The trees as they fare now, or undefined unless they are valid together. One that stays keeps its own links. */
  private reassess({ members }: PlannedGroup, found: readonly ValidTree[]): ValidTree[] | undefined {
    const { evaluator, topology } = this.parts;
    const trees = members.flatMap(({ plan }, i) => {
      const blame = [...plan.assessment.unserved, ...found[i].assessment.unserved];
      const assessment = evaluator.evaluateLimited(plan.spec, found[i].links, blame);
      return assessment ? [{ ...(sameTree(plan.links, found[i].links) ? plan : found[i]), assessment }] : [];
    });
    if (trees.length < members.length) return undefined;
    const together = trees.map(({ links }, i) => ({ session: members[i].plan.spec, links }));
    return overloadedNodes(topology.network.limits, together).length === 0 ? trees : undefined;
  }

  private gain({ members }: PlannedGroup, trees: readonly ValidTree[]): Gain {
    return gainOf(
      members.map(({ plan }) => outcomeOf(plan.spec, plan)),
      members.map(({ plan }, i) => outcomeOf(plan.spec, trees[i])),
    );
  }

  private transitions({ members }: PlannedGroup, trees: readonly ValidTree[]): Transition[] {
    return members.map(({ plan: { spec, links } }, i) => ({
      session: spec,
      from: links,
      to: sameTree(links, trees[i].links) ? links : trees[i].links,
    }));
  }

  /** Whether a receiver would give way to another, or the old and new links together need more than all the airtime. */
  private risksPackets(group: PlannedGroup, trees: readonly ValidTree[]): boolean {
    const transitions = this.transitions(group, trees);
    const both = transitions.map(({ session, from, to }) => ({ session, links: [...to, ...without(from, to)] }));
    const airtime = { ...this.parts.topology.network.limits, radios: new Map() };
    return (
      transitions.some((transition) => leftOut(transition).length > 0) || overloadedNodes(airtime, both).length > 0
    );
  }
}
