import { expect, test } from "vitest";
import { FedCore, simulatedSettings } from "../../../e2e/bench/fed-core.js";
import { seededRandom } from "../../../shared/random.js";
import { generateGrid } from "../../../shared/scenario/grid.js";

const FIELD = generateGrid({ size: 9, free: 1, primaryUsers: 0 });
/** Covers the nodes of these columns and rows. */
const over = (columns, rows, channels = [1]) => ({
  id: "true",
  channels,
  active: false,
  covers: rows.flatMap((row) => columns.map((column) => `n${9 * row + column}`)).sort(),
});

async function start({ scenario = FIELD, declared = [], ...settings } = {}) {
  const fed = new FedCore(scenario, declared, { ...(await simulatedSettings()), ...settings });
  fed.live([]);
  const learned = () => [...fed.core.view.learned.values()];
  const show = (...users) => {
    fed.live(users);
    fed.live([]);
  };
  return { fed, learned, show };
}

const shapeOf = ({ channels, covers }) => ({ channels, covers });
const CORNER = over([0, 1], [0, 1]);
const FAR = over([7, 8], [7, 8]);

test("a footprint that nothing explains is learned, stored, and planned against", async () => {
  const { fed, learned, show } = await start();
  const stored = [];
  fed.onEffect = (effect) => effect.type === "store-learned" && stored.push(effect.user);
  const session = () => fed.core.view.sessions[0];
  const everywhere = { ...CORNER, covers: FIELD.nodes.map(({ id }) => id).sort(), channels: [1, 2, 3, 4] };
  expect(session().assessment.damage).toBe(0);
  show(everywhere);
  expect(learned()).toMatchObject([{ ...shapeOf(everywhere), sightings: 1 }]);
  expect(stored).toEqual(learned());
  expect(session().assessment).toMatchObject({ immunity: 0, worstPrimaryUsers: ["learned-1"] });
});

test("a repeat sighting is merged, also when it shows more", async () => {
  const { learned, show } = await start();
  show(CORNER);
  show(CORNER);
  show(over([0, 1, 2], [0, 1]));
  expect(learned()).toMatchObject([{ ...shapeOf(over([0, 1, 2], [0, 1])), sightings: 3 }]);
});

test("one that has been seen more often counts for more in the total load", async () => {
  const { fed, show } = await start({ algorithm: "greedy" });
  const everywhere = { ...CORNER, covers: FIELD.nodes.map(({ id }) => id).sort(), channels: [1, 2, 3, 4] };
  const loads = [1, 2, 3].map(() => {
    show(everywhere);
    return fed.core.view.sessions[0].assessment.totalLoad;
  });
  expect(loads).toEqual([1, 2, 3].map((sightings) => sightings * FIELD.sessions[0].receivers.length));
});

test("distant ones that appear together are kept apart, and so are overlapping ones that appear apart", async () => {
  const { learned, show } = await start();
  const overlapping = over([1, 2], [0, 1]);
  show(CORNER, FAR);
  show(overlapping);
  show(CORNER, overlapping);
  expect(learned().map(shapeOf)).toEqual([CORNER, FAR, overlapping].map(shapeOf));
});

test("one that leaves at once is still seen whole", async () => {
  const { fed, learned } = await start();
  fed.live([CORNER], 0);
  fed.live([]);
  expect(learned().map(shapeOf)).toEqual([shapeOf(CORNER)]);
});

test("nodes that never had the channel do not split a footprint", async () => {
  const nodes = FIELD.nodes.map((node) => (["n1", "n2"].includes(node.id) ? { ...node, channels: [2] } : node));
  const { learned, show } = await start({ scenario: { ...FIELD, nodes } });
  show(over([0, 1, 2, 3], [0]));
  expect(learned()).toMatchObject([{ covers: ["n0", "n3"] }]);
});

test("one that was half hidden by another is completed when it comes alone", async () => {
  const whole = over([0, 1, 2, 3, 4], [0, 1]);
  const cover = over([0, 1, 2], [0, 1, 2, 3]);
  const { fed, learned, show } = await start({ declared: [cover] });
  fed.live([cover]);
  show(cover, whole);
  show(whole);
  expect(learned().map(shapeOf)).toEqual([shapeOf(whole)]);
});

test("nothing is learned from one node alone, or from declared ones in any mix", async () => {
  const scenario = generateGrid({ seed: 5 });
  const { fed, learned, show } = await start({ scenario, declared: scenario.primaryUsers });
  show({ ...CORNER, covers: ["n24"], channels: [1, 2, 3, 4] });
  const random = seededRandom(1);
  for (let step = 0; step < 200; step++) {
    fed.live(
      scenario.primaryUsers.filter(() => random() < 0.2),
      50 * Math.ceil(8 * random()),
    );
  }
  expect(learned()).toEqual([]);
});

test("the one unseen for longest gives way at the limit, and all expire in time", async () => {
  const { fed, learned, show } = await start({ maxLearned: 2, forgetLearnedMs: 10_000 });
  const third = over([4], [4, 5], [2]);
  for (const user of [CORNER, FAR, CORNER, third]) show(user);
  expect(learned().map(shapeOf)).toEqual([CORNER, third].map(shapeOf));
  for (let second = 0; second < 10; second++) fed.live([]);
  expect(learned()).toEqual([]);
});

test("nothing is learned from neighbours whose radios fail together, or from their recovery", async () => {
  const { fed, learned } = await start();
  const lose = (radioFailed) => {
    for (const report of fed.reports()) {
      const message = CORNER.covers.includes(report.node) ? { ...report, channels: [], radioFailed } : report;
      fed.handle({ type: "message", message });
    }
    fed.pass(1000);
    fed.live([]);
  };
  lose(true);
  expect(learned()).toEqual([]);
  lose(false);
  expect(learned()).toMatchObject([{ covers: CORNER.covers, channels: [1, 2, 3, 4] }]);
});

const WIDE = over([0, 1, 2, 3, 4], [0, 1], [1, 2]);

test.each([
  ["a few nodes", { ...WIDE, covers: WIDE.covers.slice(0, -1) }],
  ["most nodes", over([0, 1], [0, 1], [1, 2])],
  ["a channel", { ...WIDE, channels: [2] }],
])("a footprint loses %s when three sightings in a row lack them", async (_name, smaller) => {
  const { learned, show } = await start();
  for (const user of [WIDE, smaller, smaller]) show(user);
  expect(shapeOf(learned()[0])).toEqual(shapeOf(WIDE));
  show(smaller);
  expect(learned().map(shapeOf)).toEqual([shapeOf(smaller)]);
});

test("a footprint keeps its size while it is seen whole now and then, or when different ones lie inside it", async () => {
  const { learned, show } = await start();
  const inside = [0, 2, 4].map((column) => over([column], [0, 1]));
  for (const user of [WIDE, inside[0], inside[0], WIDE, inside[0], inside[0], inside[1], inside[2]]) show(user);
  expect(learned().map(shapeOf)).toEqual([WIDE, ...inside].map(shapeOf));
});
