import type { CoreEffect, CoreSettings } from "../../controller/core/events.js";
import type { Session } from "../../shared/scenario/scenario.js";
import type { Route } from "../../shared/wire/messages.js";
import type { SimulatedController } from "./controller.js";
import type { Gain, Tree } from "./limits-oracle.js";
import { type Facts, pathsOf, usableLinksFrom } from "./oracle.js";
import { Violation } from "./violation.js";

interface Changeover {
  readonly before: Tree;
  readonly gain: Gain;
  /** The network and the sessions when it began. Once they differ, a gap may have another cause. */
  readonly circumstances: string;
  /** The journal has told of a gap. */
  isAnnounced: boolean;
}

/**
 * Holds one term to the part of invariant 5 that is about a changeover's steps: an assignment cuts off a receiver that
 * both trees serve only for a better plan, only if `retune` allows it, and only once the journal has said so.
 */
export class GapAudit {
  /** By node: the routes that it was last sent. */
  private readonly assigned = new Map<string, readonly Route[]>();
  /** By session. */
  private readonly changeovers = new Map<string, Changeover>();

  constructor(
    private readonly controller: SimulatedController,
    private readonly knownFacts: () => Facts,
    private readonly retune: CoreSettings["retune"],
  ) {}

  /** These valid trees have just been replaced. */
  begin(trees: readonly Tree[], gain: Gain): void {
    const circumstances = this.circumstances();
    for (const before of trees)
      this.changeovers.set(before.spec.id, { before, gain, circumstances, isAnnounced: false });
  }

  /** Whether each link's child had been told to run it before this step, by this leader or the last. */
  isAssigned({ spec, links }: Tree): boolean {
    const { nodes } = this.controller.core.view;
    return links.every(({ from, to, channel }) => {
      const route = (this.assigned.get(to) ?? nodes.get(to)?.applied.routes)?.find(
        ({ session }) => session === spec.id,
      );
      return route?.upstream.some((hop) => hop.node === from && hop.channel === channel);
    });
  }

  step(effects: readonly CoreEffect[]): void {
    const sent = new Map<string, readonly Route[]>();
    for (const effect of effects) {
      if (effect.type === "send" && effect.message.type === "assignment") sent.set(effect.node, effect.message.routes);
      if (effect.type !== "happened" || effect.entry.kind !== "retune") continue;
      const changeover = this.changeovers.get(effect.entry.session);
      if (changeover) changeover.isAnnounced = true;
    }
    const now = this.changeovers.size > 0 && effects.length > 0 ? this.circumstances() : undefined;
    for (const [id, changeover] of now === undefined ? [] : this.changeovers) {
      const session = this.controller.core.view.session(id);
      if (changeover.circumstances !== now || session?.rollout === "installed") this.changeovers.delete(id);
      else if (session && sent.size > 0) this.check(changeover, session, sent);
    }
    for (const [node, routes] of sent) this.assigned.set(node, routes);
  }

  private check(
    { before, gain, isAnnounced }: Changeover,
    { spec, links }: Tree,
    sent: ReadonlyMap<string, readonly Route[]>,
  ): void {
    const [was, is] = [this.fed(spec, new Map()), this.fed(spec, sent)];
    const planned = pathsOf(spec, links);
    const cut = [...pathsOf(spec, before.links).keys()].find((id) => planned.has(id) && was.has(id) && !is.has(id));
    if (cut === undefined) return;
    const gap = `${spec.id} has a gap at ${cut}`;
    if (gain === "polished") throw new Violation(5, `${gap}, for polishing`);
    if (this.retune === "never") throw new Violation(5, `${gap}, which is forbidden`);
    if (!isAnnounced) throw new Violation(5, `${gap}, of which the journal says nothing`);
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
