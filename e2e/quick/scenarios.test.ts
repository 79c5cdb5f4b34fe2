import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { afterAll, describe, expect, test } from "vitest";
import { CLI } from "../fixtures/processes.fixture.js";

const cwd = mkdtempSync(join(tmpdir(), "immucast-"));
afterAll(() => rmSync(cwd, { recursive: true }));

function immucast(line, input = "", nodeFlags = []) {
  return spawnSync(process.execPath, [...nodeFlags, CLI, ...line.split(" ")], { cwd, input, encoding: "utf8" });
}

const written = (path) => readFileSync(join(cwd, path), "utf8");

test("a generated grid passes check, from a pipe or a file", () => {
  const piped = immucast("check -", immucast("generate grid --size 3 --primary-users 2 --seed 9").stdout);
  expect(piped.stdout).toBe("standard input is valid: 9 nodes, 12 links, 4 channels, 2 primary users, 1 session.\n");
  immucast("generate grid --sessions 2 -o grid.json");
  expect(JSON.parse(written("grid.json")).sessions).toHaveLength(2);
  expect(JSON.parse(immucast("check grid.json --json").stdout)).toMatchObject({ valid: true, nodes: 49, warnings: [] });
});

test("check lists problems with status 2 and no stack trace", () => {
  writeFileSync(join(cwd, "bad.yaml"), "channels: [1]\nnodes:\n  - {id: a, chanels: [1]}\n");
  const { status, stdout, stderr } = immucast("check bad.yaml --json");
  const message = 'nodes[0]: unknown key "chanels". Did you mean "channels"?';
  expect([status, stderr]).toEqual([2, `immucast: bad.yaml has 1 problem:\nbad.yaml:3: ${message}\n`]);
  expect(JSON.parse(stdout)).toEqual({ valid: false, problems: [{ line: 3, message }] });
});

