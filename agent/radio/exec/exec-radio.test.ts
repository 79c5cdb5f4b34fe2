import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { isRunning, scratchFolder, watchRadio } from "../radio.fixture.js";
import { ExecRadio } from "./exec-radio.js";
import { parseMessage } from "./protocol.js";

const link = (node, channel) => ({ session: "main", node, channel, direction: "out" });
const [B, C, D] = [link("b", 1), link("c", 2), link("d", 2)];
const SENSE = `say({ type: "sense", channels: [2, 1], neighbors: [{ id: "b" }, { id: "c", channels: [2] }] });`;

function startCommand(command, options = {}) {
  return watchRadio(
    (logger) => new ExecRadio({ command, nodeId: "a", neighbors: [], timeoutMs: 20_000, logger, ...options }),
  );
}

/** Runs a script that may replace `answer`. `first` tells its first run, and every tune that it gets is recorded. */
function start(script, options = {}) {
  const folder = scratchFolder();
  writeFileSync(
    join(folder, "radio.cjs"),
    `const fs = require("node:fs");
    const first = !fs.existsSync("ran");
    fs.appendFileSync("ran", process.pid + "\\n");
    const say = (message) => console.log(JSON.stringify(message));
    let answer = ({ seq }) => say({ type: "tuned", seq });
    require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
      fs.appendFileSync("tunes", JSON.stringify(JSON.parse(line).links) + "\\n");
      answer(JSON.parse(line));
    });
    ${script}`,
  );
  const lines = (name) =>
    existsSync(join(folder, name))
      ? readFileSync(join(folder, name), "utf8")
          .split("\n")
          .slice(0, -1)
          .map((line) => JSON.parse(line))
      : [];
  const watched = startCommand(`cd '${folder}' && '${process.execPath}' radio.cjs`, options);
  return { ...watched, lines, history: () => watched.sensed.map(({ channels }) => channels) };
}

async function running(script, options = {}) {
  const started = start(`${SENSE}\n${script}`, options);
  await expect.poll(() => started.lines("tunes").length).toBeGreaterThan(0);
  return started;
}

test("passes on what the program senses, and tunes it", async () => {
  const { radio, sensed, lines } = await running(SENSE);
  expect(await radio.tune([B, C])).toEqual([]);
  expect(sensed).toEqual([{ channels: [1, 2], neighbors: [{ id: "b" }, { id: "c", channels: [2] }] }]);
  expect(lines("tunes").at(-1)).toEqual([B, C]);
});

test("a program that speaks only when asked is probed with the current tune, and lives", async () => {
  const { radio, lines, history } = await running("", { timeoutMs: 2000 });
  await radio.tune([B]);
  await expect.poll(() => lines("tunes").slice(-4)).toEqual([[B], [B], [B], [B]]);
  expect(history()).toEqual([[1, 2]]);
});

test("the node's id comes in a variable, the agent's secrets do not, and settings fill in and limit", async () => {
  vi.stubEnv("IMMUCAST_NATS", "nats://user:secret@127.0.0.1");
  onTestFinished(() => vi.unstubAllEnvs());
  const { sensed, said } = start(
    `console.error(process.env.IMMUCAST_NODE_ID, process.env.IMMUCAST_NATS); say({ type: "sense", channels: [1, 2] });`,
    { nodeId: "Küche $(2)", neighbors: [{ id: "b" }], allowed: [2, 3] },
  );
  await expect.poll(said).toContain("radio program: Küche $(2) undefined");
  await expect.poll(() => sensed).toEqual([{ channels: [2], neighbors: [{ id: "b" }] }]);
});

test.each([
  [{}, undefined, undefined],
  [{ defaultRadios: 1 }, null, 1],
  [{ defaultRadios: 1 }, 3, 3],
  [{ defaultRadios: 1, radios: 2 }, undefined, 2],
  [{ radios: 2 }, 3, 2],
  [{ radios: 2 }, 1, 1],
])("with %j and a program that once states %j radios, the node has %j", async (options, stated, radios) => {
  const script = `say({ type: "sense", channels: [1], radios: ${stated} }); say({ type: "sense", channels: [2] });`;
  const { sensed } = start(script, options);
  await expect.poll(() => sensed.map((sensing) => sensing.radios)).toEqual([radios, radios]);
});

test("passes on the delivery of the links that lose packets", async () => {
  const neighbors = [0, 0.9, 1, null].map((delivery, i) => ({ id: `n${i}`, delivery }));
  const { sensed } = start(`say(${JSON.stringify({ type: "sense", channels: [1], neighbors })});`);
  await expect.poll(() => sensed[0]?.neighbors).toEqual([neighbors[0], neighbors[1], { id: "n2" }, { id: "n3" }]);
});

test.each([
  ...[0, -1, 1.5, "2", 1025].map((radios) => [{ radios }, "radios: write a whole number from 1 to 1024"]),
  ...[-0.1, 93, "0.9"].map((delivery) => [
    { neighbors: [{ id: "b", delivery }] },
    "neighbors.0.delivery: write a share",
  ]),
])("a sense with %j is refused, and the key is named", (keys, problem) => {
  expect(parseMessage(JSON.stringify({ type: "sense", channels: [1], ...keys }))).toContain(problem);
});

