// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const WEB = join("controller", "web");
const SOURCES = [
  "index.ts",
  "shared",
  "controller",
  "agent",
  "cli",
  "deploy",
  "e2e",
  "tsconfig.json",
  "tsconfig.build.json",
];
const NOT_COMPILED = /^(console|build\.tsbuildinfo|\..*)$/;
const GENERATED = join("shared", "wire", "generated");

function run(what, command, args, options = {}) {
  console.error(`immucast: ${what}`);
  // Standard output stays clean for `npm pack --json` and `npm start -- --json`.
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) {
    console.error(`immucast: ${what} failed; the cause is above.`);
    process.exit(1);
  }
}

function changedAt(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => changedAt(join(path, name))));
}

function whenStale(stamp, sources, make) {
  if (changedAt(stamp) > Math.max(...sources.map(changedAt))) return;
  if (!existsSync(join("node_modules", "typescript"))) install();
  make();
  writeFileSync(stamp, "");
}

function install() {
  // The flags of the npm that runs this script, such as `pack --dry-run` or `install --global`, reach the next one.
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--no-dry-run", "--no-global"];
  run("installing dependencies", "npm", ["ci", ...flags], { shell: process.platform === "win32" });
}

/** The compiler leaves the output of a deleted source behind, where it would be packed, or found as a command. */
function prune(folder) {
  for (const entry of readdirSync(join("dist", folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (folder === "" && NOT_COMPILED.test(entry.name)) continue;
    const sources = [path, path.replace(/\.(js|d\.ts)$/, ".ts")];
    if (!sources.some(existsSync)) rmSync(join("dist", path), { recursive: true });
    else if (entry.isDirectory()) prune(path);
  }
}

/** By versions and not by dates, since git touches the lock more often than its packages change. */
function isInstalled() {
  const record = join("node_modules", ".package-lock.json");
  if (!existsSync(record)) return false;
  const [locked, present] = ["package-lock.json", record].map(
    (path) => JSON.parse(readFileSync(path, "utf8")).packages,
  );
  return Object.entries(locked).every(
    ([path, { version, optional }]) => path === "" || optional || present[path]?.version === version,
  );
}

// npm runs `prepare` after an install of its own, which must not start another.
if (process.env.npm_lifecycle_event !== "prepare" && !isInstalled()) install();

whenStale(join("dist", ".compiled"), SOURCES, () => {
  run("compiling", process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"]);
  if (existsSync(GENERATED)) cpSync(GENERATED, join("dist", GENERATED), { recursive: true });
  prune("");
  chmodSync(join("dist", "cli", "main.js"), 0o755);
});

if (existsSync(join(WEB, "index.html"))) {
  whenStale(join("dist", ".bundled"), [WEB, "shared"], () => {
    run("bundling the console", process.execPath, ["node_modules/vite/bin/vite.js", "build", WEB, "--logLevel=warn"]);
  });
}
