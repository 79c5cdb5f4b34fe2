import type { LinkView, LoadView, SessionView } from "../../shared/api/views.js";
import { type SessionLimits, sessionLimitsOf } from "../../shared/scenario/session-limits.js";
import { columns, listed, NONE, table } from "../output/table.js";
import { unservedNames } from "../output/unserved.js";

function linksText(links: readonly LinkView[], most?: number): string {
  return listed(
    links.map(({ from, to }) => `${from}→${to}`),
    most,
  );
}

function limitsText(session: SessionLimits): string {
  return listed(Object.entries(sessionLimitsOf(session)).map(([key, value]) => `${key} ${value}`));
}

/** The columns of limits and of unserved receivers are there only when some session has any. */
export function sessionsTable(sessions: readonly SessionView[]): string {
  const hasLimits = sessions.some((session) => limitsText(session) !== NONE);
  const hasUnserved = sessions.some((session) => unservedNames(session).length > 0);
  const rows = sessions.map(({ id, state, source, receivers, unreachable, ...plan }) => [
    id,
    state,
    source,
    `${receivers.length - unreachable.length - unservedNames(plan).length}/${receivers.length}`,
    plan.immunity.toFixed(2),
    plan.damage,
    plan.lowerBound,
    plan.greedyDamage ?? NONE,
    plan.optimal ? "yes" : "no",
    listed(plan.worstPrimaryUsers, 2),
    ...(hasLimits ? [limitsText(plan)] : []),
    ...(hasUnserved ? [listed(unservedNames(plan), 2)] : []),
  ]);
  const headings = ["id", "state", "source", "served", "immunity", "damage", "bound", "g-mtmi", "proven", "worst"];
  if (hasLimits) headings.push("limits");
  if (hasUnserved) headings.push("unserved");
  return table(headings, rows, "There is no session. Add one with `immucast sessions create`.");
}

export function sessionDetail(session: SessionView): string {
  const { damage, lowerBound, greedyDamage, links } = session;
  const proof = session.optimal ? "proven optimal" : `no tree can have less than ${lowerBound}`;
  const facts = columns([
    ["Session", session.id],
    ["State", session.state],
    ["Source", session.source],
    ["Receivers", listed(session.receivers)],
    ["Limits", limitsText(session)],
    ["Unreachable", listed(session.unreachable)],
    ["Unserved", listed(unservedNames(session))],
    ["Immunity", session.immunity.toFixed(2)],
    ["Damage", `${damage}; ${proof}${greedyDamage === null ? "" : `; G-MTMI has ${greedyDamage}`}`],
    ["Total load", String(session.totalLoad ?? NONE)],
    ["Worst primary users", listed(session.worstPrimaryUsers)],
    ["Tree", `version ${session.version}, by ${session.algorithm} in ${session.solveMs.toFixed(1)} ms`],
  ]);
  const receivers = new Set(session.receivers);
  const rows = links.map(({ from, to, channel }) => [from, to, channel, receivers.has(to) ? "receiver" : "relay"]);
  return `${facts}\n${table(["from", "to", "channel", "role"], rows, "The tree has no links.")}`;
}

/** `heading` says what each load's `id` names. */
export function loadsTable(heading: string, loads: readonly LoadView[], empty: string, full: boolean): string {
  const rows = loads.map(({ id, load, receivers, links }) => [
    id,
    load,
    listed(receivers, full ? undefined : 5),
    linksText(links, full ? undefined : 3),
  ]);
  return table([heading, "load", "would cut off", "would take"], rows, empty);
}
