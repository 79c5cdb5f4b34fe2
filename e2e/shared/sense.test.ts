import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

test.each([
  ["rtl_power_80-1000MHz.csv", [26, 57, 58, 59, 60]],
  ["hackrf_sweep_0-6GHz.csv", [55, 56]],
])("sense finds the occupied channels in %s", (name, occupied) => {
  const file = path(`../../../shared/data/spectrum/${name}`);
  const args = [path("../../dist/cli/main.js"), "sense", file, "--band", "uhf-eu", "--margin", "10", "--json"];
  const { channels } = JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
  expect(channels.filter(({ powerDb }) => powerDb !== null)).toHaveLength(40);
  expect(channels.filter((channel) => channel.occupied).map(({ id }) => id)).toEqual(occupied);
});
