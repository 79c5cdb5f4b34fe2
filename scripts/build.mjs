// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const WEB = join("controller", "web");
const SOURCES = ["index.ts", "shared", "controller", "agent", "cli", "deploy", "e2e", "tsconfig.json"];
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
  make();
  writeFileSync(stamp, "");
}

// npm runs `prepare` after an install of its own, which must not start another.
const installed = changedAt(join("node_modules", ".package-lock.json")) >= changedAt("package-lock.json") - 5000;
if (process.env.npm_lifecycle_event !== "prepare" && !(installed && existsSync(join("node_modules", "typescript")))) {
  run("installing dependencies", "npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], {
    shell: process.platform === "win32",
  });
}

whenStale(join("dist", ".compiled"), SOURCES, () => {
  run("compiling", process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"]);
  if (existsSync(GENERATED)) cpSync(GENERATED, join("dist", GENERATED), { recursive: true });
  chmodSync(join("dist", "cli", "main.js"), 0o755);
});

if (existsSync(join(WEB, "index.html"))) {
  whenStale(join("dist", ".bundled"), [WEB, "shared"], () => {
    run("bundling the console", process.execPath, ["node_modules/vite/bin/vite.js", "build", WEB, "--logLevel=warn"]);
  });
}
