import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { dependenciesOf } from "./context.js";

/** Lays out packages, each with the names that it depends on, and gives the way to ask for one's tree. */
function installed(packages) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "immucast-test-")));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, names] of Object.entries(packages)) {
    const dependencies = Object.fromEntries(names.map((name) => [name, "*"]));
    mkdirSync(join(root, path), { recursive: true });
    writeFileSync(join(root, path, "package.json"), JSON.stringify({ dependencies, devDependencies: { dev: "*" } }));
  }
  const treeOf = (path) => [...dependenciesOf(join(root, path))].map(([to, from]) => [to, relative(root, from)]);
  return { root, treeOf: (path) => Object.fromEntries(treeOf(path)) };
}

test("hoisted, nested and circular dependencies keep their versions, and nothing else comes along", () => {
  const { treeOf } = installed({
    "node_modules/app": ["@s/a", "x"],
    "node_modules/app/node_modules/x": [],
    "node_modules/@s/a": ["x"],
    "node_modules/x": ["@s/a"],
    "node_modules/dev": [],
  });
  expect(treeOf("node_modules/app")).toEqual({
    "node_modules/@s/a": "node_modules/@s/a",
    "node_modules/x": "node_modules/app/node_modules/x",
    "node_modules/@s/a/node_modules/x": "node_modules/x",
  });
});

test("a linked dependency is followed to its own dependencies", () => {
  const { root, treeOf } = installed({ app: ["a"], "store/node_modules/a": ["b"], "store/node_modules/b": [] });
  mkdirSync(join(root, "app/node_modules"));
  symlinkSync(join(root, "store/node_modules/a"), join(root, "app/node_modules/a"));
  expect(treeOf("app")).toEqual({ "node_modules/a": "store/node_modules/a", "node_modules/b": "store/node_modules/b" });
});

test("a missing dependency is named", () => {
  expect(() => installed({ app: ["gone-for-good"] }).treeOf("app")).toThrow(/gone-for-good, .* is not installed/);
});
