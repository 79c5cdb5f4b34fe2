// Planning in a new process, and the fields that the planner's benchmarks plan.
import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Scenario, SessionPlan } from "../../index.js";
import { generateGrid } from "../../shared/scenario/grid.js";

const REPORT_PEAK = "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

export interface ColdPlan extends SessionPlan {
  readonly peakMb: number;
}

export function generateField(size: number, receivers: number, seed: number): Scenario {
  return generateGrid({ size, receivers, seed, range: 300, primaryUsers: Math.round(0.3 * size ** 2) });
}

/** Runs Node on arguments that name a file with the scenario. */
export async function inNewProcess(
  scenario: Scenario,
  args: (file: string) => string[],
): Promise<[out: string, mb: number]> {
  const folder = await mkdtemp(join(tmpdir(), "immucast-planner-"));
  try {
    const file = join(folder, "scenario.json");
    await writeFile(file, JSON.stringify(scenario));
    const all = ["--import", REPORT_PEAK, ...args(file)];
    const { stdout, stderr } = await promisify(execFile)(process.execPath, all, { maxBuffer: 2 ** 28 });
    // Warnings come before the peak, which is the last line.
    return [stdout, (Number(stderr.trimEnd().split("\n").at(-1)) * 1024) / 1e6];
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The first session's plan from `immucast plan`, run from the build in the folder `root`. */
export async function planCold(root: string, scenario: Scenario, flags: readonly string[]): Promise<ColdPlan> {
  const cli = join(root, "dist", "cli", "main.js");
  const [output, peakMb] = await inNewProcess(scenario, (file) => [cli, "plan", file, "--json", ...flags]);
  return { ...JSON.parse(output).sessions[0], peakMb };
}
