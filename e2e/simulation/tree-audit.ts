import type { ControllerCore } from "../../controller/core/core.js";
import type { CoreEffect, CoreEvent, CoreSettings } from "../../controller/core/events.js";
import type { SessionStatus } from "../../controller/core/view.js";
import type { TreeLink } from "../../controller/planner/model.js";
import type { PrimaryUser, Scenario } from "../../shared/scenario/scenario.js";
import type { Assignment, Report } from "../../shared/wire/messages.js";
import type { SimulatedController } from "./controller.js";
import { GapAudit } from "./gap-audit.js";
import { channelsOf, excessesOf, gainOf, type Tree } from "./limits-oracle.js";
import { damageOrDefect, type Facts, isLimited, isPartOf, isSameTree, isUsable, nameOf, radiosAt } from "./oracle.js";
import { Violation } from "./violation.js";

export function usersKnownTo({ view }: ControllerCore): PrimaryUser[] {
  const learned = Array.from(view.learned.values(), (user) => ({ ...user, active: false, weight: user.sightings }));
  return [...view.declared.values(), ...learned];
}

export function lastReports({ view }: ControllerCore, online: boolean): Map<string, Report> {
  const nodes = [...view.nodes.values()].filter((node) => node.online === online);
  return new Map(nodes.map(({ id, report }) => [id, report]));
}

function textOf({ spec, links }: Tree): string {
  return `${spec.id} [${links.map(nameOf)}]`;
}

function pairOf(a: string, b: string, channel: number): string {
  return `${[a, b].sort()} ${channel}`;
}

/** Holds one term to invariants 5 and 9. It judges by the reports that the controller has, since that knows no more. */
export class TreeAudit {
  /** By session: the tree after the last step. */
  private readonly trees = new Map<string, readonly TreeLink[]>();
  /** The links that it said it backs off from, and until when. */
  private readonly barred = new Map<string, number>();
  private readonly gaps: GapAudit;
  private leading = false;

  constructor(
    private readonly controller: SimulatedController,
    private readonly scenario: Scenario,
    retune: CoreSettings["retune"],
  ) {
    this.gaps = new GapAudit(controller, () => this.facts(), retune);
  }

  step(event: CoreEvent, effects: readonly CoreEffect[]): void {
    const { core, host } = this.controller;
    if (event.type === "tick") for (const [pair, until] of this.barred) if (host.now >= until) this.barred.delete(pair);
    if (event.type === "delete-session") this.trees.delete(event.id);
    for (const effect of effects) {
      if (effect.type === "happened" && effect.entry.kind === "refusal") {
        const { node, refusal, backOffMs } = effect.entry;
        this.barred.set(pairOf(node, refusal.node, refusal.channel), host.now + backOffMs);
      } else if (effect.type === "send" && "leaseMs" in effect.message && core.epoch === 0) {
        throw new Violation(5, `the controller sent ${effect.node} a lease before it had heard the network`);
      } else if (effect.type === "send" && effect.message.type === "assignment") {
        this.checkRadios(effect.node, effect.message);
      }
    }
    if (core.epoch === 0) return;
    if (!this.leading) this.inherit();
    const { sessions } = core.view;
    const before = sessions.map(({ id, spec }): Tree => ({ spec, links: this.trees.get(id) ?? [] }));
    const changed = sessions.filter(({ id, links }) => !isSameTree(this.trees.get(id) ?? [], links));
    for (const { id, links } of sessions) this.trees.set(id, links);
    if (changed.length > 0) this.judge(before, changed);
    this.gaps.step(effects);
    this.leading = true;
  }

  private checkRadios(node: string, { routes }: Assignment): void {
    const report = this.controller.core.view.nodes.get(node)?.report;
    const radios = radiosAt({ scenario: this.scenario, sensings: new Map(report && [[node, report]]) }, node);
    const channels = channelsOf(routes);
    if (channels.length > radios)
      throw new Violation(9, `${node} is assigned channels ${channels} with ${radios} radios`);
  }

