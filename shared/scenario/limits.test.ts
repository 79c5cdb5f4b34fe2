import { expect, test } from "vitest";
import { formatScenario } from "../../cli/scenario/write.js";
import { generateGrid } from "./grid.js";
import { checkScenario, parseScenario } from "./parse.js";
import { describeIssues, primaryUserBodySchema, sessionBodySchema } from "./schema.js";

const LIMITED = `radios: 2
interferenceHops: 0
channels: [{id: 36, capacityKbps: 5000}, {id: 40, capacityKbps: 300}]
nodes:
  - {id: a, radios: 3}
  - {id: b}
links:
  - {from: a, to: b, delivery: 0.93}
primaryUsers:
  - {id: radar, channel: 36, covers: [b], weight: 0}
sessions:
  - {id: video, source: a, receivers: [b], rateKbps: 1920, maxHops: 6, minDelivery: 0.8, priority: 1}
`;

function problemsIn(text) {
  try {
    parseScenario(text, "f");
    return [];
  } catch (error) {
    return error.message.split("\n").slice(1);
  }
}

test("every limit is read, and none is filled in", () => {
  expect(parseScenario(LIMITED)).toStrictEqual({
    version: 1,
    channels: [
      { id: 36, capacityKbps: 5000 },
      { id: 40, capacityKbps: 300 },
    ],
    radios: 2,
    interferenceHops: 0,
    nodes: [
      { id: "a", radios: 3, channels: [36, 40] },
      { id: "b", channels: [36, 40] },
    ],
    links: [{ from: "a", to: "b", delivery: 0.93 }],
    primaryUsers: [{ id: "radar", channels: [36], covers: ["b"], active: false, weight: 0 }],
    sessions: [
      { id: "video", source: "a", receivers: ["b"], rateKbps: 1920, maxHops: 6, minDelivery: 0.8, priority: 1 },
    ],
    timeline: [],
  });
});

test("limits may stand in quotes, and survive being written", () => {
  const scenario = parseScenario(LIMITED);
  expect(parseScenario(LIMITED.replace(/: ([\d.]+)/g, ': "$1"'))).toStrictEqual(scenario);
  for (const format of ["yaml", "json"])
    expect(parseScenario(formatScenario(scenario, format))).toStrictEqual(scenario);
  expect(checkScenario(JSON.parse(JSON.stringify(scenario)))).toStrictEqual(scenario);
});

const PLACES = [
  ["radios: 2", "f:1: radios"],
  ["interferenceHops: 0", "f:2: interferenceHops"],
  ["capacityKbps: 5000", "f:3: channels[0].capacityKbps"],
  ["radios: 3", "f:5: nodes[0].radios"],
  ["delivery: 0.93", "f:8: links[0].delivery"],
  ["weight: 0", "f:10: primaryUsers[0].weight"],
  ["rateKbps: 1920", "f:12: sessions[0].rateKbps"],
  ["maxHops: 6", "f:12: sessions[0].maxHops"],
  ["minDelivery: 0.8", "f:12: sessions[0].minDelivery"],
  ["priority: 1", "f:12: sessions[0].priority"],
];

function changed(pair, value) {
  return LIMITED.replace(pair, `${pair.split(":")[0]}: ${value}`);
}

test.each(PLACES)("in place of %s, what is no number or is negative is named", (pair, place) => {
  expect(problemsIn(changed(pair, "lots"))).toEqual([`${place}: "lots" is not a number`]);
  expect(problemsIn(changed(pair, "-1"))).toEqual([expect.stringContaining(`${place}: -1 is too small`)]);
  for (const value of [".inf", ".nan", "true", "[1]"]) {
    expect(problemsIn(changed(pair, value))).toEqual([expect.stringContaining(`${place}: `)]);
  }
});