describe("an error", () => {
  const refusing = (extra) =>
    `answer = ({ seq, links }) => say(links.some((link) => link.node === "c") ? { type: "error", seq, message: "no lock", ${extra} } : { type: "tuned", seq });`;

  test("refuses the new links, and the program is told to run the rest", async () => {
    const { radio, lines } = await running(refusing(""));
    await radio.tune([B, link("e", 1)]);
    expect(await radio.tune([B, C, D])).toEqual([C, D].map((refused) => ({ ...refused, reason: "no lock" })));
    expect(lines("tunes").at(-1)).toEqual([B]);
  });

  test("that names links refuses only those", async () => {
    const { radio, lines } = await running(refusing(`links: [{ node: "c" }]`));
    expect(await radio.tune([B, C, D])).toEqual([{ ...C, reason: "no lock" }]);
    expect(lines("tunes").at(-1)).toEqual([B, D]);
  });

  test("to an earlier tune does not undo a later one", async () => {
    const { radio, lines } = await running(refusing(""));
    await radio.tune([B]);
    await Promise.all([radio.tune([B, C]), radio.tune([D])]);
    await radio.tune([]);
    expect(lines("tunes").slice(-3)).toEqual([[B, C], [D], []]);
  });

  test("to leaving a link ends the program", async () => {
    const { radio, said, history } = await running(
      `answer = ({ seq, links }) => say(links.length ? { type: "tuned", seq } : { type: "error", seq, message: "stuck" });`,
    );
    await radio.tune([B]);
    await radio.tune([]);
    expect(history()).toEqual([[1, 2], []]);
    await expect.poll(said).toMatch(/would not drop a link \(stuck\)/);
  });
});

describe("a faulty program leaves no channel free, is named, and is restarted with the current tune", () => {
  test.each([
    ["dies", `console.error("no device"); process.exit(3)`, /exited with status 3. It last said "no device"/],
    ["ends", "process.exit(0)", /exited with status 0/],
    [
      "hangs",
      `process.on("SIGTERM", () => {}); for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)`,
      /hangs/,
    ],
    ["floods", `setInterval(() => { for (let i = 0; i < 2000; i++) { ${SENSE} } }, 10)`, /flooded/],
    ["never ends its line", `process.stdout.write("x".repeat(2e6))`, /more than 1 MiB/],
    ["prints text", `console.log("hello")`, /"hello", which is not JSON/],
    ["prints a wrong value", `say({ type: "sense", channels: [1.5] })`, /channels\.0: /],
    ["prints a wrong type", `say({ type: "sence", channels: [] })`, /"type" is "sense"/],
    ["answers what was not asked", `say({ type: "tuned", seq: 999 })`, /never sent/],
  ])("when it %s", async (_, fault, message) => {
    const { radio, history, sensed, said, lines } = await running(
      `answer = ({ seq, links }) => {
        say({ type: "tuned", seq });
        if (first && links.length) setTimeout(() => { ${fault} }, 100);
      };`,
      { timeoutMs: 2000 },
    );
    await radio.tune([B]);
    await expect.poll(history).toEqual([[1, 2], [], [1, 2]]);
    expect(sensed.map(({ failed }) => failed ?? false)).toEqual([false, true, false]);
    expect(said()).toMatch(message);
    expect(said()).toMatch(/The radio program ".*radio.cjs"/);
    expect(isRunning(lines("ran")[0])).toBe(false);
    const before = lines("tunes").length;
    await expect.poll(() => lines("tunes")[before]).toEqual([B]);
  });
});

test("a program may say that it cannot sense, which differs from finding no channel free", async () => {
  const { sensed } = await running(
    `say({ type: "sense", channels: [], failed: true }); say({ type: "sense", channels: [] });`,
  );
  await expect.poll(() => sensed.map(({ failed }) => failed ?? false)).toEqual([false, true, false]);
});

test("a tune that is never answered settles with a refusal", async () => {
  const { radio } = await running("answer = () => {};", { timeoutMs: 1000 });
  expect(await radio.tune([B])).toEqual([{ ...B, reason: "the radio program is not running" }]);
});

test("with staleAfterMs, answering is not enough", async () => {
  const { said } = await running("", { timeoutMs: 2000, staleAfterMs: 300 });
  await expect.poll(said).toMatch(/did not repeat "sense" within 0.3 s/);
});

test("a program that never starts is retried ever more slowly, and nothing is sensed", async () => {
  const { log, sensed, said } = startCommand("./no-such-radio");
  await expect.poll(() => log.flatMap(({ retryMs }) => retryMs ?? []).slice(0, 3)).toEqual([500, 1000, 2000]);
  expect(said()).toMatch(/"\.\/no-such-radio" was not found/);
  expect(sensed).toEqual([]);
});

test("a program that says nothing at all is restarted", async () => {
  await expect.poll(startCommand("sleep 600", { timeoutMs: 100 }).said).toMatch(/no "sense" in its first 0.3 s/);
});

test("a flood on standard error is thinned, and harms nothing", async () => {
  const { radio, log, history } = await running(`console.error("noise\\n".repeat(50000));`);
  expect(await radio.tune([B])).toEqual([]);
  await expect.poll(() => log.length).toBeGreaterThan(0);
  expect(log.length).toBeLessThan(1000);
  expect(history()).toEqual([[1, 2]]);
});

test("stopping ends the program and its children, even those that ignore SIGTERM", async () => {
  const { radio, lines } = await running(
    `require("node:child_process").spawn("sh", ["-c", "trap '' TERM; echo $$ >> ran; exec sleep 600"], { stdio: "ignore" });`,
  );
  await expect.poll(() => lines("ran").length).toBe(2);
  await radio.stop();
  await expect.poll(() => lines("ran").filter(isRunning)).toEqual([]);
});
