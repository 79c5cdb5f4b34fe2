import { execFile } from "node:child_process";
import { mkdtemp, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { SurveyedChannel } from "../../agent/radio/sweep/survey.js";
import { InputError, RunError } from "../../shared/errors.js";
import { packagePath } from "../../shared/package.js";
import { seededRandom } from "../../shared/random.js";

const REPORT_PEAK = "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

/** One sweep of uhf-eu in rows of 5 MHz, with a signal on channel 30. */
function sweepOf(binsPerRow: number): Buffer {
  const random = seededRandom(1);
  const step = 5e6 / binsPerRow;
  let text = "";
  for (let low = 470e6; low < 790e6; low += 5e6) {
    const powers = Array.from({ length: binsPerRow }, (_, bin) => {
      const hz = low + (bin + 0.5) * step;
      return ((hz >= 542e6 && hz < 550e6 ? -40 : -65) + 4 * random()).toFixed(2);
    });
    text += `2025-03-04, 10:00:00, ${low}, ${low + 5e6}, ${step.toFixed(2)}, 20, ${powers.join(", ")}\n`;
  }
  return Buffer.from(text);
}

async function measure(file: string, megabytes: number, binsPerRow: number): Promise<void> {
  const sweep = sweepOf(binsPerRow);
  const block = Buffer.concat(Array(Math.ceil(2 ** 20 / sweep.length)).fill(sweep));
  const handle = await open(file, "w");
  for (let size = 0; size < megabytes * 1e6; size += block.length) await handle.writeFile(block);
  await handle.close();

  const bytes = (await stat(file)).size;
  const startedAt = performance.now();
  const sense = [packagePath("dist", "cli", "main.js"), "sense", file, "--band", "uhf-eu", "--json"];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["--import", REPORT_PEAK, ...sense]);
  const seconds = (performance.now() - startedAt) / 1000;
  const channels: SurveyedChannel[] = JSON.parse(stdout).channels;
  const occupied = channels.flatMap(({ id, occupied }) => (occupied ? [id] : [])).join();
  if (occupied !== "30") throw new RunError(`sense found channels ${occupied} occupied, and not channel 30 alone.`);
  // The last line, after the warning about the band.
  const peakMB = (Number(stderr.trimEnd().split("\n").at(-1)) * 1024) / 1e6;
  console.log(
    `${(bytes / 1e6).toFixed(0)} MB, ${binsPerRow} bins a row: ${seconds.toFixed(1)} s, peak ${peakMB.toFixed(0)} MB`,
  );
}

/** `sweep [MEGABYTES]`: the time and peak resident memory of `sense` on generated sweeps of short and long rows. */
export async function run(args: string[]): Promise<void> {
  const megabytes = Number(args[0] ?? 1000);
  if (!(megabytes > 0)) throw new InputError("Give the size in megabytes, as in `npm run bench -- sweep 1000`.");
  const folder = await mkdtemp(join(tmpdir(), "immucast-sweep-"));
  try {
    for (const binsPerRow of [5, 32_768]) await measure(join(folder, "sweep.csv"), megabytes, binsPerRow);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
