// Nothing that a daemon writes or reads may stop it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants, existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { isRunning } from "../../agent/radio/radio.fixture.js";
import { sweep } from "../../agent/radio/sweep/sweep.fixture.js";
import { packagePath } from "../../shared/package.js";
import { Api } from "../fixtures/api.fixture.js";
import { expectAgentUnharmed, fifo, fill, opened, unreadPipe } from "../fixtures/blocked-output.fixture.js";
import { SMALL } from "../fixtures/networks.fixture.js";
import { freePort, saved, scratchFolder, start, startBroker, startController } from "../fixtures/processes.fixture.js";
import { radioPair, reload } from "../fixtures/recorded-radio.fixture.js";

/** A Unix socket that is full, as the journal's is when journald hangs. */
async function fullSocket() {
  const path = join(scratchFolder(), "socket");
  const server = createServer({ pauseOnConnect: true }).listen(path);
  const socket = connect(path);
  const [[far]] = await Promise.all([once(server, "connection"), once(socket, "connect")]);
  onTestFinished(() => {
    for (const end of [socket, far]) end.destroy();
    server.close();
  });
  fill(socket._handle.fd);
  return socket;
}

/** Waits until a process has opened the FIFO to read it, and then keeps that process waiting for data. */
async function stallReader(path) {
  await expect.poll(() => opened(path, constants.O_WRONLY | constants.O_NONBLOCK)).toBeGreaterThan(0);
}

test("with its log in a full pipe, an agent reports, leaves a taken channel, and ends on SIGTERM", async () => {
  await expectAgentUnharmed(unreadPipe());
});

test("so it does with its log in a full socket", async () => {
  await expectAgentUnharmed({ fd: await fullSocket(), block: () => {} });
});

test("up and its agents, which share a full pipe for all output, converge and end on SIGTERM", async () => {
  const { fd, block } = unreadPipe();
  block();
  const port = await freePort();
  const args = ["up", saved(SMALL), "--http-port", port, "--processes", 2, "--log-level", "debug", "--hold-off", 1];
  const up = start(args, {}, { stdout: fd, stderr: fd });
  onTestFinished(() => up.stop("SIGKILL"));
  await new Api(`http://127.0.0.1:${port}`).settled(([main]) => main.state === "converged");
  expect(await up.stop()).toBe(0);
});

test("a controller counts the lines that it drops, and its log tells of them once it flows", async () => {
  const { fd, block, read } = unreadPipe();
  const flood = saved(
    `process.on("SIGUSR2", () => { for (let i = 0; i < 3000; i++) console.error("line", i, "x".repeat(1000)); });`,
    "flood.cjs",
  );
  const args = ["controller", "--json", "--http-port", 0, "--nats", (await startBroker()).url, "--log-level", "error"];
  const controller = start(args, { NODE_OPTIONS: `--require ${flood}` }, { stderr: fd });
  const { http } = await controller.announced();
  const dropped = async () =>
    Number(/^immucast_log_lines_dropped_total (\d+)/m.exec(await (await fetch(`${http}/metrics`)).text())?.[1]);
  expect(await dropped()).toBe(0);

  block();
  controller.signal("SIGUSR2");
  await expect.poll(dropped).toBeGreaterThan(0);
  await expect.poll(read).toMatch(/dropped \d+ lines of the log.*\n/);
  const lines = read().trim().split("\n");
  const notice = JSON.parse(lines.pop());
  expect(lines).toEqual(lines.map((_, i) => `line ${i} ${"x".repeat(1000)}`));
  expect([notice.dropped, await dropped()]).toEqual([3000 - lines.length, 3000 - lines.length]);
});

