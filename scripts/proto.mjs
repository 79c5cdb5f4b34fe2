// Generates the typed codecs from proto/. With --check, fails if the committed ones are stale.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const GENERATED = "shared/wire/generated";
const sources = readdirSync("proto/immucast/v1").map((name) => `proto/immucast/v1/${name}`);
const unused = ["create", "verify", "convert", "delimited", "typeurl", "service"].map((part) => `--no-${part}`);
const fresh = mkdtempSync(join(tmpdir(), "immucast-proto-"));

try {
  const options = ["-t", "static-module", "-w", "esm", "--dts", "-p", "proto", "-o", join(fresh, "proto.js")];
  execFileSync(process.execPath, ["node_modules/protobufjs-cli/bin/pbjs", ...options, ...unused, ...sources]);
  if (!process.argv.includes("--check")) cpSync(fresh, GENERATED, { recursive: true });
  for (const name of readdirSync(fresh)) {
    if (readFileSync(join(fresh, name)).equals(readFileSync(join(GENERATED, name)))) continue;
    console.error(`${GENERATED}/${name} is stale. Run \`npm run proto\` and commit the result.`);
    process.exitCode = 1;
  }
} finally {
  rmSync(fresh, { recursive: true });
}
