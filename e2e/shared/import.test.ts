import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../shared/package.js";
import { run, saved, startUp } from "../fixtures/processes.fixture.js";

const shared = (path) => packagePath("..", "shared", path);

test.each([
  ["netjson_ninux_roma.json", 147],
  ["meshviewer_leipzig.json", 208],
  ["meshviewer_kbu.json", 279],
  ["grenoble.k7.gz", 50],
])("%s imports with %d nodes, passes check and converges", async (file, nodes) => {
  const imported = await run([
    "import",
    shared(`data/topology/${file}`),
    "--primary-users",
    20,
    "--receivers",
    10,
    "--json",
  ]);
  const scenario = saved(imported.stdout);
  expect(JSON.parse((await run(["check", scenario, "--json"])).stdout)).toMatchObject({ valid: true, nodes });

  const { api } = await startUp([scenario]);
  const sessions = await api.settled(([main]) => main?.state === "converged");
  expect((await api.nodes()).filter(({ online }) => online)).toHaveLength(nodes);
  const input = JSON.stringify({ sessions });
  expect(
    execFileSync(process.execPath, [shared("tools/check-plan.mjs"), scenario], { input, encoding: "utf8" }),
  ).toContain("main: valid");
});

test("the Grenoble trace gives the links of the reference mesh", async () => {
  const linksIn = (text) =>
    JSON.parse(text)
      .links.map(({ from, to, channels }) => `${[from, to].sort()}: ${channels}`)
      .sort();
  const { stdout } = await run(["import", shared("data/topology/grenoble.k7.gz"), "--json"]);
  expect(linksIn(stdout)).toEqual(linksIn(readFileSync(shared("scenarios/meshes/grenoble.json"), "utf8")));
});

const importInput = (file, ...flags) => run(["import", shared(`inputs/${file}`), "--json", ...flags]);

test.each([
  ["degrees-as-xy.csv", ["--link-range", 250], /look like degrees.*--xy degrees/],
  ["meshviewer-other.json", ["--receivers", 2], /not wifi: 2, which --link-types wifi,other keeps/],
  ["one-way.k7", ["--receivers", 2], /one direction only: 2, which --one-way keeps/],
])("%s with %j is refused with advice that helps", async (file, flags, advice) => {
  expect(await importInput(file, ...flags)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(advice),
  });
});

test.each([
  ["degrees-as-xy.csv", ["--link-range", 250, "--xy", "degrees"], "3 nodes, 0 links"],
  ["site-column.csv", ["--link-range", 250], "2 nodes, 1 link,"],
  ["windows-1252.csv", ["--link-range", 250], "2 nodes, 1 link,"],
  ["meshviewer-other.json", ["--receivers", 2, "--link-types", "wifi,other"], "3 nodes, 2 links"],
  ["one-way.k7", ["--receivers", 2, "--one-way"], /3 nodes, 2 links.*unknown.*channels 11, 12, 13/s],
  ["mixed-collection.json", [], "2 nodes, 1 link,"],
])("%s with %j is read", async (file, flags, told) => {
  expect(await importInput(file, ...flags)).toMatchObject({ status: 0, stderr: expect.stringMatching(told) });
});
