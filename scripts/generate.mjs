// Writes the files that are made from the built code. With --check, fails if the committed ones are stale.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { composeFile } from "../dist/deploy/containers/compose.js";
import { groupsOf } from "../dist/deploy/containers/groups.js";
import { IMAGE } from "../dist/deploy/containers/images.js";
import { readScenario } from "../dist/shared/scenario/read.js";
import { settingsPage } from "./settings-page.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const DEMO_CONTAINERS = 7;

const files = {
  "docs/settings.md": settingsPage(),
  "deploy/compose.yaml": composeFile({
    groups: groupsOf(await readScenario("examples/demo.yaml"), DEMO_CONTAINERS),
    scenarioPath: "../examples/demo.yaml",
    image: IMAGE,
    httpPort: 8420,
    build: "..",
  }),
};

for (const [path, text] of Object.entries(files)) {
  if (existsSync(path) && readFileSync(path, "utf8").replaceAll("\r\n", "\n") === text) continue;
  if (process.argv.includes("--check")) {
    console.error(`${path} is stale. Run \`npm run generate\` and commit the result.`);
    process.exitCode = 1;
  } else writeFileSync(path, text);
}
