// The package as users get it, outside the checkout. It needs git, and the npm registry or a warm cache.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { packagePath, VERSION } from "../../shared/package.js";
import { Api } from "../fixtures/api.fixture.js";

const folder = mkdtempSync(join(tmpdir(), "immucast-package-"));
const source = join(folder, "source");
const outer = /^(IMMUCAST_|npm_(lifecycle|package|command|config_(local_)?prefix))/;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name))),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
};
let packed;

async function output(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

function newProject(name) {
  mkdirSync(join(folder, name));
  writeFileSync(join(folder, name, "package.json"), '{"private": true, "type": "module"}');
  return join(folder, name);
}

/** A repository of the files that a commit of this checkout would hold, packed with nothing installed. */
beforeAll(async () => {
  const files = await output(packagePath(), "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0")) {
    if (file !== "" && existsSync(packagePath(file))) cpSync(packagePath(file), join(source, file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await output(source, "git", "init", "--quiet");
  await output(source, "git", "add", ".");
  await output(source, "git", ...identity, "commit", "--quiet", "--no-verify", "-m", "Snapshot");
  for (const stale of ["dist/cli/commands/removed.js", "dist/removed/old.d.ts"]) {
    cpSync(packagePath("LICENSE"), join(source, stale));
  }
  [packed] = Object.values(JSON.parse(await output(source, "npm", "pack", "--json", "--pack-destination", folder)));
}, 900_000);

afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function expectToWork(immucast) {
  expect(await output(folder, immucast, "--version")).toBe(`${VERSION}\n`);
  // Help loads every command, and so finds a dependency that is declared only for development.
  expect(await output(folder, immucast, "--help")).toContain("compose");
  await output(folder, immucast, "generate", "grid", "--size", "3", "--receivers", "3", "-o", "grid.yaml");
  for (const algorithm of ["exact", "paper-ilp"]) {
    const plan = JSON.parse(await output(folder, immucast, "plan", "grid.yaml", "--algorithm", algorithm, "--json"));
    expect(plan.sessions[0].optimal).toBe(true);
  }

  const args = ["up", "--json", "--http-port", "0", "--processes", "1", "--log-level", "error"];
  const up = spawn(immucast, args, { cwd: folder, env, stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => up.kill());
  const exited = once(up, "exit");
  const [line] = await Promise.race([once(createInterface(up.stdout), "line"), exited]);
  const { http } = JSON.parse(line);
  await new Api(http).settled(([main]) => main.optimal && main.links.length > 0);
  expect(await (await fetch(http)).text()).toMatch(/<!doctype html>/i);
  up.kill();
  expect(await exited).toEqual([0, null]);
}

test("the tarball holds what users need, and nothing else", () => {
  const paths = packed.files.map(({ path }) => path);
  expect(paths).toEqual(
    expect.arrayContaining([
      "LICENSE",
      "README.md",
      "CHANGELOG.md",
      "deploy/Dockerfile",
      "deploy/compose.yaml",
      "deploy/nats/cluster.conf",
      "deploy/systemd/immucast-agent.service",
      "dist/console/index.html",
      "dist/deploy/testing/index.d.ts",
      "dist/index.d.ts",
      "examples/agent.py",
      "examples/demo.yaml",
      "proto/immucast/v1/control.proto",
    ]),
  );
  const expected = /^(LICENSE|(README|CHANGELOG)\.md|package\.json|(deploy|dist|docs|examples|proto)\/.*)$/;
  const unwanted = /\.(test|fixture)\.|(?<!\.d)\.tsx?$|\.(map|tsbuildinfo)$|e2e\/|removed|\/\./;
  expect(paths.filter((path) => !expected.test(path) || unwanted.test(path))).toEqual([]);
});

test("the lock names no registry", () => {
  expect(readFileSync(packagePath("package-lock.json"), "utf8")).not.toContain('"resolved"');
});

test("installed globally from the tarball, it plans and runs", async () => {
  const prefix = join(folder, "global");
  await output(folder, "npm", "install", "--global", "--engine-strict", "--prefix", prefix, `./${packed.filename}`);
  await expectToWork(join(prefix, "bin", "immucast"));
  expect(existsSync(join(prefix, "lib", "node_modules", "immucast", "node_modules", "testcontainers"))).toBe(false);
});

test("installed from a git URL, it plans and runs, and its library has types", async () => {
  const project = newProject("from-git");
  await output(project, "npm", "install", `git+file://${source}`);
  const immucast = join(project, "node_modules", ".bin", "immucast");
  await expectToWork(immucast);

  const program = `import { plan, readScenario } from "immucast";
    import type { ContainerNetwork } from "immucast/testing";
    export const urlOf = (network: ContainerNetwork): string => network.url;
    const damage: number = (await plan(await readScenario("../grid.yaml"))).sessions[0].damage;
    console.log(typeof damage);`;
  writeFileSync(join(project, "use.ts"), program);
  const types = ["--types", "node", "--typeRoots", packagePath("node_modules", "@types")];
  const tsc = packagePath("node_modules", "typescript", "bin", "tsc");
  await output(project, process.execPath, tsc, "--strict", "--module", "nodenext", ...types, "use.ts");
  expect(await output(project, process.execPath, "use.js")).toBe("number\n");

  // Here the dependencies lie beside the package, and the image needs them inside it.
  await output(folder, immucast, "image", "--context", "context");
  expect(await output(folder, join(folder, "context", "dist", "cli", "main.js"), "plan", "grid.yaml")).toContain(
    "main",
  );
}, 900_000);
