import { once } from "node:events";
import { connect as connectTcp, createServer } from "node:net";
import { expect, onTestFinished } from "vitest";
import { generateGrid } from "../shared/scenario/grid.js";
import { connect } from "../shared/transport/nats.js";
import { clusterConfigs } from "./bench/cluster.js";
import { startBroker } from "./processes.fixture.js";

/** Sixteen nodes, all reachable, with one session. */
export const SMALL = generateGrid({ size: 4, receivers: 5, primaryUsers: 6, range: 300, free: 1, seed: 3 });

/** Waits until the tree has been proven, so that nothing but a fault can change it. */
export function proven(api) {
  return api.settled((sessions) => sessions.length > 0 && sessions.every((s) => s.optimal && s.state === "converged"));
}

export async function natsClient(options) {
  const connection = await connect({ reconnect: false, ...options });
  onTestFinished(() => connection.close());
  return connection;
}

export async function startCluster() {
  const brokers = await Promise.all((await clusterConfigs()).map((config) => startBroker({ config })));
  return { brokers, url: brokers.map((broker) => broker.url).join() };
}

/** Gives the one of these controllers that serves, once there is one. */
export async function leaderOf(controllers) {
  let leader;
  const look = async () => {
    const answers = await Promise.all(controllers.map(({ api }) => api.call("GET", "/status")));
    leader = controllers[answers.findIndex(({ status }) => status === 200)];
    return leader !== undefined;
  };
  await expect.poll(look).toBe(true);
  return leader;
}

/** A way to a broker that can go silent without closing. */
export async function startSilenceableLink(brokerPort) {
  const sockets = new Set();
  const link = { url: "", silent: false, dials: 0 };
  const server = createServer((near) => {
    const far = connectTcp(brokerPort, "127.0.0.1");
    link.dials++;
    let cut = false;
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on("data", (bytes) => {
        cut ||= link.silent;
        if (!cut) to.write(bytes);
      });
      from.on("error", () => {}).on("close", () => to.destroy());
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  link.url = `nats://127.0.0.1:${server.address().port}`;
  return link;
}

/** Writes sessions one after another on several connections, and keeps the ids of those that were acknowledged. */
export function streamOfWrites(apiNow, body) {
  const stream = { acknowledged: [], refusals: new Set(), stop: () => {} };
  let writing = true;
  let count = 0;
  const writer = async () => {
    while (writing) {
      const id = `w${++count}`;
      const status = await apiNow()
        .call("PUT", `/sessions/${id}`, body)
        .then((answer) => answer.status)
        .catch(() => undefined);
      if (status === 201) stream.acknowledged.push(id);
      else {
        if (status) stream.refusals.add(status);
        const serves = () => !writing || apiNow().get("/status");
        await expect.poll(serves).toBeTruthy();
      }
    }
  };
  const writers = [writer(), writer(), writer()];
  stream.stop = () => {
    writing = false;
    return Promise.all(writers);
  };
  onTestFinished(stream.stop);
  return stream;
}
