import { expect, test } from "vitest";
import { Field } from "./field.js";
import { gainOf } from "./limits-oracle.js";
import { faultInPlans } from "./plan-check.js";

/** s - a - b - c, where the last link has only channel 2, and loses half of the packets. */
const LINE = {
  channels: [{ id: 1 }, { id: 2 }],
  nodes: [..."sabc"].map((id) => ({ id, channels: [1, 2] })),
  links: [
    { from: "s", to: "a" },
    { from: "a", to: "b" },
    { from: "b", to: "c", channels: [2], delivery: 0.5 },
  ],
  primaryUsers: [{ id: "tv", channels: [2], covers: ["c"], active: false, weight: 3 }],
};
const NARROW = { channels: [1, 2].map((id) => ({ id, capacityKbps: 1000 })) };
const MAIN = { id: "main", source: "s", receivers: ["b", "c"] };
const linksOf = (text) => text.split(" ").map(([from, to, channel]) => ({ from, to, channel: Number(channel) }));

function factsOf(keys) {
  const scenario = { ...LINE, ...keys };
  const field = new Field(scenario);
  const sensings = new Map(scenario.nodes.map(({ id }) => [id, field.sensingAt(id)]));
  return { scenario, sensings, users: scenario.primaryUsers, isBarred: () => false };
}

const WHOLE = {
  links: linksOf("sa1 ab1 bc2"),
  assessment: { damage: 1, immunity: 0.5, totalLoad: 3, unreachable: [], unserved: [], worstPrimaryUsers: ["tv"] },
};
const without = (limit) => ({
  links: linksOf("sa1 ab1"),
  assessment: { ...WHOLE.assessment, damage: 0, totalLoad: 0, unserved: [{ id: "c", limit }], worstPrimaryUsers: [] },
});

test.each([
  [{ radios: 2, ...NARROW }, { rateKbps: 500, maxHops: 3, minDelivery: 0.5 }, WHOLE, undefined],
  [{ radios: 1 }, {}, WHOLE, "b is on channels 1,2 with 1 radios"],
  [NARROW, { rateKbps: 600 }, WHOLE, "channel 1 is busy 1.2 of the time at s"],
  [{}, { maxHops: 2 }, WHOLE, "the path to c breaks maxHops"],
  [{}, { minDelivery: 0.6 }, WHOLE, "the path to c breaks minDelivery"],
  [{}, {}, { ...WHOLE, assessment: { ...WHOLE.assessment, totalLoad: 1 } }, "totalLoad 3, not 1"],
  [{}, {}, without("radios"), "c can be reached, but is not served"],
  [{ radios: 1 }, {}, without("radios"), undefined],
  [{ radios: 2 }, {}, without("radios"), "leaves c unserved, which b>c@2 would join"],
  [{ radios: 2 }, { maxHops: 2 }, without("radios"), "blames radios for c, which only maxHops keeps out"],
])("the check of plans, with %j and a session of %j, case %#", (keys, limits, plan, fault) => {
  const found = faultInPlans(factsOf(keys), [{ ...plan, spec: { ...MAIN, ...limits } }]);
  expect(found).toEqual(fault && expect.stringContaining(fault));
});

test("one receiver of a higher priority outweighs two of a lower", () => {
  const high = { id: "high", source: "s", receivers: ["a"], priority: 1 };
  const low = [
    { spec: MAIN, links: WHOLE.links },
    { spec: high, links: [] },
  ];
  const urgent = [
    { spec: MAIN, links: [] },
    { spec: high, links: linksOf("sa2") },
  ];
  const facts = factsOf({});
  expect([gainOf(facts, low, urgent), gainOf(facts, urgent, low), gainOf(facts, low, low)]).toEqual([
    "better",
    "none",
    "none",
  ]);
});
