// The tests against enumeration, for any range of seeds: a few in `npm test`, and many in the slow suite.
import { expect, test } from "vitest";
import { loadHighs } from "../../../shared/highs.js";
import { seededRandom } from "../../../shared/random.js";
import { jointPlansOf } from "../joint/plans.js";
import { ALGORITHMS, type SessionPlan } from "../model.js";
import { expectTruthful, jobOf, PATIENT, planned, rankOf, type Tiny } from "./enumeration.fixture.js";
import { Incumbent } from "./incumbent.js";
import { solveJointProgram } from "./joint-program.js";
import { Neighborhoods } from "./neighborhoods.js";
import { Relaxations, type Shape } from "./relaxations.js";

/** A job, a start with the given trees, and a control that checks every report. */
function startFrom(tiny: Tiny, { trees }: Tiny["results"][number]) {
  const job = jobOf(tiny.scenario, "exact");
  const links = job.members.map(({ session }, i) => ({ session, links: trees[i] }));
  const bounds = trees.map(() => 0);
  const control = { ...PATIENT, improved: (best: () => SessionPlan[]) => void expectTruthful(tiny, best()) };
  return { job, start: jointPlansOf(job.graph, links, "exact", bounds), control };
}

/** Of the plans that serve the most, the one with the most damage. */
const mostDamaged = ({ results }: Tiny) =>
  results.findLast(({ served }) => served.join() === results[0].served.join()) ?? results[0];

function expectProven(tiny: Tiny, plans: SessionPlan[]): void {
  expect(rankOf(expectTruthful(tiny, plans)), `seed ${tiny.seed}`).toEqual(rankOf(tiny.results[0]));
  expect(
    plans.filter(({ optimal }) => !optimal),
    `seed ${tiny.seed}`,
  ).toEqual([]);
}

export function testAgainstEnumeration(networks: readonly Tiny[]): void {
  const quarter = networks.slice(0, Math.ceil(networks.length / 4));

  test.each(ALGORITHMS)("%s gives a valid plan and tells the truth about it", async (algorithm) => {
    for (const tiny of networks) {
      const plans = await planned(jobOf(tiny.scenario, algorithm));
      if (algorithm === "exact" || algorithm === "paper-ilp") expectProven(tiny, plans);
      else expectTruthful(tiny, plans);
      for (const plan of plans) expect(plan.algorithm).toBe(algorithm);
    }
  });

  test("the integer program finds and proves the best plan with no help from the search", async () => {
    const highs = await loadHighs();
    for (const tiny of networks) {
      const from = tiny.seed % 2 ? mostDamaged(tiny) : tiny.results[tiny.results.length - 1];
      const { job, start, control } = startFrom(tiny, from);
      expectProven(tiny, solveJointProgram(highs, job, start, control));
    }
  });

  test("no shape of relaxation proves too much", async () => {
    const highs = await loadHighs();
    for (const tiny of quarter) {
      const { job, start, control } = startFrom(tiny, mostDamaged(tiny));
      const shapes: Shape[] = [
        { beyond: "loads" },
        ...start.map((_, member): Shape => ({ beyond: "nothing", member })),
      ];
      for (const shape of shapes) {
        const incumbent = new Incumbent(job, start, "exact", control);
        incumbent.settle(incumbent.levels.length - 1);
        const relaxations = new Relaxations(highs, incumbent, shape, () => false);
        while (!incumbent.isProven && relaxations.canRun()) relaxations.step();
        if (shape.member === undefined) expectProven(tiny, incumbent.plans());
        else expectTruthful(tiny, incumbent.plans());
      }
    }
  });

  test("neighbourhoods give only valid plans", async () => {
    const highs = await loadHighs();
    for (const tiny of quarter) {
      const { job, start, control } = startFrom(tiny, tiny.results[tiny.results.length - 1]);
      const incumbent = new Incumbent(job, start, "exact", control);
      const neighborhoods = new Neighborhoods(highs, incumbent, seededRandom(tiny.seed), () => false);
      for (let step = 0; step < 2 && !incumbent.isProven; step++) neighborhoods.step();
      expectTruthful(tiny, incumbent.plans());
    }
  });

  test("the programs can be stopped at any time", async () => {
    const highs = await loadHighs();
    for (const tiny of quarter) {
      const { job, start, control } = startFrom(tiny, mostDamaged(tiny));
      const stopping = (looks = 2 ** (tiny.seed % 10) - 1) => ({ ...control, shouldStop: () => looks-- <= 0 });
      expectTruthful(tiny, solveJointProgram(highs, job, start, stopping()));
      expectTruthful(tiny, await planned(job, stopping()));
      expectTruthful(tiny, await planned({ ...job, algorithm: "paper-ilp" }, stopping()));
    }
  });

  test.each(["exact", "paper-ilp"] as const)("%s keeps installed trees that are the best", async (algorithm) => {
    for (const tiny of quarter) {
      const { trees } = tiny.results[0];
      const plans = await planned(jobOf(tiny.scenario, algorithm, trees));
      expectProven(tiny, plans);
      expect(
        plans.map(({ links }) => new Set(links)),
        `seed ${tiny.seed}`,
      ).toEqual(trees.map((links) => new Set(links)));
    }
  });
}