test.each([
  ["a child that shares it clears O_NONBLOCK", 'spawnSync("true", { stdio: "inherit" });'],
  [
    "O_NONBLOCK is cleared again as soon as it is set",
    `const handle = process.stderr._handle;
    handle.setBlocking = handle.setBlocking.bind(handle, true);
    handle.setBlocking();`,
  ],
])("the log stays unblocked when %s", async (_, interference) => {
  const { fd, block } = unreadPipe();
  block();
  const output = pathToFileURL(packagePath("dist", "shared", "log", "output.js"));
  const script = `import { spawnSync } from "node:child_process";
    (await import("${output}")).unblockOutput();
    ${interference}
    console.error("a line");`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], { stdio: ["ignore", "ignore", fd] });
  onTestFinished(() => void child.kill("SIGKILL"));
  await expect.poll(() => child.exitCode).toBe(0);
});

test("a daemon's last lines are in its log file by the time that it has ended", async () => {
  const path = join(scratchFolder(), "log");
  const fd = opened(path, constants.O_WRONLY | constants.O_CREAT);
  expect(await start(["agent", "--radio", "exec"], {}, { stdout: fd, stderr: fd }).exited).toBe(2);
  expect(readFileSync(path, "utf8")).toBe("immucast: an agent on --radio exec needs exactly one --id.\n");
});

test("a health file that cannot be opened holds up nothing, and a good one is removed at the end", async () => {
  const { heard, startA } = await radioPair();
  const healthFile = join(scratchFolder(), "health");
  fifo(`${healthFile}.new`);
  const agent = startA({ healthFile });
  onTestFinished(() => agent.stop("SIGKILL"));
  await heard.moreReports(3);
  await expect.poll(() => agent.stderr).toContain("--health-file: Cannot write");
  renameSync(`${healthFile}.new`, `${healthFile}.fifo`);
  await expect.poll(() => readFileSync(healthFile, "utf8")).toBe("ok\n");
  expect(await agent.stop()).toBe(0);
  expect(existsSync(healthFile)).toBe(false);
});

test.each(["natsCredentials", "scenario"])("a reload that is stuck on its %s holds up nothing", async (key) => {
  const { radio, heard, startA, configure } = await radioPair();
  const agent = startA();
  onTestFinished(() => agent.stop("SIGKILL"));
  await heard.moreReports(1);
  const getStuck = async () => {
    const path = fifo();
    configure({ [key]: path });
    agent.signal("SIGHUP");
    await stallReader(path);
  };

  await getStuck();
  radio.sense([2]);
  await expect.poll(heard.channels).toEqual([2]);
  configure({ logLevel: "debug" });
  await reload(agent);
  await getStuck();
  expect(await agent.stop()).toBe(0);
});

test("a controller ends on SIGTERM while a read of its own is stuck", async () => {
  const config = saved({}, "controller.json");
  const controller = await startController((await startBroker()).url, ["--config", config]);
  onTestFinished(() => controller.stop("SIGKILL"));
  const scenario = fifo();
  writeFileSync(config, JSON.stringify({ scenario }));
  controller.signal("SIGHUP");
  await stallReader(scenario);
  controller.signal("SIGTERM");
  await expect.poll(() => isRunning(controller.pid)).toBe(false);
});

test("a sweep command that prints as fast as it can leaves the agent reporting, and ending", async () => {
  const { heard, startA } = await radioPair();
  const command = `yes "$(cat '${saved(sweep({ 22: -30 }), "sweep.csv")}')"`;
  const agent = startA({ radio: "sweep", band: "uhf-eu", channel: [21, 22], command });
  await expect.poll(heard.channels).toEqual([21]);
  await heard.moreReports(10);
  expect(await agent.stop()).toBe(0);
});

test("a program under the supervisor never waits for its log to be read", async () => {
  const done = join(scratchFolder(), "done");
  const program = ["/bin/sh", "-c", `head -c 8000000 /dev/zero >&2; touch '${done}'`];
  const supervisor = spawn(process.execPath, [packagePath("dist", "deploy", "supervisor.js"), "", ...program], {
    stdio: ["ignore", "ignore", unreadPipe().fd, "ipc"],
  });
  onTestFinished(() => void supervisor.kill());
  await expect.poll(() => existsSync(done)).toBe(true);
});
