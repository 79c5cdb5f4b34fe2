import type { Placed, PrimaryUser, Scenario, ScenarioLink } from "./scenario.js";

const EARTH_RADIUS = 6371008.8;
const RADIANS = Math.PI / 180;
/** A distance equal to a range is within it, whatever rounding did. */
const TOLERANCE = 1e-9;

/** NaN unless both have a position of the same kind. */
export function metresBetween(a: Placed, b: Placed): number {
  if (a.x !== undefined && a.y !== undefined && b.x !== undefined && b.y !== undefined) {
    return Math.hypot(a.x - b.x, a.y - b.y);
  }
  if (a.lat === undefined || a.lon === undefined || b.lat === undefined || b.lon === undefined) return Number.NaN;
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const across = Math.cos(a.lat * RADIANS) * Math.cos(b.lat * RADIANS) * haversine(a.lon - b.lon);
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(haversine(a.lat - b.lat) + across));
}

export function isWithin(a: Placed, b: Placed, range: number): boolean {
  return metresBetween(a, b) <= range + TOLERANCE;
}

/** The scenario's own links, or those that its `linkRange` makes. */
export function linksOf({ links, nodes, linkRange }: Scenario): readonly ScenarioLink[] {
  if (links || linkRange === undefined) return links ?? [];
  return nodes.flatMap((a, i) =>
    nodes.slice(0, i).flatMap((b) => (isWithin(a, b, linkRange) ? [{ from: b.id, to: a.id }] : [])),
  );
}

/** For each primary user, the indices of the nodes that it covers. Ids in `covers` that name no node are left out. */
export function coverage(nodes: readonly (Placed & { id: string })[], users: readonly PrimaryUser[]): number[][] {
  const index = new Map(nodes.map((node, i) => [node.id, i]));
  return users.map((user) =>
    user.covers
      ? user.covers.flatMap((id) => index.get(id) ?? [])
      : nodes.flatMap((node, i) => (isWithin(node, user, user.range ?? 0) ? [i] : [])),
  );
}
