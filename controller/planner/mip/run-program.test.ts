import { expect, test } from "vitest";
import { interruptibly, loadHighs, TIME_LIMIT_SECONDS } from "../../../shared/highs.js";
import { seededRandom } from "../../../shared/random.js";
import { Program, type Term } from "./program.js";
import { runProgram } from "./run-program.js";

function packing(kind: "integer" | "continuous", size: number): Program {
  const random = seededRandom(1);
  const program = new Program();
  program.variables(size, 1, kind, -1);
  for (let row = 0; row < size; row++) {
    const sum = Array.from({ length: 8 }, (): Term => [Math.floor(size * random()), 1 + random()]);
    program.row(sum, 3);
  }
  return program;
}

test("HiGHS stops in the middle of a linear program, and its next run is not disturbed", async () => {
  const highs = await loadHighs();
  const run = (readings: number) =>
    highs.withModel(packing("continuous", 300).data(), (model) => {
      model.options.set({ output_flag: false, presolve: "off", time_limit: TIME_LIMIT_SECONDS });
      const shouldStop = () => readings-- <= 0;
      const { modelStatus } = interruptibly(shouldStop, () => model.run());
      return { modelStatus, iterations: Number(model.info.get("simplex_iteration_count")) };
    });
  const whole = run(Number.POSITIVE_INFINITY);
  expect(whole.modelStatus).toBe(highs.constants.modelStatus.optimal);
  expect(whole.iterations).toBeGreaterThan(200);
  const stopped = run(100);
  expect(stopped.modelStatus).toBe(highs.constants.modelStatus.timeLimit);
  expect(stopped.iterations).toBeGreaterThan(0);
  expect(stopped.iterations).toBeLessThanOrEqual(100);
  expect(run(Number.POSITIVE_INFINITY)).toEqual(whole);
});

test("a budget ends a run at the same solution every time", async () => {
  const highs = await loadHighs();
  const run = () => {
    const solutions: Float64Array[] = [];
    const onSolution = (values: Float64Array) => void solutions.push(values);
    const { status } = runProgram(highs, packing("integer", 80), { budget: 500, shouldStop: () => false, onSolution });
    return { status, solutions };
  };
  const first = run();
  expect(first.status).toBe("undecided");
  expect(first.solutions).not.toEqual([]);
  expect(run()).toEqual(first);
});