test("YAML that would exhaust the heap is refused with a cure", () => {
  const { status, stderr } = immucast("check -", `nodes: [${"{id: a}, ".repeat(100_000)}]`, [
    "--max-old-space-size=64",
  ]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Write its long lists with "- "')]);
});

test("an import can be planned, and counts what it dropped on standard error", () => {
  const imported = immucast(
    "import - --link-range 10 --channels 21-23,30 --source a --json",
    gzipSync("id,x,y,note\na,0,0,\nb,10,0,\n"),
  );
  expect(JSON.parse(imported.stdout).channels).toEqual([21, 22, 23, 30]);
  expect(imported.stderr).toContain("other columns: 1");
  expect(JSON.parse(immucast("plan - --json", imported.stdout).stdout).sessions[0].links).toMatchObject([
    { from: "a", to: "b" },
  ]);
});

test("check refuses more sessions than a network can run, and accepts as many", () => {
  const sessions = Array.from({ length: 10_001 }, (_, i) => ({ id: `s${i}`, source: "a", receivers: ["b"] }));
  const scenario = { channels: [1], nodes: [{ id: "a" }, { id: "b" }], links: [["a", "b"]], sessions };
  const over = immucast("check - --json", JSON.stringify(scenario));
  expect(over.status).toBe(2);
  expect(JSON.parse(over.stdout)).toEqual({
    valid: false,
    problems: [{ message: expect.stringContaining("10,001 sessions are more than the limit of 10,000") }],
  });
  expect(immucast("check -", JSON.stringify({ ...scenario, sessions: sessions.slice(1) })).status).toBe(0);
});

describe("experiment", () => {
  const SMALL = "experiment --figures 5,9 --runs 2 --size 5 --ranges 100,150 --time-limit 0";

  test("writes each figure, from networks that generate makes again", () => {
    const results = JSON.parse(immucast(`${SMALL} --jobs 2 -o two --json`).stdout);
    expect(results).toMatchObject({
      complete: true,
      figures: [
        { figure: 5, networks: 4 },
        { figure: 9, networks: 16 },
      ],
    });
    const files = ["figure-5.csv", "figure-5.svg", "figure-9.csv", "figure-9.svg", "results.json", "trials.csv"];
    expect(readdirSync(join(cwd, "two")).sort()).toEqual(files);
    expect(written("two/figure-5.svg")).toMatch(/fewest hops.*G-MTMI.*fast.*optimum/s);
    expect(written("two/figure-9.svg")).not.toContain("NaN");

    const rows = parse(written("two/trials.csv"), { columns: true, cast: true });
    for (const { greedy, fast, exact, ceiling } of rows) {
      expect([greedy, fast, exact, ceiling].toSorted((a, b) => a - b)).toEqual([greedy, fast, exact, ceiling]);
    }
    const row = rows.at(-1);
    const flags = ["seed", "size", "free", "channels", "primary_users", "range", "receivers"].map(
      (key) => `--${key.replace("_", "-")} ${row[key]}`,
    );
    const again = immucast("plan - --algorithm greedy --json", immucast(`generate grid ${flags.join(" ")}`).stdout);
    expect(JSON.parse(again.stdout).sessions[0].immunity).toBeCloseTo(row.greedy, 3);

    expect(immucast(`${SMALL} --jobs 1 -o one`).stdout).toContain("Of 20 networks");
    const searched = (folder) =>
      parse(written(`${folder}/trials.csv`), { columns: true }).map(({ seed, fast }) => [seed, fast]);
    expect(searched("one")).toEqual(searched("two"));
  });

  test("sets damage against links, with the figures that plan gives for the same networks", () => {
    const { stdout } = immucast("experiment --figures 10 --runs 1 --size 5 --ranges 200 --jobs 1 -o ten");
    expect(stdout).toMatch(/^Figure 10, over 4 networks\n.*two G-MTMI trees +protection\n +links/);
    expect(written("ten/figure-10.svg")).toMatch(/fewest hops.*G-MTMI.*fast.*two G-MTMI trees.*protection/s);
    expect(written("ten/figure-10.svg")).not.toContain("NaN");
    const rows = parse(written("ten/protection-trials.csv"), { columns: true, cast: true });
    for (const row of rows) {
      expect(row.two_trees_links).toBeGreaterThan(row.greedy_links);
      const damages = [row.unavoidable, row.protected_damage, row.two_trees_damage, row.greedy_damage];
      expect(damages.toSorted((a, b) => a - b)).toEqual(damages);
    }
    const { points } = JSON.parse(written("ten/results.json")).protection;
    expect(points.at(-1).links.mean).toBe(rows.reduce((sum, row) => sum + row.protected_links, 0) / 4);

    const [{ seed, receivers, protected_links, protected_damage }] = rows;
    const flags = `--seed ${seed} --size 5 --primary-users 20 --range 200 --receivers ${receivers} --protect primary-users`;
    const [plan] = JSON.parse(immucast("plan - --json", immucast(`generate grid ${flags}`).stdout).stdout).sessions;
    expect([plan.links.length + plan.backupLinks.length, plan.damage]).toEqual([protected_links, protected_damage]);
  });

  test("keeps what it has when it is interrupted", async () => {
    const args = "experiment --figures 5 --runs 300 --ranges 100 --time-limit 0 --jobs 1 -o cut".split(" ");
    const child = spawn(process.execPath, [CLI, ...args], { cwd });
    child.stderr.once("data", () => child.kill("SIGINT"));
    expect((await once(child, "exit"))[0]).toBe(1);
    const { complete, figures } = JSON.parse(written("cut/results.json"));
    expect(complete).toBe(false);
    expect(figures[0].networks).toBeGreaterThanOrEqual(30);
  });

  test("refuses a folder that it cannot write to before it starts", () => {
    writeFileSync(join(cwd, "taken"), "");
    expect(immucast("experiment -o taken")).toMatchObject({
      status: 2,
      stderr: "immucast: Cannot write to taken: it is a file. Name a folder.\n",
    });
  });
});
