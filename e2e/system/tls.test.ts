import { execFileSync, spawn } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { findNatsServer } from "../../deploy/nats-server.js";
import { freePort, run, saved, scratchFolder, startAgents, startController } from "../processes.fixture.js";

const SCENARIO = {
  version: 1,
  channels: [1],
  nodes: [{ id: "a" }, { id: "b" }],
  links: [["a", "b"]],
  sessions: [{ id: "main", source: "a", receivers: ["b"] }],
};

test("the generated config runs as it is, with TLS both ways, and an untrusted broker is named as such", async () => {
  const folder = scratchFolder();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
  execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject], {
    stdio: "ignore",
  });
  const file = saved(SCENARIO);
  const port = await freePort();
  const tls = ["--tls-cert", cert, "--tls-key", key, "--tls-client-ca", cert];
  const keys = JSON.parse(
    (await run(["broker-config", file, "--out", folder, "--port", port, ...tls, "--json"])).stdout,
  );
  const server = spawn(await findNatsServer(() => {}), ["-c", keys.config], { stdio: "ignore" });
  onTestFinished(() => server.kill("SIGKILL"));

  const url = `tls://127.0.0.1:${port}`;
  const login = (credentials) => [
    "--nats-ca",
    cert,
    "--nats-cert",
    cert,
    "--nats-key",
    key,
    "--nats-credentials",
    credentials,
  ];
  const { api } = await startController(url, [file, ...login(keys.controller)]);
  for (const { id, credentials } of keys.agents) startAgents(url, file, [id], login(credentials));
  await api.settled(([main]) => main.state === "converged");

  const wary = startAgents(url, file, ["a"], ["--nats-credentials", keys.agents[0].credentials]);
  await expect.poll(() => wary.stderr).toMatch(/TLS with the broker .* failed .* --nats-ca/);
});
