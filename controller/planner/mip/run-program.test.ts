import { expect, test } from "vitest";
import { loadHighs } from "../../../shared/highs.js";
import { seededRandom } from "../../../shared/random.js";
import { Program, type Term } from "./program.js";
import { runProgram } from "./run-program.js";

/** A packing program whose relaxation takes hundreds of simplex iterations. */
function packing(kind: "integer" | "continuous"): Program {
  const random = seededRandom(1);
  const program = new Program();
  program.variables(300, 1, kind, -1);
  for (let row = 0; row < 300; row++) {
    const sum = Array.from({ length: 8 }, (): Term => [Math.floor(300 * random()), 1 + random()]);
    program.row(sum, 3);
  }
  return program;
}

test("a run stops in the middle of a linear program, where HiGHS calls no callback, and the next is not disturbed", async () => {
  const highs = await loadHighs();
  const run = (looks: number) =>
    runProgram(highs, packing("continuous"), { shouldStop: () => looks-- <= 0, onSolution() {} });
  const whole = run(Number.POSITIVE_INFINITY);
  expect(whole.status).toBe("optimal");
  const stopped = run(50);
  expect(stopped.status).toBe("undecided");
  expect(stopped.work).toBeLessThan(whole.work / 2);
  expect(run(Number.POSITIVE_INFINITY)).toEqual(whole);
});

test("a budget ends a run at the same solution every time", async () => {
  const highs = await loadHighs();
  const run = () => {
    const solutions: Float64Array[] = [];
    const onSolution = (values: Float64Array) => void solutions.push(values);
    const { status } = runProgram(highs, packing("integer"), { budget: 2000, shouldStop: () => false, onSolution });
    return { status, solutions };
  };
  const first = run();
  expect(first.status).toBe("undecided");
  expect(first.solutions).not.toEqual([]);
  expect(run()).toEqual(first);
});
