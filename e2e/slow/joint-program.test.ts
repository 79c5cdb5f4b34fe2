import { describe, expect, test } from "vitest";
import { jointPlansOf } from "../../controller/planner/joint/plans.js";
import { keepsPathLimits, overloadedNodes } from "../../controller/planner/limits/usage.js";
import { jobOf, PATIENT, planned, tinyNetwork } from "../../controller/planner/mip/enumeration.fixture.js";
import { Incumbent } from "../../controller/planner/mip/incumbent.js";
import { solveJointProgram } from "../../controller/planner/mip/joint-program.js";
import { Neighborhoods } from "../../controller/planner/mip/neighborhoods.js";
import { testAgainstEnumeration } from "../../controller/planner/mip/suite.fixture.js";
import type { SessionPlan } from "../../controller/planner/model.js";
import { plan } from "../../index.js";
import { loadHighs } from "../../shared/highs.js";
import { seededRandom } from "../../shared/random.js";
import { generateGrid } from "../../shared/scenario/grid.js";

describe.each([1000, 1150])("against every joint plan of 150 tiny networks, from seed %d", (first) => {
  testAgainstEnumeration(Array.from({ length: 150 }, (_, i) => tinyNetwork(first + i)));
});

test("on grids too large to enumerate, the two integer programs prove the same", async () => {
  const highs = await loadHighs();
  const kinds = [
    { radios: 1 },
    { radios: 2, maxHops: 4 },
    { capacityKbps: 1000, rateKbps: 400, interferenceHops: 1 },
    { radios: 2, delivery: { low: 0.8, high: 1 }, minDelivery: 0.7 },
    { radios: 2, sessions: 2, receivers: 2 },
  ];
  const summary = (plans: SessionPlan[]) => ({
    unserved: plans.flatMap(({ unserved }) => unserved).length,
    damage: plans.reduce((sum, { damage }) => sum + damage, 0),
    optimal: plans.every(({ optimal }) => optimal),
  });
  for (let seed = 0; seed < 20; seed++) {
    const options = { size: 4, channels: 3, primaryUsers: 6, range: 120, receivers: 4, seed };
    const grid = generateGrid({ ...options, ...kinds[seed % kinds.length] });
    const start = await planned(jobOf(grid, "shortest"));
    expect(summary(solveJointProgram(highs, jobOf(grid, "exact"), start, PATIENT)), `seed ${seed}`).toEqual({
      ...summary(await planned(jobOf(grid, "paper-ilp"))),
      optimal: true,
    });
  }
});

describe("on a network too large for the whole program", () => {
  const field = generateGrid({ size: 40, free: 0.9, primaryUsers: 200, radios: 2, maxHops: 80 });
  const job = jobOf(field, "exact");
  const [{ session }] = job.members;

  async function improved(start: SessionPlan[], isDone: (incumbent: Incumbent) => boolean) {
    const incumbent = new Incumbent(job, start, "exact", PATIENT);
    const neighborhoods = new Neighborhoods(await loadHighs(), incumbent, seededRandom(1), () => false);
    for (let step = 0; step < 50 && !isDone(incumbent); step++) neighborhoods.step();
    const [best] = incumbent.plans();
    expect(overloadedNodes(job.graph.limits, [{ session, links: best.links }])).toEqual([]);
    expect(keepsPathLimits(job.graph.limits, { session, links: best.links })).toBe(true);
    expect(best.unserved).toEqual([]);
    return best;
  }

  test("neighbourhoods serve the unserved", async () => {
    const empty = jointPlansOf(job.graph, [{ session, links: [] }], "exact", [0]);
    expect(empty[0].unserved).toHaveLength(session.receivers.length);
    await improved(empty, (incumbent) => incumbent.isFull(0));
  });

  test("neighbourhoods halve the damage of the shortest paths", async () => {
    const start = await planned(jobOf(field, "shortest"));
    const half = start[0].damage / 2;
    expect((await improved(start, ({ damage }) => damage <= half)).damage).toBeLessThanOrEqual(half);
  });
});

test.each(["exact", "paper-ilp"] as const)(
  "%s gives its best plan from a worker when time runs out",
  async (algorithm) => {
    const limits = { radios: 2, capacityKbps: 5000, rateKbps: 1200, maxHops: 12 };
    const grid = generateGrid({ channels: 6, primaryUsers: 30, sessions: 3, receivers: 8, ...limits });
    const { sessions } = await plan(grid, { algorithm, timeLimitSeconds: 2 });
    const trees = sessions.map(({ links }, i) => ({ session: grid.sessions[i], links }));
    expect(overloadedNodes(jobOf(grid, algorithm).graph.limits, trees)).toEqual([]);
    for (const session of sessions) expect(session).toMatchObject({ algorithm, unreachable: [] });
    expect(sessions.flatMap(({ links }) => links).length).toBeGreaterThan(0);
  },
);
