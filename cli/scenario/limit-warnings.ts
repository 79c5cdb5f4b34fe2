// Limits that are no error, since links and radios can change, but that do nothing or shut receivers out as things are.
import { networkOf } from "../../controller/planner/graph/network.js";
import { hasPathLimits, TOLERANCE } from "../../controller/planner/limits/usage.js";
import { quoted } from "../../shared/files/problems.js";
import type { Scenario, Session } from "../../shared/scenario/scenario.js";
import { counted } from "../../shared/text/printable.js";
import { type Arc, type Arcs, arcsOf, leastCosts, reachedWithin } from "./best-paths.js";
import { some } from "./some.js";

const MOST_WARNINGS = 10;

function idleLimits({ channels, nodes, links, linkRange, sessions, radios, interferenceHops }: Scenario): string[] {
  const warnings: string[] = [];
  const idle = (key: keyof Session, cause: string): void => {
    const setting = sessions.filter((session) => session[key]);
    if (setting.length > 0) warnings.push(`"${key}" has no effect in ${some(setting, "session")}, since ${cause}`);
  };
  const unlimited = channels.filter(({ capacityKbps }) => capacityKbps === undefined);
  const hasCapacity = unlimited.length < channels.length;
  const hasRate = sessions.some(({ rateKbps }) => rateKbps);
  if (!hasCapacity) {
    idle("rateKbps", 'no channel has "capacityKbps"');
    if (interferenceHops !== undefined)
      warnings.push('"interferenceHops" has no effect, since no channel has "capacityKbps"');
  } else if (hasRate && unlimited.length > 0) {
    warnings.push(`airtime has no limit on ${some(unlimited, "channel")} with no "capacityKbps"`);
  }
  // Real agents report their own radios and deliveries.
  if (links === undefined && linkRange === undefined) return warnings;
  if (!links?.some(({ delivery = 1 }) => delivery < 1)) idle("minDelivery", 'no link has a "delivery" below 1');
  const hasRadios = radios !== undefined || nodes.some((node) => node.radios !== undefined);
  if (!hasRadios && !hasCapacity) idle("priority", 'neither "radios" nor "capacityKbps" makes sessions compete');
  return warnings;
}

/** What keeps receivers out of this session even when it has the network to itself. */
function unmetLimits(
  session: Session,
  arcs: Arcs,
  index: ReadonlyMap<string, number>,
  tooSlow: ReadonlySet<number>,
): string[] {
  const { maxHops = Number.POSITIVE_INFINITY, minDelivery = 0, rateKbps } = session;
  const source = index.get(session.source) ?? 0;
  let left = session.receivers.map((id) => ({ id, node: index.get(id) ?? 0, cost: 0 }));
  const warnings: string[] = [];
  const measure = (costOf: (arc: Arc) => number): void => {
    const costs = leastCosts(
      arcs,
      source,
      left.map(({ node }) => node),
      costOf,
    );
    left = left.map((receiver, i) => ({ ...receiver, cost: costs[i] })).sort((a, b) => b.cost - a.cost);
  };
  type Receiver = (typeof left)[number];
  const shutOut = (isOut: (receiver: Receiver) => boolean, limit: string, cause: (worst: Receiver) => string): void => {
    const out = left.filter(isOut);
    if (out.length === 0) return;
    left = left.filter((receiver) => !isOut(receiver));
    warnings.push(
      `session ${quoted(session.id)} cannot serve ${some(out, "receiver")} with ${limit}: ${cause(out[0])}`,
    );
  };

  measure(() => 1);
  left = left.filter(({ cost }) => Number.isFinite(cost));
  shutOut(
    ({ cost }) => cost > maxHops,
    `"maxHops" ${maxHops}`,
    ({ id, cost }) => `${quoted(id)} is ${counted(cost, "hop")} away`,
  );
  if (minDelivery > 0) {
    measure(({ delivery }) => -Math.log(delivery));
    const rounded = (cost: number): number => Math.floor(Math.exp(-cost) * 1e4 + 1e-6) / 1e4;
    shutOut(
      ({ cost }) => Math.exp(-cost) < minDelivery - TOLERANCE,
      `"minDelivery" ${minDelivery}`,
      ({ id, cost }) => `the best path to ${quoted(id)} delivers ${rounded(cost)}`,
    );
  }
  if (minDelivery > 0 && Number.isFinite(maxHops)) {
    const reached = reachedWithin(arcs, source, maxHops, minDelivery);
    const both = `both "maxHops" ${maxHops} and "minDelivery" ${minDelivery}`;
    shutOut(
      ({ node }) => !reached.has(node),
      both,
      () => "the paths that are short enough lose too much",
    );
  }
  if (tooSlow.size > 0) {
    measure(({ channels }) => (channels.every((channel) => tooSlow.has(channel)) ? Number.POSITIVE_INFINITY : 1));
    shutOut(
      ({ cost }) => !Number.isFinite(cost),
      `"rateKbps" ${rateKbps}`,
      () => "every path has a link whose channels all carry less",
    );
  }
  return warnings;
}

/** Sentences with no capital or full stop. */
export function limitWarnings(scenario: Scenario): string[] {
  const warnings = idleLimits(scenario);
  let arcs: Arcs | undefined;
  let index: Map<string, number> | undefined;
  for (const session of scenario.sessions) {
    const { rateKbps = 0 } = session;
    const tooSlow = scenario.channels.filter(({ capacityKbps = rateKbps }) => capacityKbps < rateKbps);
    if (!hasPathLimits(session) && tooSlow.length === 0) continue;
    if (warnings.length >= MOST_WARNINGS)
      return [...warnings, `the limits of the sessions from ${quoted(session.id)} on were not examined`];
    arcs ??= arcsOf(networkOf(scenario));
    index ??= new Map(scenario.nodes.map(({ id }, i) => [id, i]));
    warnings.push(...unmetLimits(session, arcs, index, new Set(tooSlow.map(({ id }) => id))));
  }
  return warnings;
}
