import type { Scenario } from "../../shared/scenario/scenario.js";
import { counted } from "../../shared/text/printable.js";

/** What has each key. */
const HOLDERS = {
  radios: "node",
  interferenceHops: "node",
  capacityKbps: "channel",
  delivery: "link",
  weight: "primary user",
  rateKbps: "session",
  maxHops: "session",
  minDelivery: "session",
  priority: "session",
} as const;

export type LimitCounts = Partial<Record<keyof typeof HOLDERS, number>>;

/** How many entries have each limit. A key of the scenario itself counts for every node. Undefined with no limit. */
export function limitCountsOf(scenario: Scenario): LimitCounts | undefined {
  const { nodes, channels, links = [], primaryUsers, sessions } = scenario;
  const lists = { node: nodes, channel: channels, link: links, "primary user": primaryUsers, session: sessions };
  const counts = Object.entries(HOLDERS).flatMap(([key, holder]) => {
    const has = (entry: object): boolean => Reflect.get(entry, key) !== undefined;
    const count = has(scenario) ? nodes.length : lists[holder].filter(has).length;
    return count > 0 ? [[key, count]] : [];
  });
  return counts.length > 0 ? Object.fromEntries(counts) : undefined;
}

/** `radios on 49 nodes, maxHops on 1 session` */
export function describeLimitCounts(counts: LimitCounts): string {
  return Object.entries(counts)
    .map(([key, count]) => `${key} on ${counted(count, HOLDERS[key as keyof LimitCounts])}`)
    .join(", ");
}
