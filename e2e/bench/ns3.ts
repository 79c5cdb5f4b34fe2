// Usage: npm run bench -- ns3 [SCENARIO...]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, dirname, extname, join } from "node:path";
import { plan, readScenario, type Scenario, type SessionPlan } from "../../index.js";
import { InputError, RunError } from "../../shared/errors.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { printHead, printRow } from "./compare/builds.js";
import { withoutLimits } from "./without-limits.js";

const SOURCE = join(dirname(createRequire(import.meta.url).resolve("#package")), "e2e", "bench", "ns3-stream.cc");
const LIBRARIES = ["core", "network", "mobility", "propagation", "wifi", "applications"];
const HOW_TO_INSTALL = "On Debian 12: apt-get install g++ libns3-dev libgsl-dev libsqlite3-dev";
/** 200 packets of 1,200 bytes a second, for sessions that state no rate. */
const RATE_KBPS = 1920;
const GRID = { channels: 6, free: 0.8, primaryUsers: 30, radios: 3, capacityKbps: 5000, rateKbps: RATE_KBPS };
const SEEDS = [1, 2, 3, 4, 5, 6];

interface Tally {
  readonly damage: number;
  readonly due: number;
  readonly arrived: number;
  /** The mean over the packets that arrived. */
  readonly delayMs: number;
}

async function scenariosOf(files: readonly string[]): Promise<[name: string, scenario: Scenario][]> {
  if (files.length === 0) return SEEDS.map((seed) => [`Grid ${seed}`, generateGrid({ ...GRID, seed })]);
  const scenarios: [string, Scenario][] = [];
  for (const file of files) {
    const scenario = await readScenario(file);
    const unplaced = scenario.nodes.find(({ x }) => x === undefined);
    if (unplaced) throw new InputError(`${file}: node ${unplaced.id} has no x and y. ns-3 needs them, in metres.`);
    if (scenario.sessions.length === 0) throw new InputError(`${file} has no sessions. Add one to simulate.`);
    scenarios.push([basename(file, extname(file)), scenario]);
  }
  return scenarios;
}

function compile(program: string): void {
  const flags = ["-std=c++17", "-O1", SOURCE, "-o", program, ...LIBRARIES.map((name) => `-lns3-${name}`)];
  const { error, status, stderr } = spawnSync("g++", flags, { encoding: "utf8" });
  if (status === 0) return;
  const cause = error ? `g++ could not be run (${error.message}).` : stderr.trim().split("\n").slice(0, 5).join("\n");
  throw new RunError(`${cause}\nThis benchmark needs g++ and ns-3 3.37. ${HOW_TO_INSTALL}`);
}

/** The input of ns3-stream.cc. A receiver that the plan leaves out is listed too, so its packets count as lost. */
function linesOf({ nodes, sessions }: Scenario, plans: readonly SessionPlan[]): string[] {
  const index = new Map(nodes.map(({ id }, i) => [id, i]));
  return [
    ...nodes.map(({ x, y }) => `node ${x} ${y}`),
    ...sessions.flatMap(({ source, receivers, rateKbps }, i) => [
      `session ${index.get(source)} ${rateKbps || RATE_KBPS}`,
      ...plans[i].links.map(({ from, to, channel }) => `link ${i} ${index.get(from)} ${index.get(to)} ${channel}`),
      ...receivers.map((id) => `receiver ${i} ${index.get(id)}`),
    ]),
  ];
}

function simulate(program: string, scenario: Scenario, plans: readonly SessionPlan[]): Tally {
  const input = linesOf(scenario, plans).join("\n");
  const { error, status, signal, stdout, stderr } = spawnSync(program, { input, encoding: "utf8" });
  if (status !== 0) throw new RunError(`ns-3 failed (${error?.message ?? signal ?? `status ${status}`}). ${stderr}`);
  const [due, arrived, delayMs] = stdout.split(" ").map(Number);
  return { damage: plans.reduce((sum, { damage }) => sum + damage, 0), due, arrived, delayMs };
}

function totalOf(tallies: readonly Tally[]): Tally {
  const sum = (of: (tally: Tally) => number): number => tallies.reduce((total, tally) => total + of(tally), 0);
  const arrived = sum((tally) => tally.arrived);
  const delayMs = sum((tally) => tally.arrived * tally.delayMs) / arrived;
  return { damage: sum((tally) => tally.damage), due: sum((tally) => tally.due), arrived, delayMs };
}

function cellsOf({ damage, due, arrived, delayMs }: Tally): (string | number)[] {
  // Rounded down, so that 100% means that nothing was lost.
  const share = due > 0 ? `${(Math.floor((1000 * arrived) / due) / 10).toFixed(1)}%` : "–";
  return [damage, share, arrived > 0 ? `${delayMs.toFixed(0)} ms` : "–"];
}

export async function run(files: string[]): Promise<void> {
  const scenarios = await scenariosOf(files);
  const folder = mkdtempSync(join(tmpdir(), "immucast-ns3-"));
  try {
    const program = join(folder, "stream");
    compile(program);
    printHead("Scenario", "No limits: damage", "Delivered", "Delay", "Limits: damage", "Delivered", "Delay");
    const [unlimited, limited]: Tally[][] = [[], []];
    for (const [name, scenario] of scenarios) {
      const before = simulate(program, scenario, (await plan(withoutLimits(scenario))).sessions);
      const after = simulate(program, scenario, (await plan(scenario)).sessions);
      printRow(name, ...cellsOf(before), ...cellsOf(after));
      unlimited.push(before);
      limited.push(after);
    }
    printRow("All", ...cellsOf(totalOf(unlimited)), ...cellsOf(totalOf(limited)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
