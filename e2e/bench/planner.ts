import { loadavg } from "node:os";
import { parseArgs } from "node:util";
import { buildGraph } from "../../controller/planner/graph/graph.js";
import { networkOf } from "../../controller/planner/graph/network.js";
import { receiverPaths } from "../../controller/planner/limits/usage.js";
import { NO_LIMITS } from "../../controller/planner/model.js";
import { loadAlgorithm } from "../../controller/planner/solve.js";
import { type Algorithm, plan, type SessionPlan } from "../../index.js";
import { InputError, messageOf } from "../../shared/errors.js";
import { packagePath } from "../../shared/package.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { type Case, gridOptions, ms, quantile, row, scenariosIn, sum } from "./planner-cases.js";
import { type ColdPlan, generateField, inNewProcess, planCold } from "./planner-process.js";

const USAGE = `Usage: npm run bench -- planner [FOLDER] [--only trees,first,ilp,limit,polish,scale] [--grids N] [--seed N] [--ilp N]
  --grids  how many grids to generate when there is no folder (default 480)
  --ilp    on how many of the scenarios to run paper-ilp, at up to 10 s each (default 12)`;

const geometricMean = (values: readonly number[]): number => Math.exp(sum(values.map(Math.log)) / values.length);

function grid(index: number, seed: number): Case {
  return { name: `grid ${seed + index}`, scenario: generateGrid(gridOptions(index, seed)) };
}

function field(size: number, receivers: number, seed: number): Case {
  return { name: `${size ** 2} nodes`, scenario: generateField(size, receivers, seed) };
}

async function casesIn(folder: string): Promise<Case[]> {
  const cases = await scenariosIn(folder, USAGE);
  return cases.flatMap(({ name, scenario }) =>
    scenario.sessions.map((session) => ({ name, scenario: { ...scenario, sessions: [session] } })),
  );
}

async function warm(cases: readonly Case[], algorithm: Algorithm, timeLimitSeconds?: number): Promise<SessionPlan[]> {
  const plans: SessionPlan[] = [];
  for (const { scenario } of cases) plans.push((await plan(scenario, { algorithm, timeLimitSeconds })).sessions[0]);
  return plans;
}

function cold({ scenario }: Case, ...flags: string[]): Promise<ColdPlan> {
  return planCold(packagePath(), scenario, flags);
}

async function trees(cases: readonly Case[]): Promise<void> {
  const exact = await warm(cases, "exact", 30);
  row(
    `${cases.length} sessions`,
    "total damage",
    "best known",
    "proven",
    "total load",
    "total hops",
    "median",
    "95th",
    "slowest",
  );
  for (const algorithm of ["shortest", "greedy", "fast", "exact"] as const) {
    const plans = algorithm === "exact" ? exact : await warm(cases, algorithm);
    const times = plans.map(({ solveMs }) => solveMs);
    const hops = plans.flatMap(({ links }, i) =>
      receiverPaths(NO_LIMITS, { session: cases[i].scenario.sessions[0], links }),
    );
    row(
      algorithm,
      sum(plans.map(({ damage }) => damage)),
      plans.filter(({ damage }, i) => damage <= exact[i].damage).length,
      plans.filter(({ optimal }) => optimal).length,
      sum(plans.map(({ totalLoad }) => totalLoad)),
      sum(hops.map((path) => path.hops)),
      ...[0.5, 0.95, 1].map((share) => ms(quantile(times, share))),
    );
  }
}

async function ilp(cases: readonly Case[]): Promise<void> {
  const times = { paper: [] as number[], warm: [] as number[], cold: [] as number[] };
  let proven = 0;
  // Case by case, so that a change in the machine's load falls on all three alike.
  for (const one of cases) {
    const paper = await cold(one, "--algorithm", "paper-ilp", "--time-limit", "10");
    if (paper.optimal) proven++;
    times.paper.push(Math.min(paper.solveMs, 10_000));
    times.warm.push((await warm([one], "exact", 30))[0].solveMs);
    times.cold.push((await cold(one, "--algorithm", "exact", "--time-limit", "30")).solveMs);
  }
  const paper = geometricMean(times.paper);
  row(`${cases.length} sessions`, "geom. mean", "times faster");
  row("paper-ilp, 10 s cap", ms(paper), "", `${proven} proven`);
  for (const kind of ["warm", "cold"] as const) {
    row(`exact, ${kind}`, ms(geometricMean(times[kind])), (paper / geometricMean(times[kind])).toFixed(0));
  }
}

async function limit(cases: readonly Case[]): Promise<void> {
  row("--time-limit 2, cold", "greedy", "fast", "bound", "time");
  for (const one of cases) {
    const { damage, lowerBound, solveMs } = await cold(one, "--time-limit", "2");
    row(one.name, (await warm([one], "greedy"))[0].damage, damage, lowerBound, ms(solveMs));
  }
}

