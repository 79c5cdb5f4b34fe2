import type { CoreEffect, CoreEvent } from "../../controller/core/events.js";
import type { Session } from "../../shared/scenario/scenario.js";
import type { Route } from "../../shared/wire/messages.js";
import type { SimulatedController } from "./controller.js";
import { gainOf, type Tree } from "./limits-oracle.js";
import { type Facts, isSameTree, nameOf, pathsOf, usableLinksFrom } from "./oracle.js";
import { Violation } from "./violation.js";

/** A changeover is over once its sessions have stayed installed for this long. */
const SETTLED_MS = 100;

interface Changeover {
  /** By session: its tree when the changeover began. */
  readonly before: Map<string, Tree>;
  /** The network and the sessions at that time. Once they differ, the changeover may end in any way. */
  circumstances: string | undefined;
  /** A receiver that an assignment cut off, though both the old tree and the new serve it. */
  gap?: string;
  busyAt: number;
}

/**
 * Holds one term to the part of invariant 5 that takes more than one step: a changeover ends in a plan that is better
 * or polished, and leaves a gap in a stream only for a better one, if `retune` allows that.
 */
export class ChangeoverAudit {
  /** By node: the routes that it was last sent. */
  private readonly assigned = new Map<string, readonly Route[]>();
  private open: Changeover[] = [];

  constructor(
    private readonly controller: SimulatedController,
    private readonly knownFacts: () => Facts,
  ) {}

  /**
   * Some of these trees have just been replaced, which is a further step of any changeover that one of them is in.
   * Unless all were `valid`, it may end in any way.
   */
  begin(trees: readonly Tree[], valid: boolean): void {
    const earlier = this.open.filter(({ before }) => trees.some(({ spec }) => before.has(spec.id)));
    const before = new Map(trees.map((tree) => [tree.spec.id, tree]));
    for (const changeover of earlier) for (const [id, tree] of changeover.before) before.set(id, tree);
    const now = valid ? this.circumstances() : undefined;
    const circumstances = earlier.every((changeover) => changeover.circumstances === now) ? now : undefined;
    const gap = earlier.find((changeover) => changeover.gap)?.gap;
    this.open = this.open.filter((changeover) => !earlier.includes(changeover));
    this.open.push({ before, circumstances, gap, busyAt: this.controller.host.now });
  }

  step(event: CoreEvent, effects: readonly CoreEffect[]): void {
    const sent = new Map<string, readonly Route[]>();
    for (const effect of effects) {
      if (effect.type === "send" && effect.message.type === "assignment") sent.set(effect.node, effect.message.routes);
    }
    if (this.open.length > 0) {
      const mayDiffer = effects.length > 0 || (event.type !== "tick" && event.type !== "pong");
      const now = mayDiffer && this.open.some(({ circumstances }) => circumstances) ? this.circumstances() : undefined;
      for (const changeover of this.open) {
        if (now !== undefined && changeover.circumstances !== now) changeover.circumstances = undefined;
        if (sent.size > 0 && changeover.circumstances) changeover.gap ??= this.gapIn(changeover, sent);
      }
      this.open = this.open.filter((changeover) => !this.ends(changeover));
    }
    for (const [node, routes] of sent) this.assigned.set(node, routes);
  }

  private ends(changeover: Changeover): boolean {
    const { core, host } = this.controller;
    const { before, circumstances, gap } = changeover;
    const after = [...before.keys()].flatMap((id) => core.view.session(id) ?? []);
    if (after.some(({ rollout }) => rollout !== "installed")) changeover.busyAt = host.now;
    if (host.now < changeover.busyAt + SETTLED_MS) return false;
    if (circumstances === undefined) return true;
    const changed = after.filter(({ id, links }) => !isSameTree(before.get(id)?.links ?? [], links));
    const replaced = changed.flatMap(({ id }) => before.get(id) ?? []);
    const gain = changed.length > 0 ? gainOf(this.knownFacts(), replaced, changed) : "none";
    if (gain === "none") {
      const was = [...before].map(([id, { links }]) => `${id} [${links.map(nameOf)}]`);
      throw new Violation(5, `the valid trees ${was.join(" and ")} gave way to a plan that is no better`);
    }
    if (gap && gain === "polished") throw new Violation(5, `polishing cut off ${gap}`);
    return true;
  }

  private gapIn({ before }: Changeover, sent: ReadonlyMap<string, readonly Route[]>): string | undefined {
    for (const [id, { spec, links }] of before) {
      const [was, is] = [this.fed(spec, new Map()), this.fed(spec, sent)];
      const planned = pathsOf(spec, this.controller.core.view.session(id)?.links ?? []);
      const cut = [...pathsOf(spec, links).keys()].find((node) => planned.has(node) && was.has(node) && !is.has(node));
      if (cut !== undefined) return `${cut} in ${id}`;
    }
    return undefined;
  }

  /** The nodes that the stream reaches, over the links that both ends are known to run and are not told to stop. */
  private fed({ id, source }: Session, sent: ReadonlyMap<string, readonly Route[]>): Set<string> {
    const { nodes } = this.controller.core.view;
    const hopsAt = (node: string, side: "upstream" | "downstream"): Route["upstream"] => {
      const running = nodes.get(node)?.applied.routes ?? [];
      const [runs, told] = [running, sent.get(node) ?? this.assigned.get(node) ?? running].map(
        (routes) => routes.find(({ session }) => session === id)?.[side] ?? [],
      );
      return runs.filter((hop) => told.some(({ node, channel }) => node === hop.node && channel === hop.channel));
    };
    const fed = new Set([source]);
    for (const from of fed) {
      for (const { node, channel } of hopsAt(from, "downstream")) {
        if (hopsAt(node, "upstream").some((hop) => hop.node === from && hop.channel === channel)) fed.add(node);
      }
    }
    return fed;
  }

  private circumstances(): string {
    const facts = this.knownFacts();
    const nodes = [...facts.sensings].map(([id, { radios, neighbors }]) => [
      id,
      radios,
      neighbors,
      usableLinksFrom(facts, id),
    ]);
    return JSON.stringify([nodes, facts.users, this.controller.core.view.sessions.map(({ spec }) => spec)]);
  }
}
