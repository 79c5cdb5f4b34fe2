import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sweep } from "../../agent/radio/sweep/sweep.fixture.js";
import { packagePath } from "../../shared/package.js";
import { run, scratchFolder, start, startBroker, startController } from "../fixtures/processes.fixture.js";

const recording = (name) => packagePath("..", "shared", "data", "spectrum", name);
const input = (name) => packagePath("..", "shared", "inputs", name);

test.each([
  // In all seven sweeps, the bins on both sides of 750 MHz are 13 dB over the floor.
  ["rtl_power_80-1000MHz.csv", [26, 57, 58, 59, 60], [55, 56]],
  // The two bins from 636 to 638 MHz are 12 and 15 dB over the floor.
  ["hackrf_sweep_0-6GHz.csv", [55, 56], [41]],
])("sense finds the occupied channels in %s", async (name, wide, narrow) => {
  const { stdout, stderr } = await run(["sense", recording(name), "--band", "uhf-eu", "--margin", 10, "--json"]);
  const { channels } = JSON.parse(stdout);
  expect(stderr).toMatch(/^warning: Europe gave channels 49 to 60 .* mobile networks.*--band uhf-eu-694 .*\n?$/);
  expect(channels.filter(({ powerDb }) => powerDb !== null)).toHaveLength(40);
  expect(channels.filter(({ occupied, carrier }) => occupied && !carrier).map(({ id }) => id)).toEqual(wide);
  expect(channels.filter(({ occupied, carrier }) => occupied && carrier).map(({ id }) => id)).toEqual(narrow);
});

test("sense has no warning for uhf-eu-694, which ends at channel 48", async () => {
  const file = recording("rtl_power_80-1000MHz.csv");
  const { stdout, stderr } = await run(["sense", file, "--band", "uhf-eu-694", "--json"]);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).channels.map(({ id }) => id)).toEqual(Array.from({ length: 28 }, (_, i) => 21 + i));
});

test("sense reads a two-column scan", async () => {
  const { stdout } = await run(["sense", input("two-columns.csv"), "--band", "uhf-eu", "--floor", -100, "--json"]);
  expect(JSON.parse(stdout).channels.slice(0, 3)).toEqual([
    { id: 21, powerDb: expect.closeTo(-100), occupied: false },
    { id: 22, powerDb: expect.closeTo(-65), occupied: true },
    { id: 23, powerDb: null, occupied: true },
  ]);
});

test.each(["degrees-as-xy.csv", "site-column.csv"])("sense says that %s holds positions", async (name) => {
  const { status, stderr } = await run(["sense", input(name), "--band", "uhf-eu", "--floor", -100]);
  expect(status).toBe(2);
  expect(stderr).toContain("seems to be a table of positions");
});

test("sense finds a wireless microphone", async () => {
  const file = input("microphone.csv");
  const { channels } = JSON.parse((await run(["sense", file, "--band", "uhf-eu", "--json"])).stdout);
  expect(channels.filter(({ powerDb, occupied }) => occupied && powerDb !== null).map(({ id }) => id)).toEqual([24]);
});

test.each([
  ["rtl_power_80-1000MHz.csv", 26, -24],
  ["hackrf_sweep_0-6GHz.csv", 56, -65],
])("replaying %s into a live agent moves its link off channel %i", async (name, occupied, floorDb) => {
  const { url } = await startBroker();
  const { api } = await startController(url);
  const file = join(scratchFolder(), "sweep.csv");
  const args = ["--radio", "sweep", "--sweep-file", file, "--band", "uhf-eu", "--floor", floorDb, "--hold-off", 0];
  const limits = ["--channel", occupied, "--channel", 30, "--neighbor", "a", "--neighbor", "b", "--stale-after", 600];
  const agents = ["a", "b"].map((id) => start(["agent", "--nats", url, "--id", id, ...args, ...limits]));
  for (const agent of agents) await expect.poll(() => agent.stderr).toContain("does not exist yet");
  await api.serving();
  await api.put("/sessions/main", { source: "a", receivers: ["b"] });

  appendFileSync(file, sweep({ 30: 0, [occupied]: floorDb }));
  await api.settled(([main]) => main.links[0]?.channel === occupied);
  appendFileSync(file, readFileSync(recording(name)));
  const [{ links }] = await api.settled(([main]) => main.links[0]?.channel === 30);
  expect(links).toEqual([{ from: "a", to: "b", channel: 30 }]);
});
