import { expect, test } from "vitest";
import { reliabilityOf } from "../../cli/scenario/reliability.js";
import { summarize } from "../../cli/scenario/summary.js";
import { generateGrid } from "./grid.js";
import { checkScenario } from "./parse.js";

test("the default grid is valid, and each node reaches its four nearest neighbours", () => {
  const grid = generateGrid();
  expect(checkScenario(grid)).toEqual(grid);
  expect(summarize(grid)).toEqual({ nodes: 49, links: 84, channels: 4, primaryUsers: 20, sessions: 1, warnings: [] });
  expect(grid.sessions[0].receivers).toHaveLength(12);
});

test("a seed fixes the grid, and one option leaves the rest alone", () => {
  const grid = generateGrid({ seed: 5 });
  expect(generateGrid({ seed: 5 })).toEqual(grid);
  expect(generateGrid({ seed: 6 }).nodes).not.toEqual(grid.nodes);
  const other = generateGrid({ seed: 5, primaryUsers: 30, sessions: 3 });
  expect([other.nodes, other.primaryUsers.slice(0, 20), other.sessions[0]]).toEqual([
    grid.nodes,
    grid.primaryUsers,
    grid.sessions[0],
  ]);
});

test("channels are free as often as asked, and every node has one", () => {
  const free = generateGrid({ size: 30, channels: 10, free: 0.6 }).nodes.flatMap(({ channels }) => channels);
  expect(free.length / 9000).toBeCloseTo(0.6, 1);
  expect(generateGrid({ free: 0 }).nodes.map(({ channels }) => channels.length)).toEqual(Array(49).fill(1));
});

test("more receivers than nodes are refused", () => {
  expect(() => generateGrid({ size: 3, receivers: 9 })).toThrow("Give a whole number from 1 to 8");
});

test("σ averages over a node's free channels, then over the nodes that have one", () => {
  const scenario = checkScenario({
    channels: [1, 2],
    nodes: [{ id: "a" }, { id: "b" }, { id: "c", channels: [2] }],
    primaryUsers: [
      { id: "p", channels: [1, 2], covers: ["a", "b"] },
      { id: "q", channel: 1, covers: ["a"] },
      { id: "on", channel: 2, covers: ["b", "c"], active: true },
    ],
  });
  expect(reliabilityOf(scenario)).toBeCloseTo(((1 / 3 + 1 / 2) / 2 + 1 / 2) / 2);
});

test("a summary warns of what is allowed but odd", () => {
  const nodes = [{ id: "a", x: 0, y: 0 }, { id: "b" }, { id: "c", x: 0, y: 0 }];
  const primaryUsers = [{ id: "far", channel: 1, x: 99, y: 0, range: 1 }];
  expect(summarize(checkScenario({ channels: [1], nodes, links: [["a", "b"]], primaryUsers })).warnings).toEqual([
    'no link reaches 1 node ("c")',
    'no range can cover 1 node ("b") with no position',
    'no node is covered by 1 primary user ("far")',
  ]);
});

test("a grid that no command could read is refused before it is written", () => {
  expect(() => generateGrid({ size: 100, primaryUsers: 5001, range: 1e6 })).toThrow("limit of 50,000,000 nodes in all");
  expect(() => generateGrid({ size: 316, sessions: 10_000, receivers: 90_000 })).toThrow("limit of 64 MiB");
}, 30_000);
