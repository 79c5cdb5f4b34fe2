import type { CoreEffect, CoreEvent } from "../../controller/core/events.js";
import { Violation } from "./violation.js";

/** A session has at most six stages. Each back-off or damping that ends may repeat them, and shows in no effect. */
const MOST_JOBS = 5 * 12;

/** Holds one term to the part of invariant 6 that says that the solver comes to rest while nothing changes. */
export class SolverAudit {
  /** By session, or by the first of a group: its jobs since the last change. */
  private readonly jobs = new Map<string, number>();

  step(event: CoreEvent, effects: readonly CoreEffect[]): void {
    if (["put-session", "delete-session", "site", "long-runs"].includes(event.type)) this.jobs.clear();
    for (const effect of effects) {
      if (effect.type === "node-changed" || effect.type === "primary-users-changed") this.jobs.clear();
      if (effect.type !== "solve" && effect.type !== "solve-jointly") continue;
      const { id } = effect.type === "solve" ? effect.job.session : effect.job.members[0].session;
      const count = (this.jobs.get(id) ?? 0) + 1;
      if (count > MOST_JOBS) throw new Violation(6, `${id} has had ${count} solver jobs with no change in between`);
      this.jobs.set(id, count);
    }
  }
}
