import { InputError } from "../errors.js";
import { LIMITS } from "../limits.js";
import type { Placed, PrimaryUser, Scenario, ScenarioLink } from "./scenario.js";
import { Strips } from "./strips.js";

export const EARTH_RADIUS = 6371008.8;
export const RADIANS = Math.PI / 180;
/** A distance equal to a range is within it, whatever rounding did. */
const TOLERANCE = 1e-9;
/** About 6 mm on a sphere of radius 1 that stands for the Earth, which is far more than rounding can do. */
const CHORD_MARGIN = 1e-9;
/** Listing covered nodes is much slower than counting them, so past this many the limit is checked first. */
const MANY_COVERED = 2_000_000;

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

/** The position as a point on a sphere of radius 1. */
function unitVector(lat: number, lon: number): [number, number, number] {
  const [north, east] = [lat * RADIANS, lon * RADIANS];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

/** Finds the places within a range of a centre. */
export class PlaceIndex {
  /** After `near`, starts with the indices of the places found, in no order. */
  readonly found: Int32Array;
  /** By place: x and y, or latitude and longitude. */
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly plane: Strips;
  private readonly globe: Strips;
  /** By place on the globe: the three coordinates of its unit vector. */
  private readonly vectors: Float64Array;

  constructor(private readonly places: readonly Placed[]) {
    this.found = new Int32Array(places.length);
    this.first = new Float64Array(places.length);
    this.second = new Float64Array(places.length);
    const onPlane: number[] = [];
    const onGlobe: number[] = [];
    places.forEach(({ x, y, lat, lon }, i) => {
      if (x !== undefined && y !== undefined) onPlane.push(i);
      else if (lat !== undefined && lon !== undefined) onGlobe.push(i);
      this.first[i] = x ?? lat ?? 0;
      this.second[i] = y ?? lon ?? 0;
    });
    this.plane = new Strips(onPlane, this.first, this.second);
    this.globe = new Strips(onGlobe, this.first, this.second);
    this.vectors = new Float64Array(onGlobe.length > 0 ? 3 * places.length : 0);
    for (const i of onGlobe) this.vectors.set(unitVector(this.first[i], this.second[i]), 3 * i);
  }

  /** Gives the count of the places found among the first `among`. */
  near(centre: Placed, range: number, among: number): number {
    const { x, y, lat, lon } = centre;
    const { found, first, second } = this;
    // The boxes are a little too large, so that rounding loses nothing.
    const reach = range * (1 + 1e-6) + 1e-6;
    let count = 0;
    if (x !== undefined && y !== undefined) {
      const candidates = this.plane.collect(x - reach, x + reach, y - reach, y + reach, found, 0);
      for (let i = 0; i < candidates; i++) {
        const place = found[i];
        if (place >= among) continue;
        const across = first[place] - x;
        const along = second[place] - y;
        const distance = Math.sqrt(across * across + along * along);
        // Math.hypot is slow, and only matters at the very edge.
        if (distance < range || (distance <= reach && Math.hypot(across, along) <= range + TOLERANCE)) {
          found[count++] = place;
        }
      }
    } else if (lat !== undefined && lon !== undefined) {
      const candidates = this.aroundOnGlobe(lat, lon, reach / EARTH_RADIUS);
      const { vectors } = this;
      const [a, b, c] = unitVector(lat, lon);
      const chord = 2 * Math.sin(Math.min(range / EARTH_RADIUS, Math.PI) / 2);
      for (let i = 0; i < candidates; i++) {
        const place = found[i];
        if (place >= among) continue;
        const at = 3 * place;
        const beyond =
          Math.sqrt((vectors[at] - a) ** 2 + (vectors[at + 1] - b) ** 2 + (vectors[at + 2] - c) ** 2) - chord;
        // Trigonometry is slow, and only matters at the very edge.
        if (beyond < -CHORD_MARGIN || (beyond <= CHORD_MARGIN && isWithin(this.places[place], centre, range))) {
          found[count++] = place;
        }
      }
    }
    return count;
  }

  private aroundOnGlobe(lat: number, lon: number, angle: number): number {
    const south = lat - angle / RADIANS;
    const north = lat + angle / RADIANS;
    const sine = Math.sin(angle) / Math.cos(lat * RADIANS);
    if (south <= -90 || north >= 90 || sine >= 1) return this.globe.collect(south, north, -360, 360, this.found, 0);
    const width = Math.asin(sine) / RADIANS;
    const count = this.globe.collect(south, north, lon - width, lon + width, this.found, 0);
    if (Math.abs(lon) + width < 180) return count;
    const wrapped = lon - 360 * Math.sign(lon);
    return this.globe.collect(south, north, wrapped - width, wrapped + width, this.found, count);
  }
}

/** Two indices for each pair of places within `range` of each other, the lower first. */
export function pairsWithin(places: readonly Placed[], range: number, index = new PlaceIndex(places)): number[] {
  const ends: number[] = [];
  for (let i = 0; i < places.length; i++) {
    const count = index.near(places[i], range, i);
    if (ends.length / 2 + count > LIMITS.links) {
      const limit = LIMITS.links.toLocaleString("en-US");
      throw new InputError(`A link range of ${range} m makes more than the limit of ${limit} links. Shorten it.`);
    }
    for (let k = 0; k < count; k++) ends.push(index.found[k], i);
  }
  return ends;
}

/** The scenario's own links, or those that its `linkRange` makes. */
export function linksOf({ links, nodes, linkRange }: Scenario): readonly ScenarioLink[] {
  if (links || linkRange === undefined) return links ?? [];
  const ends = pairsWithin(nodes, linkRange);
  return Array.from({ length: ends.length / 2 }, (_, i) => ({
    from: nodes[ends[2 * i]].id,
    to: nodes[ends[2 * i + 1]].id,
  }));
}

/** For each primary user, how many nodes it covers. Throws an `InputError` if the ranges cover too many in all. */
export function coveredCounts(nodes: readonly Placed[], users: readonly PrimaryUser[]): number[] {
  let byPlace: PlaceIndex | undefined;
  let total = 0;
  return users.map((user) => {
    if (user.covers) return user.covers.length;
    byPlace ??= new PlaceIndex(nodes);
    const count = byPlace.near(user, user.range ?? 0, nodes.length);
    total += count;
    if (total > LIMITS.coveredNodes) {
      const limit = LIMITS.coveredNodes.toLocaleString("en-US");
      throw new InputError(`Primary users cover more than the limit of ${limit} nodes in all. Shorten their ranges.`);
    }
    return count;
  });
}

/** Throws an `InputError` if the primary users' ranges cover too many nodes in all. */
export function checkCoverage(nodes: readonly Placed[], users: readonly PrimaryUser[]): void {
  if (nodes.length * users.length > LIMITS.coveredNodes) coveredCounts(nodes, users);
}

/** For each primary user, the indices of the nodes that it covers. Ids in `covers` that name no node are left out. */
export function coverage(
  nodes: readonly (Placed & { id: string })[],
  users: readonly PrimaryUser[],
  index?: PlaceIndex,
): number[][] {
  let byId: Map<string, number> | undefined;
  let byPlace = index;
  let total = 0;
  return users.map((user) => {
    if (user.covers) {
      byId ??= new Map(nodes.map((node, i) => [node.id, i]));
      return user.covers.flatMap((id) => byId?.get(id) ?? []);
    }
    byPlace ??= new PlaceIndex(nodes);
    const count = byPlace.near(user, user.range ?? 0, nodes.length);
    if (total <= MANY_COVERED && total + count > MANY_COVERED) checkCoverage(nodes, users);
    total += count;
    const sorted = byPlace.found.subarray(0, count).sort();
    const covered: number[] = [];
    for (let i = 0; i < count; i++) covered.push(sorted[i]);
    return covered;
  });
}
