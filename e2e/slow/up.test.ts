import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { plan } from "../../index.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { SMALL } from "../fixtures/networks.fixture.js";
import { freePort, run, saved, scratchFolder, start, startBroker, startUp } from "../fixtures/processes.fixture.js";

/** The live processes, each with its id, its parent's and its command. */
function processes() {
  const lines = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" })
    .trim()
    .split("\n");
  return lines
    .map((line) => /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(.*)$/.exec(line))
    .filter((match) => match && !match[3].startsWith("Z"))
    .map(([, pid, parent, , command]) => ({ pid: Number(pid), parent: Number(parent), command }));
}

function descendantsOf(pid, all = processes()) {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}

test.each(["SIGINT", "SIGTERM", "SIGKILL"])("%s leaves no process and no file behind", async (signal) => {
  const temporary = scratchFolder();
  const up = await startUp([saved(SMALL), "--processes", 2], { TMPDIR: temporary });
  const started = descendantsOf(up.pid);
  expect(started.filter(({ command }) => command.includes(" agent "))).toHaveLength(2);
  expect(await up.stop(signal)).toBe(signal === "SIGKILL" ? signal : 0);
  await expect.poll(() => processes().filter(({ pid }) => started.some((own) => own.pid === pid))).toEqual([]);
  expect(readdirSync(temporary)).toEqual([]);
});

test("a broker that dies is started again", async () => {
  const up = await startUp([saved(SMALL), "--processes", 1]);
  const server = descendantsOf(up.pid).find(({ command }) => /^\S*nats-server/.test(command));
  process.kill(server.pid, "SIGKILL");
  await expect.poll(() => up.stderr).toContain("connected to the broker");
  await expect.poll(() => up.api.put("/sessions/after", { source: "n0", receivers: ["n1"] })).toBeDefined();
  await up.api.settled((sessions) => sessions.every(({ state }) => state === "converged"));
});

test("left idle, it replaces the G-MTMI tree with the optimum, and handles reports all the while", async () => {
  let scenario;
  let greedy;
  let best;
  for (let seed = 1; !best || best.damage === greedy.damage; seed++) {
    scenario = generateGrid({ seed });
    [greedy] = (await plan(scenario, { algorithm: "greedy" })).sessions;
    [best] = (await plan(scenario, { algorithm: "exact" })).sessions;
  }
  const { api } = await startUp([saved(scenario), "--processes", 1]);
  const [session] = await api.settled(([main]) => main.optimal && main.greedyDamage !== null);
  expect(session).toMatchObject({ damage: best.damage, lowerBound: best.damage, greedyDamage: greedy.damage });
  const story = async () => (await api.journal()).filter(({ kind }) => ["plan", "improvement"].includes(kind));
  await expect
    .poll(async () => (await story()).at(-1))
    .toMatchObject({ kind: "improvement", immunityAfter: best.immunity });
  expect((await story())[0]).toMatchObject({ kind: "plan", immunityAfter: greedy.immunity });
  expect((await api.journal()).map(({ kind }) => kind)).not.toContain("offline");
});

test("a taken port, a broken scenario, no broker and a bad setting each get a cause and a cure", async () => {
  const squatter = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => squatter.close());
  await once(squatter, "listening");
  const file = saved(SMALL);
  const cases = [
    [["up", file, "--http-port", squatter.address().port], 1, /already in use.*--http-port/],
    [
      ["up", saved("version: 1\nchannels: [1]\nnodes: [{id: a, chanels: [1]}]\n", "s.yaml")],
      2,
      /s\.yaml:3.*"channels"/,
    ],
    [
      ["up", file, "--http-port", 0, "--nats", `nats://me:hunter2@127.0.0.1:${await freePort()}`],
      1,
      /no broker answers/,
    ],
    [["up", file, "--http-port", 0, "--schedule", "often"], 2, /not a cron expression/],
    [["controller", "--offline-after", 1], 2, /at least twice --heartbeat/],
    [["controller", "--nats", "http://me:hunter2@127.0.0.1"], 2, /takes nats:\/\/ or tls:\/\//],
    [["agent", "--scenario", file, "--id", "n100"], 2, /has no node "n100"\. Did you mean/],
    [["agent", "--all"], 2, /need --scenario/],
  ];
  const results = await Promise.all(cases.map(([args]) => run(args)));
  cases.forEach(([, status, words], i) => {
    expect(results[i]).toMatchObject({ status, stderr: expect.stringMatching(words) });
    expect(results[i].stderr).not.toMatch(/hunter2|\n\s+at /);
  });
});

test.each(["up", "controller"])("%s warns of a size limit that only a running network has", async (command) => {
  const sessions = Array.from({ length: 10_001 }, (_, i) => ({ id: `s${i}`, source: "a", receivers: ["b"] }));
  const scenario = saved({ channels: [1], nodes: [{ id: "a" }, { id: "b" }], links: [["a", "b"]], sessions });
  const running = start([command, scenario, "--nats", (await startBroker()).url, "--http-port", 0]);
  await expect.poll(() => running.stderr).toContain("10,001 sessions are more than the limit of 10,000");
});
