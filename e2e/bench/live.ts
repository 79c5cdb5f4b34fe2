import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { buildGraph } from "../../controller/planner/graph/graph.js";
import { networkOf } from "../../controller/planner/graph/network.js";
import { Solver } from "../../controller/solver/solver.js";
import { RunError } from "../../shared/errors.js";
import { type Build, comparisonOf, countOf, printHead, printRow } from "./compare/builds.js";
import type { Repair } from "./compare/http-repair.js";
import { compareFirstRepairs } from "./first-repairs.js";
import { floorOf } from "./floor.js";
import { quantile, scenarioOf, until, withNetwork } from "./network.js";
import { timeRepair } from "./time-repair.js";

const WARM_UP_ROUNDS = 10;

/** On a small grid the controller's own optimiser is done in milliseconds, so a second one is kept busy beside it. */
function keepOptimising(): () => Promise<void> {
  const solver = new Solver({ lowPriority: true });
  const hard = scenarioOf(1024);
  const job = {
    graph: buildGraph(networkOf(hard)),
    session: hard.sessions[0],
    algorithm: "fast",
    timeLimitMs: 1e8,
  } as const;
  let stopped = false;
  const again = (): Promise<void> => (stopped ? Promise.resolve() : solver.solve(job).then(again));
  again().catch((error) => {
    if (!stopped) throw error;
  });
  return () => {
    stopped = true;
    return solver.close();
  };
}

async function measure(agents: number, rounds: number): Promise<string[]> {
  const scenario = scenarioOf(agents);
  const processes = Math.min(8, availableParallelism());
  const repairs = await withNetwork(scenario, { idle: "0", processes: String(processes) }, async (controller, term) => {
    const stopOptimising = keepOptimising();
    const [{ id }] = term.core.view.sessions;
    const found: Repair[] = [];
    try {
      for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
        await until("the tree", () => term.core.isUpToDate && term.core.view.session(id)?.state !== "installing");
        const worst = term.core.view.session(id)?.assessment.worstPrimaryUsers ?? [];
        const user = scenario.primaryUsers.find(({ id }) => id === worst[round % worst.length]);
        if (!user) throw new RunError("no primary user hits the tree, so there is nothing to repair.");
        found.push(await timeRepair(controller, term, user, scenario));
      }
    } finally {
      await stopOptimising();
    }
    return found;
  });
  const floor = (await floorOf(repairs, scenario.nodes.length, processes)).slice(WARM_UP_ROUNDS);
  const counted = repairs.slice(WARM_UP_ROUNDS);
  const times = counted.map(({ ms }) => ms);
  const messages = counted.map(({ reports, assignments }) => scenario.nodes.length + reports + 2 * assignments);
  const figures = [0.5, 0.99].flatMap((share) => {
    const [repair, bare] = [quantile(times, share), quantile(floor, share)];
    return [`${repair.toFixed(1)} ms`, `${bare.toFixed(1)} ms`, (repair / bare).toFixed(1)];
  });
  return [String(quantile(messages, 0.5)), ...figures];
}

/** An earlier release runs its own copy of this benchmark, which times its core in the same way. */
async function measureRelease(build: Build, agents: number, rounds: number): Promise<string[]> {
  const command = [join(build.root, "dist", "e2e", "bench", "main.js"), "live", String(agents), String(rounds)];
  // The cap is for each of the start, the repairs and the floor.
  const ended = await promisify(execFile)(process.execPath, command, { timeout: 3 * build.capMs }).catch(
    () => undefined,
  );
  const row = ended?.stdout.trim().split("\n").at(-1);
  return (
    row
      ?.split("|")
      .slice(3, -1)
      .map((cell) => cell.trim()) ?? ["not finished"]
  );
}

/** `live [AGENTS [ROUNDS]]` */
export async function run(args: string[]): Promise<void> {
  const { builds, positionals } = comparisonOf(args);
  const [agents, rounds = 100] = positionals.map(countOf);
  const sizes = agents ? [agents] : [49, 1024];
  const [current, ...earlier] = builds;
  printHead("Agents", "Build", "Repairs", "Messages", "Median", "Floor", "Ratio", "99th percentile", "Floor", "Ratio");
  for (const size of sizes) {
    const { length } = scenarioOf(size).nodes;
    printRow(length, current.name, rounds, ...(await measure(size, rounds)));
    for (const build of earlier) printRow(length, build.name, rounds, ...(await measureRelease(build, size, rounds)));
  }
  await compareFirstRepairs(builds, sizes);
}