/** When the planner first offers a tree of the final damage. It runs in this thread, where no offer is held back. */
async function firstOptimal(cases: readonly Case[]): Promise<void> {
  const solve = await loadAlgorithm("fast");
  const timeOf = ({ scenario }: Case): number => {
    const started = performance.now();
    const offers: { at: number; damage: number }[] = [];
    const job = { graph: buildGraph(networkOf(scenario)), session: scenario.sessions[0], algorithm: "fast" as const };
    const improved = (best: () => SessionPlan): void =>
      void offers.push({ at: performance.now(), damage: best().damage });
    const { damage } = solve(job, { shouldStop: () => false, improved });
    return (offers.find((offer) => offer.damage === damage)?.at ?? performance.now()) - started;
  };
  cases.forEach(timeOf);
  const times = cases.map(timeOf);
  row(`${cases.length} sessions`, "median", "95th", "slowest");
  row("best damage offered", ...[0.5, 0.95, 1].map((share) => ms(quantile(times, share))));
}

async function polish(cases: readonly Case[]): Promise<void> {
  row("--time-limit 5, cold", "damage", "total load", "of greedy", "share", "time");
  for (const one of cases) {
    const { damage, totalLoad, solveMs } = await cold(one, "--time-limit", "5");
    const [greedy] = await warm([one], "greedy");
    row(
      one.name,
      damage,
      totalLoad,
      greedy.totalLoad,
      `${Math.round((100 * totalLoad) / greedy.totalLoad)}%`,
      ms(solveMs),
    );
  }
}

async function scale(cases: readonly Case[]): Promise<void> {
  const program = packagePath("dist", "e2e", "bench", "planner-naive.js");
  row("cold", "greedy", "peak", "naive", "times faster", "fast", "peak", "damages");
  for (const one of cases) {
    // The naive version needs minutes on the largest networks.
    const isHuge = one.scenario.nodes.length > 20_000;
    const runs = { greedy: [] as ColdPlan[], naive: [] as number[] };
    for (let run = 0; run < (isHuge ? 1 : 5); run++) {
      runs.greedy.push(await cold(one, "--algorithm", "greedy"));
      if (!isHuge) runs.naive.push(Number((await inNewProcess(one.scenario, (file) => [program, file]))[0]));
    }
    const greedyMs = quantile(
      runs.greedy.map(({ solveMs }) => solveMs),
      0.5,
    );
    const naiveMs = quantile(runs.naive, 0.5);
    const fast = await cold(one);
    row(
      one.name,
      ms(greedyMs),
      `${runs.greedy[0].peakMb.toFixed(0)} MB`,
      ...(isHuge ? ["", ""] : [ms(naiveMs), (naiveMs / greedyMs).toFixed(1)]),
      ms(fast.solveMs),
      `${fast.peakMb.toFixed(0)} MB`,
      `${runs.greedy[0].damage}, ${fast.damage}`,
    );
  }
}

function settingsOf(args: string[]): { folder?: string; only?: string[]; grids: number; seed: number; ilp: number } {
  const text = { type: "string" } as const;
  try {
    const options = { only: text, grids: text, seed: text, ilp: text };
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const [grids, seed, ilp] = [values.grids ?? 480, values.seed ?? 1, values.ilp ?? 12].map(Number);
    if (![grids, seed, ilp].every((n) => Number.isInteger(n) && n > 0)) throw new Error("Give whole numbers above 0.");
    return { folder: positionals[0], only: values.only?.split(","), grids, seed, ilp };
  } catch (error) {
    throw new InputError(`${messageOf(error)}\n${USAGE}`);
  }
}

export async function run(args: string[]): Promise<void> {
  const { folder, only, grids, seed, ilp: ilpCount } = settingsOf(args);
  const given = folder === undefined ? undefined : await casesIn(folder);
  const cases = given ?? Array.from({ length: grids }, (_, i) => grid(i, seed));
  const sampled = Math.min(ilpCount, cases.length);
  const parts: Record<string, () => Promise<void>> = {
    trees: () => trees(cases),
    first: () => firstOptimal(cases),
    // The added i keeps the sample from falling in step with the mixes.
    ilp: () =>
      ilp(
        Array.from({ length: sampled }, (_, i) => {
          const stride = Math.floor(cases.length / sampled);
          return cases[i * stride + (i % stride)];
        }),
      ),
    limit: () => limit(given ?? [field(16, 60, seed), field(32, 150, seed), field(100, 500, seed)]),
    polish: () => polish(given ?? [field(16, 60, seed), field(32, 150, seed), field(100, 500, seed)]),
    scale: () => scale(given ?? [field(32, 50, seed), field(100, 500, seed), field(316, 5000, seed)]),
  };
  const isLarge = cases.some(({ scenario }) => scenario.nodes.length > 200);
  const names =
    only ?? (!given ? Object.keys(parts) : isLarge ? ["limit", "polish", "scale"] : ["trees", "first", "ilp"]);
  if (!names.every((name) => Object.hasOwn(parts, name))) throw new InputError(USAGE);

  await warm(
    Array.from({ length: 96 }, (_, i) => grid(i, 1_000_000)),
    "fast",
  );
  for (const name of names) {
    console.log(`\n## ${name} (load average ${loadavg()[0].toFixed(1)})`);
    await parts[name]();
  }
}
