import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { plan } from "../../index.js";
import { packagePath } from "../../shared/package.js";

const shared = (...path) => packagePath("..", "shared", ...path);
const read = (...path) => JSON.parse(readFileSync(shared("scenarios", ...path), "utf8"));
const { jointProblems, network, problems } = await import(pathToFileURL(shared("tools", "check-plan.mjs")).href);

const total = (results, key) => results.reduce((sum, result) => sum + result[key], 0);

/** Plans every scenario of a folder, and has the outside checker accept each plan. */
async function planAll(folder, options) {
  const results = [];
  for (const [name, { best }] of Object.entries(read(folder, "reference.json"))) {
    const scenario = read(folder, `${name}.json`);
    const [result] = (await plan(scenario, options)).sessions;
    expect(problems(network(scenario), scenario.sessions[0], result), name).toEqual([]);
    expect(result.lowerBound, name).toBeLessThanOrEqual(best);
    results.push({ name, best, damage: result.damage, totalLoad: result.totalLoad, optimal: result.optimal });
  }
  return results;
}

test("greedy is valid everywhere, and within 15% of the reference on the grids", async () => {
  await planAll("meshes", { algorithm: "greedy" });
  await planAll("large", { algorithm: "greedy" });
  const damage = total(await planAll("grids", { algorithm: "greedy" }), "damage");
  expect(Math.abs(damage / 256 - 1)).toBeLessThanOrEqual(0.15);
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

test("polishing keeps the grids' damage at 170, with a total load of at most 1,800", async () => {
  const results = await planAll("grids", {});
  expect(total(results, "damage")).toBe(170);
  expect(total(results, "totalLoad")).toBeLessThanOrEqual(1800);
});

test.each(["large-256", "large-1024"])("on %s the total load is at most 60%% of G-MTMI's", async (name) => {
  const scenario = read("large", `${name}.json`);
  const [greedy, fast] = await Promise.all(["greedy", "fast"].map((algorithm) => plan(scenario, { algorithm })));
  expect(fast.sessions[0].totalLoad).toBeLessThanOrEqual(0.6 * greedy.sessions[0].totalLoad);
});

/** Plans the scenarios with limits, and has the outside checker accept each one's plans together. */
async function planLimited(options, only = /./) {
  const results = [];
  for (const name of Object.keys(read("limits", "reference.json")).filter((name) => only.test(name))) {
    const scenario = read("limits", `${name}.json`);
    const net = network(scenario);
    const pairs = (await plan(scenario, options)).sessions.map((result, i) => [scenario.sessions[i], result]);
    expect([...pairs.flatMap((pair) => problems(net, ...pair)), ...jointProblems(net, pairs)], name).toEqual([]);
    results.push(...pairs.map(([, result]) => result));
  }
  return results;
}

test("fast serves every receiver within the limits, with no more damage than the best known", async () => {
  const results = await planLimited({});
  expect(results.flatMap(({ unserved }) => unserved)).toEqual([]);
  expect(total(results, "damage")).toBeLessThanOrEqual(182);
});

test.each(["shortest", "greedy"])("%s keeps to the limits", async (algorithm) => {
  expect(await planLimited({ algorithm })).toHaveLength(50);
});

test.each(["exact", "paper-ilp"])("%s keeps to the limits when time runs out", async (algorithm) => {
  expect(await planLimited({ algorithm, timeLimitSeconds: 1 }, /-0$|large|grenoble/)).toHaveLength(7);
});
