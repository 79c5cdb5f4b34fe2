import type { CoreEffect, CoreEvent } from "../../controller/core/events.js";
import type { SessionStatus } from "../../controller/core/view.js";
import type { TreeLink } from "../../controller/planner/model.js";
import type { SimulatedController } from "./controller.js";
import { treeBelow } from "./enumeration.js";
import { excessesOf, type Tree } from "./limits-oracle.js";
import { damageOrDefect, type Facts, isLimited, nameOf, pathsOf } from "./oracle.js";
import { Violation } from "./violation.js";

/** A search after every step would cost more than the rest of a schedule. A false bound stays until the next change. */
const SEARCH_EVERY_MS = 500;

/** One for the same receivers that keeps every limit, beside the other sessions' trees as they are. */
function limitedTreeBelow(
  facts: Facts,
  sessions: readonly SessionStatus[],
  { spec, links }: Tree,
  bound: number,
): TreeLink[] | undefined {
  const others = sessions.filter((session) => session.spec !== spec);
  if (others.some(({ rollout }) => rollout === "planning")) return undefined;
  return treeBelow(facts, { ...spec, receivers: [...pathsOf(spec, links).keys()] }, bound, (tree) => {
    const damage = damageOrDefect(facts, spec, tree);
    return (
      typeof damage === "number" && damage < bound && excessesOf(facts, [...others, { spec, links: tree }]).length === 0
    );
  });
}

/** Holds one term to invariant 7: on what the controller knows, no valid tree has less damage than a lower bound. */
export class BoundAudit {
  private hasChanged = false;
  private searchedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly controller: SimulatedController,
    private readonly knownFacts: () => Facts,
  ) {}

  step(event: CoreEvent, effects: readonly CoreEffect[]): void {
    const { core, host } = this.controller;
    this.hasChanged ||= effects.some(({ type }) => type.endsWith("-changed"));
    if (event.type !== "tick" || !this.hasChanged || host.now < this.searchedAt + SEARCH_EVERY_MS) return;
    if (!core.isUpToDate) return;
    this.hasChanged = false;
    this.searchedAt = host.now;
    let facts: Facts | undefined;
    const { sessions } = core.view;
    for (const { id, spec, links, lowerBound, rollout } of sessions) {
      // A session that waits for its repair still shows the figures of its old tree.
      if (lowerBound === 0 || rollout === "planning") continue;
      facts ??= this.knownFacts();
      const tree = isLimited(facts, spec)
        ? limitedTreeBelow(facts, sessions, { spec, links }, lowerBound)
        : treeBelow(facts, spec, lowerBound);
      if (!tree) continue;
      const damage = damageOrDefect(facts, spec, tree);
      throw new Violation(7, `${id} has lower bound ${lowerBound}, but ${tree.map(nameOf)} has damage ${damage}`);
    }
  }
}
