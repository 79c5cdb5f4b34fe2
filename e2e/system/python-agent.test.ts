// examples/agent.py, and the commands and messages of docs/protocol.md, against a real controller and broker.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../shared/package.js";
import { connect } from "../../shared/transport/nats.js";
import { spelled } from "../fixtures/api.fixture.js";
import { commandsAt } from "../fixtures/commands.fixture.js";
import { freePort, saved, scratchFolder, start, startBroker, startController } from "../fixtures/processes.fixture.js";

const PAGE = readFileSync(packagePath("docs", "protocol.md"), "utf8");
const PREFIX = "immucast.v1.default.";
const TYPES = Object.fromEntries(
  Array.from(PAGE.matchAll(/^\| `(?:up|down)\.NODE\.(\S+)` +\| \w+ +\| `(\w+)` +\|$/gm), ([, kind, type]) => [
    kind,
    type,
  ]),
);

// Debian's modules are for its own Python, which may not be the python3 on PATH.
const PYTHON = ["python3", "/usr/bin/python3"].find(
  (python) => spawnSync(python, ["-c", "import google.protobuf"]).status === 0,
);
if (!PYTHON) throw new Error("No Python here can import google.protobuf. Install python3-protobuf.");

/** What follows `opening` on the line of the page that starts with it. */
function onPage(opening) {
  const line = PAGE.split("\n").find((line) => line.startsWith(opening));
  if (!line) throw new Error(`docs/protocol.md has no line that starts with "${opening}".`);
  return line.slice(opening.length);
}

/** A copy of the agent and the definitions, so that nothing is generated in the checkout. */
function copiedExample() {
  const folder = scratchFolder();
  mkdirSync(join(folder, "examples"));
  for (const path of ["proto", "examples/agent.py"]) cpSync(packagePath(path), join(folder, path), { recursive: true });
  return folder;
}

function generatedExample() {
  const folder = copiedExample();
  execFileSync("sh", ["-c", `protoc ${onPage("protoc ")}`], { cwd: folder });
  return folder;
}

function protoc(action, type, input) {
  const args = ["--proto_path=proto", `--${action}=immucast.v1.${type}`, "proto/immucast/v1/control.proto"];
  return execFileSync("protoc", args, { cwd: packagePath(), input });
}

function decoded(subject, bytes) {
  return String(protoc("decode", TYPES[subject.split(".").at(-1)], bytes))
    .replace(/\s+/g, " ")
    .trim();
}

