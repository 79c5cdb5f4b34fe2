import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { cacheFolder } from "../../deploy/nats-server.js";
import { packagePath } from "../../shared/package.js";
import { machine } from "../fixtures/namespaces.fixture.js";
import { scratchFolder } from "../fixtures/processes.fixture.js";
import { shellOn } from "./shell.fixture.js";
import { patternOf, TERMINALS, tutorialSections } from "./tutorial-page.fixture.js";

const CLONED = ["dist", "examples", "package.json"];
const FETCH_CONSOLE = 'fetch("http://127.0.0.1:8420").then((answer) => answer.text()).then(console.log)';

/** A clone that is built already. It lacks the build script, so `npm start` cannot disturb the real checkout. */
function builtClone() {
  const clone = join(scratchFolder(), "my clone");
  mkdirSync(clone);
  for (const name of CLONED) symlinkSync(packagePath(name), join(clone, name));
  return clone;
}

/** A folder for PATH, with an `ffplay` that runs the real one with no display, and logs each frame that it decodes. */
function loggingPlayer() {
  const folder = scratchFolder();
  const log = join(folder, "frames.log");
  const real = execFileSync("sh", ["-c", "command -v ffplay"], { encoding: "utf8" }).trim();
  const variables = `SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=dummy FFREPORT=file=${log}:level=32`;
  const script = `#!/bin/sh\n${variables} exec ${real} -vf showinfo "$@"\n`;
  writeFileSync(join(folder, "ffplay"), script, { mode: 0o755 });
  writeFileSync(log, "");
  const pictures = () => new Set(readFileSync(log, "utf8").match(/ checksum:[\dA-F]{8}/g)).size;
  const playsOn = () => expect.poll(pictures, { message: "different frames decoded" }).toBeGreaterThan(pictures() + 25);
  return { folder, playsOn };
}

test("the tutorial's commands, pasted into three terminals, give the output that it shows", async () => {
  const [laptop, clone, player] = [await machine(), builtClone(), loggingPlayer()];
  const [home, temporary] = [scratchFolder(), scratchFolder()];
  // A newcomer has the broker that `up` put in the cache, and not the link to it that the suite puts on PATH.
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.startsWith(cacheFolder()));
  const env = {
    PATH: [player.folder, ...path].join(delimiter),
    HOME: home,
    TMPDIR: temporary,
    LANG: "C.UTF-8",
    XDG_CACHE_HOME: dirname(cacheFolder()),
    npm_config_cache: scratchFolder(),
    npm_config_ignore_scripts: "true",
    npm_config_update_notifier: "false",
  };
  const shells = await Promise.all(TERMINALS.map(() => shellOn(laptop, clone, env)));
  const sections = tutorialSections();
  const remaining = [...sections.values()].flat();

  /** Does the steps under a heading, which must be the next ones on the page. */
  const follow = async (heading) => {
    for (const step of sections.get(heading)) {
      expect(step).toBe(remaining.shift());
      const shell = shells[step.terminal - 1];
      const next = remaining.find(({ kind, terminal }) => terminal === step.terminal && kind !== "expect");
      if (step.kind === "expect") await expect.poll(shell.screen, { message: heading }).toMatch(patternOf(step.text));
      else if (step.kind === "interrupt") await shell.interrupt();
      else if (next?.kind === "interrupt") shell.paste(step.text);
      else await shell.run(step.text);
    }
  };
  const losses = () => {
    const rows = shells[2].screen().matchAll(/^(\w+) +[1-9]\d* +(\d+)(?: +\d+){3}$/gm);
    return Object.fromEntries(Array.from(rows, ([, receiver, lost]) => [receiver, Number(lost) > 0]));
  };

  await follow("Tutorial");
  await follow("1. Run the demo");
  expect(shells[1].screen().match(/^n\d+ /gm)).toHaveLength(16);
  await follow("2. Describe your own network");
  expect(laptop.shell(`"${process.execPath}" -e '${FETCH_CONSOLE}'`)).toContain("<title>immucast");
  await follow("3. Send video");
  await player.playsOn();
  await follow("4. Switch on a primary user");
  expect(losses()).toEqual({ school: true, clinic: true, farm: false, dock: false });
  await player.playsOn();
  await follow("5. Protect the stream");
  expect(losses()).toEqual({ school: false, clinic: false, farm: false, dock: false });
  await player.playsOn();
  await follow("6. Attach radios");
  await follow("7. Clean up");
  expect(remaining).toEqual([]);

  await expect.poll(() => laptop.shell("ss --no-header --listening --tcp --udp")).toBe("");
  expect([clone, home, temporary].map((folder) => readdirSync(folder))).toEqual([CLONED, [], []]);
});