  private judge(before: readonly Tree[], changed: readonly SessionStatus[]): void {
    const facts = this.facts();
    for (const { id, spec, links, rollout } of changed) {
      const is = damageOrDefect(facts, spec, links);
      const old = before.filter((tree) => tree.spec === spec);
      const was = damageOrDefect(facts, spec, old[0].links);
      if (typeof was === "number" && !isLimited(facts, spec)) {
        const gain = typeof is === "string" ? "none" : gainOf(facts, old, [{ spec, links }]);
        if (gain === "none") {
          throw new Violation(5, `${id} had a valid tree of damage ${was}, and changed it for one with: ${is}`);
        }
        this.gaps.begin(old, gain);
      }
      if (typeof is === "string" && rollout !== "planning")
        throw new Violation(4, `${id} was given a tree in which ${is}`);
    }
    const limited = changed.filter(({ spec }) => isLimited(facts, spec));
    if (limited.length > 0) this.judgeJointly(facts, before, limited);
  }

  /** Trees that are broken, or take too much of a radio or a channel, may change at will. The others need a reason. */
  private judgeJointly(facts: Facts, all: readonly Tree[], changed: readonly SessionStatus[]): void {
    const after = new Map(changed.map(({ spec, links }) => [spec, links]));
    const crowded = new Set(excessesOf(facts, all).flatMap(({ sessions }) => sessions));
    // A plan that cannot be reached without a forbidden gap, or past a failed step, is dropped for what runs.
    const isDropped = (tree: Tree): boolean =>
      !this.gaps.isAssigned(tree) && changed.some((next) => next.spec === tree.spec && this.gaps.isAssigned(next));
    const limited = all.filter(({ spec }) => isLimited(facts, spec));
    const invalid = limited.filter(
      (tree) =>
        crowded.has(tree.spec.id) ||
        typeof damageOrDefect(facts, tree.spec, tree.links) === "string" ||
        (this.leading && isDropped(tree)),
    );
    const moved = limited.filter(
      (tree) => !invalid.includes(tree) && !isPartOf(tree.links, after.get(tree.spec) ?? tree.links),
    );
    const repaired = invalid.find(({ spec }) => after.has(spec));
    if (moved.length === 0) return;
    const before = limited
      .filter(({ spec }) => after.has(spec))
      .map(({ spec, links }) => ({ spec, links: links.filter((link) => isUsable(facts, link)) }));
    const gain = gainOf(facts, before, changed);
    // A new leader may find the network halfway to a better plan.
    if (!this.leading && gain === "better") return;
    if (!repaired) {
      if (gain === "none")
        throw new Violation(5, `the valid tree ${textOf(moved[0])} gave way to a plan that is no better`);
      this.gaps.begin(before, gain);
      return;
    }
    const highest = Math.max(...changed.map(({ spec }) => spec.priority ?? 0));
    const wronged = moved.find(({ spec }) => (spec.priority ?? 0) === highest);
    if (!wronged) return;
    throw new Violation(5, `the repair of ${repaired.spec.id} moved ${textOf(wronged)}, for no higher priority`);
  }

  /** A new leader starts from the trees that the agents say they run. */
  private inherit(): void {
    const { view } = this.controller.core;
    for (const id of view.sessionIds) {
      const links = [...view.nodes.values()].flatMap(({ id: to, online, applied }) => {
        const upstream = (online && applied.routes.find(({ session }) => session === id)?.upstream) || [];
        return upstream.map(({ node: from, channel }) => ({ from, to, channel }));
      });
      this.trees.set(id, links);
    }
  }

  /** What the controller knows now. */
  facts(): Facts {
    const { core } = this.controller;
    return {
      scenario: this.scenario,
      sensings: lastReports(core, true),
      offline: lastReports(core, false),
      sessions: core.view.sessions.map(({ spec }) => spec),
      users: usersKnownTo(core),
      isBarred: ({ from, to, channel }) => this.barred.size > 0 && this.barred.has(pairOf(from, to, channel)),
    };
  }
}