function startPython(folder, words, ...rest) {
  const child = spawn(PYTHON, ["examples/agent.py", ...words.split(" "), ...rest], { cwd: folder });
  const agent = {
    printed: "",
    stderr: "",
    links: () => agent.printed.split("\n").at(-2),
    type: (line) => child.stdin.write(`${line}\n`),
    endInput: () => child.stdin.end(),
    exited: once(child, "close").then(([status, signal]) => status ?? signal),
    stop() {
      child.kill();
      return agent.exited;
    },
  };
  child.stdout.setEncoding("utf8").on("data", (text) => (agent.printed += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (agent.stderr += text));
  onTestFinished(async ({ task }) => {
    await agent.stop();
    if (task.result?.state === "fail") console.error(`agent.py ${words}:\n${agent.stderr}`);
  });
  return agent;
}

/** Starts agents on a new broker, each with channels 1 and 2. */
async function network() {
  const [folder, broker] = [generatedExample(), await startBroker()];
  const python = (words, ...rest) =>
    startPython(folder, `--nats ${broker.url} --channel 1 --channel 2 ${words}`, ...rest);
  return { folder, broker, url: broker.url, python };
}

/** Records the messages from and to node b, and can send it some. */
async function listenToB(url) {
  const connection = await connect({ servers: url });
  onTestFinished(() => connection.close());
  const heard = [];
  connection.subscribe(`${PREFIX}*.b.*`, {
    callback: (_, { subject, data }) => heard.push({ subject: subject.slice(PREFIX.length), bytes: Buffer.from(data) }),
  });
  await connection.flush();
  const texts = (wanted) =>
    heard.filter(({ subject }) => subject === wanted).map((each) => (each.text ??= decoded(wanted, each.bytes)));
  const publish = (kind, bytes) => connection.publish(`${PREFIX}down.b.${kind}`, bytes);
  return { heard, texts, publish, send: (kind, text) => publish(kind, protoc("encode", TYPES[kind], text)) };
}

const converged = (api, links) =>
  api.settled(([main]) => main.state === "converged" && String(spelled(main.links)) === String(links));

test("the page's commands give the page's exchange", async () => {
  const { folder, url } = await network();
  const wire = await listenToB(url);
  // A short lease brings the renewal sooner.
  const { api, http } = await startController(url, ["--lease", 15]);
  const python = (id) =>
    startPython(folder, `--id ${id} ${onPage(`python3 examples/agent.py --id ${id} `)} --nats ${url}`);
  await api.serving();
  python("a");
  const b = python("b");
  await expect.poll(async () => (await api.nodes()).filter(({ epoch }) => epoch > 0)).toHaveLength(2);
  await commandsAt(http).text(`sessions ${onPage("immucast sessions ")}`);
  await converged(api, ["a > b @ 1"]);
  await expect.poll(b.links).toBe("links: main from a on 1");

  b.type("take 1");
  await converged(api, ["a > b @ 2"]);
  await expect.poll(b.links).toBe("links: main from a on 2");
  await expect.poll(async () => (await api.journal()).map(({ kind }) => kind)).toContain("repair");
  await expect.poll(() => wire.texts("down.b.renewal").at(-1) ?? "").not.toBe("");

  const comparable = (subject, bytes) =>
    `${subject} ${decoded(subject, bytes)
      .replace(/ uptime_ms: \d+/, "")
      .replace(/\b(boot|seq|version|lease_ms): \S+/g, "$1")}`;
  const shown = Array.from(PAGE.matchAll(/^# (\S+) \((\w+)\)\n((?:[^`\n].*\n)+)/gm), ([, subject, type, text]) =>
    comparable(subject, protoc("encode", type, text)),
  );
  expect(shown).toHaveLength(9);
  const real = wire.heard.map(({ subject, bytes }) => comparable(subject, bytes));
  expect(real).toEqual(expect.arrayContaining(shown));

  b.type("give 1");
  await expect.poll(async () => (await api.get("/nodes/b")).channels).toEqual([1, 2]);
  expect([await b.stop(), b.stderr, b.links()]).toEqual([0, "", "links: none"]);
  await expect.poll(() => wire.texts("up.b.goodbye")).toHaveLength(1);
});

test("agents stop when the lease ends, and follow the next controller's epoch", async () => {
  const { url, python } = await network();
  const args = ["--network", "lab 2"];
  const first = await startController(url, [...args, "--lease", 6]);
  const a = python("--id 10.0.0.7 --neighbor Küche", ...args);
  const b = python("--id Küche --neighbor 10.0.0.7", ...args);
  a.endInput();
  await first.api.serving();
  await first.api.put("/sessions/main", { source: "10.0.0.7", receivers: ["Küche"] });
  await converged(first.api, ["10.0.0.7 > Küche @ 1"]);
  const [{ epoch }] = await first.api.nodes();

  await first.stop("SIGKILL");
  await expect.poll(() => [a.links(), b.links()]).toEqual(["links: none", "links: none"]);
  b.type("take 1");
  const { api } = await startController(url, args);
  await converged(api, ["10.0.0.7 > Küche @ 2"]);
  for (const node of await api.nodes()) expect(node.epoch).toBeGreaterThan(epoch);
  await expect.poll(a.links).toBe("links: main to Küche on 2");
});

test("it has links with a stock agent only if that forwards no packets either", async () => {
  const { url, python } = await network();
  const { api } = await startController(url);
  const air = saved({ channels: [1], neighbors: [{ id: "a" }, { id: "c" }] });
  const radio = ["--radio", "exec", "--command", `python3 '${packagePath("examples", "radio.py")}' '${air}'`];
  const stock = (forwarding) => start(["agent", "--nats", url, "--id", "b", ...radio, "--forwarding", forwarding]);
  python("--id a --neighbor b");
  python("--id c --neighbor b");
  const forwarding = stock("on");
  await api.serving();
  await api.put("/sessions/main", { source: "a", receivers: ["c"] });
  await expect
    .poll(api.journal)
    .toContainEqual(expect.objectContaining({ kind: "link-down", cause: "forwarding-off", to: "b" }));
  await api.settled(([main]) => expect(main).toMatchObject({ state: "degraded", links: [], unreachable: ["c"] }));

  await forwarding.stop();
  stock("off");
  await converged(api, ["a > b @ 1", "b > c @ 1"]);
  expect((await api.get("/links")).links.map(({ state }) => state)).toEqual(["unchecked", "unchecked"]);
});

test("it ignores stale assignments, refuses links that it cannot run, and yields to a clash", async () => {
  const { url, python } = await network();
  const wire = await listenToB(url);
  const b = python("--id b --neighbor a");
  await expect.poll(() => wire.texts("up.b.report")).not.toEqual([]);
  const [boot] = wire.texts("up.b.report")[0].match(/boot: \S+/);
  const lease = `${boot} seq: 1 lease_ms: 600000`;
  const route = (...hops) =>
    `routes { session: "main" ${hops.map(([node, channel]) => `upstream { node: "${node}" channel: ${channel} }`).join(" ")} }`;
  const acknowledged = () => wire.texts("up.b.ack").map((text) => text.match(/applied \{ (.*) \}$/)[1]);

  const held = `epoch: 2 version: 5 ${route(["a", 1])}`;
  wire.send("assignment", `${held} ${lease}`);
  wire.send("assignment", `epoch: 2 version: 4 ${route(["a", 2])} ${lease}`);
  wire.send("assignment", `epoch: 1 version: 9 ${route(["a", 2])} ${lease}`);
  wire.send("assignment", `epoch: 3 version: 1 ${route(["a", 2])} boot: "other" seq: 1 lease_ms: 600000`);
  wire.publish("assignment", Buffer.from([0xff]));
  wire.publish("future-kind", Buffer.from([0xff]));
  wire.send("assignment", `${held} ${lease}`);
  wire.send("assignment", `epoch: 3 version: 1 ${route(["a", 1], ["a", 7], ["z", 2])} ${lease}`);
  await expect
    .poll(acknowledged)
    .toEqual([
      held,
      held,
      expect.stringMatching(/^epoch: 3 .* channel: 7 cause: \w+CHANNEL_TAKEN .* "z" channel: 2 cause: \w+NOT_NEIGHBOR/),
    ]);
  await expect.poll(() => b.printed).toBe("links: main from a on 1\n");

  // After a clash, only a renewal of this assignment that answers a later report starts the links again.
  wire.send("clash", boot);
  await expect.poll(() => wire.texts("up.b.report").at(-1)).toContain("lease_expired: true");
  const [seq] = wire
    .texts("up.b.report")
    .at(-1)
    .match(/seq: \d+/);
  wire.send("renewal", `epoch: 2 version: 5 ${boot} ${seq} lease_ms: 600000`);
  wire.send("assignment", `epoch: 3 version: 2 ${route(["a", 2])} ${lease}`);
  await expect.poll(() => acknowledged()[3]).toBe("epoch: 3 version: 2 lease_expired: true");
  wire.send("renewal", `epoch: 3 version: 2 ${boot} ${seq} lease_ms: 600000`);
  await expect.poll(() => b.printed).toBe("links: main from a on 1\nlinks: none\nlinks: main from a on 2\n");
  expect(b.stderr).toMatch(/^Ignored a malformed assignment\.\nAnother agent already has the id b\./);
});

test("it says what is wrong with its arguments, its input, its modules or its broker", async () => {
  const { folder, broker, python } = await network();
  const fails = async (agent, status, message) => {
    expect([await agent.exited, agent.stderr]).toEqual([status, expect.stringContaining(message)]);
    expect(agent.stderr).not.toContain("Traceback");
  };
  await fails(python("--id b --channel 1,2"), 2, "'1,2' is not a channel");
  await fails(python("--id", ""), 2, "must be 1 to 128 characters long");
  await fails(python("--id b --nats 127.0.0.1"), 2, "expected nats://HOST:PORT");
  await fails(startPython(copiedExample(), "--id b --channel 1"), 1, `protoc ${onPage("protoc ")}`);
  const closed = `127.0.0.1:${await freePort()}`;
  await fails(startPython(folder, `--id b --channel 1 --nats nats://${closed}`), 1, `the broker at ${closed}`);

  const b = python("--id b");
  b.type("take 9");
  await expect.poll(() => b.stderr).toContain('Type "take N" or "give N", where N is one of [1, 2].');
  await broker.stop();
  await fails(b, 1, "Cannot use the broker");
  expect(b.links()).toBe("links: none");
});