test.each([
  ["radios: 2", "0", "0 radios can neither send nor receive. Give 1 or more, or leave it out for no limit"],
  ["radios: 3", "0", "0 radios can neither send nor receive"],
  ["radios: 3", "1.5", "1.5 is not a whole number"],
  ["maxHops: 6", "0", "0 hops reach no receiver"],
  ["priority: 1", "0.5", "0.5 is not a whole number"],
  ["minDelivery: 0.8", "80", "80 is not a share from 0 to 1. For 80%, write 0.8"],
  ["minDelivery: 0.8", "99.9 %", '"99.9 %" is not a share from 0 to 1. For 99.9%, write 0.999'],
  ["minDelivery: 0.8", "1%", '"1%" is not a share from 0 to 1. For 1%, write 0.01'],
  ["minDelivery: 0.8", "101", "101 is too large. It must be at most 1"],
  ["delivery: 0.93", "93", "93 is not a share from 0 to 1. For 93%, write 0.93"],
  ["delivery: 0.93", "0", "0 lets no packet through"],
  ["capacityKbps: 5000", "0", "0 is too small. It must be above 0"],
  ["rateKbps: 1920", "5001", '5001 is more than any channel carries: the highest "capacityKbps" is 5000'],
])("in place of %s, %s is refused", (pair, value, message) => {
  const place = new Map(PLACES).get(pair);
  expect(problemsIn(changed(pair, value))).toEqual([expect.stringContaining(`${place}: ${message}`)]);
});

test("a rate fits a channel of just that capacity, or of none", () => {
  expect(problemsIn(changed("rateKbps: 1920", "5000"))).toEqual([]);
  expect(problemsIn(changed("rateKbps: 1920", "9000").replace(", capacityKbps: 300", ""))).toEqual([]);
});

test("a link may be listed again only with the same delivery", () => {
  const again = (link) => problemsIn(LIMITED.replace("primaryUsers:", `  - ${link}\nprimaryUsers:`));
  expect(again("{from: b, to: a, delivery: 0.93}")).toEqual([]);
  expect(again("{from: b, to: a, delivery: 0.5}")).toEqual([
    'f:9: links[1]: "b" and "a" already have a link, with a delivery of 0.93 and not 0.5. Links run both ways, so keep one',
  ]);
  expect(again("[a, b]")).toEqual([expect.stringContaining("a delivery of 0.93 and not 1")]);
});

test("request bodies take the same limits, with the same messages", () => {
  const session = { source: "a", receivers: ["b"], rateKbps: 0, maxHops: 1, minDelivery: 1, priority: 0 };
  expect(sessionBodySchema.parse(session)).toStrictEqual(session);
  expect(sessionBodySchema.parse({ ...session, maxHops: null })).not.toHaveProperty("maxHops");
  expect(primaryUserBodySchema.parse({ channel: 1, covers: [], weight: "0.5" }).weight).toBe(0.5);
  const bad = { ...session, maxHops: 0, minDelivery: 80 };
  expect(describeIssues(sessionBodySchema.safeParse(bad).error, bad)).toEqual([
    expect.stringMatching(/^maxHops: 0 hops/),
    expect.stringMatching(/^minDelivery: .*write 0.8$/),
  ]);
});

test("a grid takes every limit, and is otherwise the same grid", () => {
  const shape = { size: 12, sessions: 3, seed: 4 };
  const stream = { rateKbps: 900, maxHops: 9, minDelivery: 0.5 };
  const drawn = { delivery: { low: 0.8, high: 1 }, weight: { low: 2, high: 2 }, priority: [5, 1] };
  const grid = generateGrid({ ...shape, ...stream, ...drawn, radios: 2, interferenceHops: 1, capacityKbps: 5000 });
  const { linkRange, ...plain } = generateGrid(shape);
  const { links, ...rest } = grid;
  expect(checkScenario(grid)).toEqual(grid);
  expect(rest).toEqual({
    ...plain,
    radios: 2,
    interferenceHops: 1,
    channels: plain.channels.map(({ id }) => ({ id, capacityKbps: 5000 })),
    primaryUsers: plain.primaryUsers.map((user) => ({ ...user, weight: 2 })),
    sessions: plain.sessions.map((session, i) => ({ ...session, ...stream, priority: [5, 1, 1][i] })),
  });
  const at = new Map(grid.nodes.map((node) => [node.id, node]));
  const lengths = links.map(({ from, to }) => Math.hypot(at.get(from).x - at.get(to).x, at.get(from).y - at.get(to).y));
  expect(lengths).toEqual(Array(2 * 12 * 11).fill(linkRange));
  const deliveries = links.map(({ delivery }) => delivery).sort();
  expect([deliveries[0], deliveries[132], deliveries.at(-1)].map((value) => value.toFixed(1))).toEqual([
    "0.8",
    "0.9",
    "1.0",
  ]);
  expect(() => generateGrid({ rateKbps: 9, capacityKbps: 5 })).toThrow("A rate of 9 is more than any channel carries");
  expect(() => generateGrid({ priority: [1, 0] })).toThrow("2 priorities for 1 session");
});
