import { expect, test } from "vitest";
import { InputError } from "../errors.js";
import { type Random, seededRandom } from "../random.js";
import { coverage, coveredCounts, isWithin, metresBetween, pairsWithin } from "./geometry.js";
import type { Placed } from "./scenario.js";

const LAYOUTS: [string, (random: Random) => Placed, number][] = [
  ["a field", (r) => ({ x: 1000 * r() - 500, y: 1000 * r() }), 90],
  ["a lattice whose step is the range", (r) => ({ x: Math.floor(r() * 15) * 0.1, y: Math.floor(r() * 15) * 0.1 }), 0.1],
  ["a line", (r) => ({ x: 7, y: 1000 * r() }), 10],
  ["one spot", () => ({ x: 1, y: 1 }), 0],
  ["a cluster with far outliers", (r) => ({ x: r() < 0.05 ? 1e12 * r() : 50 * r(), y: 50 * r() }), 5],
  ["a town", (r) => ({ lat: 51.3 + r() / 50, lon: 12.4 + r() / 50 }), 200],
  ["the date line", (r) => ({ lat: r() - 17, lon: r() < 0.5 ? 180 - r() : r() - 180 }), 30_000],
  ["a pole", (r) => ({ lat: 90 - r(), lon: 360 * r() - 180 }), 25_000],
  ["the globe", (r) => ({ lat: 180 * r() - 90, lon: 360 * r() - 180 }), 6_000_000],
  ["mixed and missing positions", (r) => [{}, { x: r(), y: r() }, { lat: r(), lon: r() }][Math.floor(3 * r())], 20_000],
];

test.each(LAYOUTS)("the index finds what comparing every pair finds, on %s", (_, place, range) => {
  const random = seededRandom(1);
  const nodes = Array.from({ length: 200 }, (_, i) => ({ id: `n${i}`, ...place(random) }));
  const ends = pairsWithin(nodes, range);
  const found = ends.flatMap((a, i) => (i % 2 === 0 ? [`${a}-${ends[i + 1]}`] : []));
  const wanted = nodes.flatMap((b, j) =>
    nodes.slice(0, j).flatMap((a, i) => (isWithin(a, b, range) ? [`${i}-${j}`] : [])),
  );
  expect(wanted.length).toBeGreaterThan(50);
  expect(found.sort()).toEqual(wanted.sort());

  const users = Array.from({ length: 40 }, (_, i) => ({
    id: `pu${i}`,
    channels: [1],
    active: false,
    range: (range * i) / 8,
    ...place(random),
  }));
  expect(coverage(nodes, users)).toEqual(
    users.map((user) => nodes.flatMap((node, i) => (isWithin(node, user, user.range) ? [i] : []))),
  );
});

test("a range that makes too many links is refused by the limit's name", () => {
  const crowd = Array.from({ length: 2100 }, (_, i) => ({ x: i % 300, y: Math.floor(i / 300) }));
  expect(() => pairsWithin(crowd, 1e6)).toThrow(
    new InputError("A link range of 1000000 m makes more than the limit of 2,000,000 links. Shorten it."),
  );
});

test.each([
  ["metres", { x: 0, y: 0 }],
  ["degrees", { lat: 52, lon: 13 }],
])(
  "ranges in %s may cover 50,000,000 nodes in all, and no more",
  (_, position) => {
    const nodes = Array.from({ length: 10_000 }, (_, i) => ({ id: `n${i}`, ...position }));
    const users = Array.from({ length: 5001 }, (_, i) => ({
      id: `pu${i}`,
      channels: [1],
      active: false,
      range: 9,
      ...position,
    }));
    expect(coveredCounts(nodes, users.slice(1))).toEqual(Array(5000).fill(10_000));
    expect(() => coverage(nodes, users)).toThrow(
      new InputError("Primary users cover more than the limit of 50,000,000 nodes in all. Shorten their ranges."),
    );
  },
  30_000,
);

test("on the globe, a node exactly at the edge of a range is inside it, from a millimetre to the far side", () => {
  const centre = { lat: 52, lon: 13 };
  for (const place of [
    { lat: 52.00000001, lon: 13 },
    { lat: 52.01, lon: 13.02 },
    { lat: -51, lon: -166 },
  ]) {
    const edge = metresBetween(place, centre);
    const users = [edge, edge - 1e-4, 1e9].map((range) => ({
      id: "pu",
      channels: [1],
      active: false,
      range,
      ...centre,
    }));
    expect(coveredCounts([place], users)).toEqual([1, 0, 1]);
  }
});
