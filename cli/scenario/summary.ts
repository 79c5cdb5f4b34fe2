import { coveredCounts, linksOf } from "../../shared/scenario/geometry.js";
import type { Protection, Scenario } from "../../shared/scenario/scenario.js";
import { counted } from "../../shared/text/printable.js";
import { type LimitCounts, limitCountsOf } from "./limit-counts.js";
import { limitWarnings } from "./limit-warnings.js";
import { protectionWarnings } from "./protection-warnings.js";
import { sizeFaults } from "./size-faults.js";
import { some } from "./some.js";

export interface Summary {
  readonly channels: number;
  readonly nodes: number;
  readonly links: number;
  readonly primaryUsers: number;
  readonly sessions: number;
  /** By key of a limit: how many nodes, channels, links, primary users or sessions have it. Absent if none has any. */
  readonly limits?: LimitCounts;
  /** The sessions that have `protect`. Absent if none has. */
  readonly protected?: readonly { readonly id: string; readonly protect: Protection }[];
  /** What is allowed, but may not be what was meant. */
  readonly warnings: readonly string[];
}

export function summarize(scenario: Scenario): Summary {
  const { channels, nodes, primaryUsers, sessions } = scenario;
  const covered = coveredCounts(nodes, primaryUsers);
  const links = linksOf(scenario);
  const linked = new Set<string>();
  for (const { from, to } of links) linked.add(from).add(to);
  const alone = nodes.filter(({ id }) => !linked.has(id));
  const unplaced = nodes.filter(({ x, lat }) => x === undefined && lat === undefined);
  const idle = primaryUsers.filter((_, i) => covered[i] === 0);

  const warnings = sizeFaults(scenario, links);
  if (scenario.links === undefined && scenario.linkRange === undefined) {
    warnings.push('there is neither "links" nor "linkRange", so only real radios can supply links');
  } else if (alone.length > 0) warnings.push(`no link reaches ${some(alone, "node")}`);
  if (unplaced.length > 0 && primaryUsers.some(({ range }) => range !== undefined)) {
    warnings.push(`no range can cover ${some(unplaced, "node")} with no position`);
  }
  if (idle.length > 0) warnings.push(`no node is covered by ${some(idle, "primary user")}`);
  const limits = limitCountsOf(scenario);
  const guarded = sessions.flatMap(({ id, protect }) => (protect ? [{ id, protect }] : []));
  return {
    channels: channels.length,
    nodes: nodes.length,
    links: links.length,
    primaryUsers: primaryUsers.length,
    sessions: sessions.length,
    ...(limits && { limits }),
    ...(guarded.length > 0 && { protected: guarded }),
    warnings: [...warnings, ...limitWarnings(scenario), ...protectionWarnings(scenario)],
  };
}

/** `49 nodes, 84 links, 4 channels, 20 primary users, 1 session` */
export function describeSummary({ nodes, links, channels, primaryUsers, sessions }: Omit<Summary, "warnings">): string {
  return Object.entries({
    node: nodes,
    link: links,
    channel: channels,
    "primary user": primaryUsers,
    session: sessions,
  })
    .map(([noun, count]) => counted(count, noun))
    .join(", ");
}
