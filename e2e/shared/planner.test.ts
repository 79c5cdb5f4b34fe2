import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { plan } from "../../index.js";
import { packagePath } from "../../shared/package.js";

const shared = (...path) => packagePath("..", "shared", ...path);
const read = (...path) => JSON.parse(readFileSync(shared("scenarios", ...path), "utf8"));
const { network, problems } = await import(pathToFileURL(shared("tools", "check-plan.mjs")).href);

/** Plans every scenario of a folder, and has the outside checker accept each plan. */
async function planAll(folder, options) {
  const results = [];
  for (const [name, { best }] of Object.entries(read(folder, "reference.json"))) {
    const scenario = read(folder, `${name}.json`);
    const [result] = (await plan(scenario, options)).sessions;
    expect(problems(network(scenario), scenario.sessions[0], result), name).toEqual([]);
    expect(result.lowerBound, name).toBeLessThanOrEqual(best);
    results.push({ name, best, damage: result.damage, optimal: result.optimal });
  }
  return results;
}

test("greedy is valid everywhere, and within 15% of the reference on the grids", async () => {
  await planAll("meshes", { algorithm: "greedy" });
  await planAll("large", { algorithm: "greedy" });
  const total = (await planAll("grids", { algorithm: "greedy" })).reduce((sum, { damage }) => sum + damage, 0);
  expect(Math.abs(total / 256 - 1)).toBeLessThanOrEqual(0.15);
});

test("fast is never worse than greedy, and optimal on at least 47 grids", async () => {
  const greedy = await planAll("grids", { algorithm: "greedy" });
  const fast = await planAll("grids", {});
  expect(fast.filter(({ damage }, i) => damage > greedy[i].damage)).toEqual([]);
  expect(fast.filter(({ damage, best }) => damage === best).length).toBeGreaterThanOrEqual(47);
});

test.each(["grids", "meshes"])("exact proves all the %s", async (folder) => {
  const results = await planAll(folder, { algorithm: "exact", timeLimitSeconds: 30 });
  expect(results.filter(({ damage, best, optimal }) => damage !== best || !optimal)).toEqual([]);
});

test("fast matches the best known damage on the large fields, on its default budget", async () => {
  expect((await planAll("large", {})).filter(({ damage, best }) => damage > best)).toEqual([]);
});

test("paper-ilp gives a valid plan when time runs out", async () => {
  expect(await planAll("meshes", { algorithm: "paper-ilp", timeLimitSeconds: 1 })).toHaveLength(3);
});
