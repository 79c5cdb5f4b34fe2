import { describe, expect, test } from "vitest";
import { generateGrid } from "../../../shared/scenario/grid.js";
import { parseScenario } from "../../../shared/scenario/parse.js";
import type { Scenario } from "../../../shared/scenario/scenario.js";
import { jobOf, planned, rankOf, tinyNetwork } from "./enumeration.fixture.js";
import { testAgainstEnumeration } from "./suite.fixture.js";

const TINY = Array.from({ length: 60 }, (_, seed) => tinyNetwork(seed));

describe("against every joint plan of tiny networks", () => {
  const without = (key: string) => (scenario: Scenario) =>
    JSON.parse(JSON.stringify(scenario, (name, value) => (name === key ? undefined : value)));

  test.each(["radios", "rateKbps", "maxHops", "minDelivery"])("%s changes the best plan of some", (key) => {
    const binds = TINY.filter(({ seed, scenario, results }) => {
      if (!JSON.stringify(scenario).includes(key) || scenario.sessions.length > 2) return false;
      return rankOf(tinyNetwork(seed, without(key)(scenario)).results[0]).join() !== rankOf(results[0]).join();
    });
    expect(binds.length).toBeGreaterThan(2);
  });

  // With airtime in fractions, HiGHS's presolve loses the best plans of network 1066.
  testAgainstEnumeration([tinyNetwork(1066), ...TINY]);
});

test.each(["exact", "paper-ilp"] as const)(
  "%s holds to a limit that HiGHS's tolerance would let pass",
  async (name) => {
    const scenario = parseScenario(`
    version: 1
    channels: [{id: 1, capacityKbps: 1000000}]
    nodes: [{id: a}, {id: b}, {id: c}]
    links: [[a, b], [b, c]]
    sessions:
      - {id: one, source: a, receivers: [b], rateKbps: 500000}
      - {id: two, source: c, receivers: [b], rateKbps: 500000.01}
  `);
    const plans = await planned(jobOf(scenario, name));
    expect(plans.flatMap(({ unserved }) => unserved)).toEqual([{ id: "b", limit: "airtime" }]);
  },
);

test("a network too large for the paper's program gets G-MTMI's plan, under that name", async () => {
  const field = generateGrid({ size: 40, primaryUsers: 200, radios: 2 });
  expect(await planned(jobOf(field, "paper-ilp"))).toEqual(await planned(jobOf(field, "greedy")));
});
