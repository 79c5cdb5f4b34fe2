import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { generateGrid } from "../../shared/scenario/grid.js";
import { LINE } from "../fixtures/forwarding.fixture.js";
import {
  run,
  saved,
  start,
  startAgents,
  startBroker,
  startController,
  startUp,
} from "../fixtures/processes.fixture.js";
import { servesAll, startWatched, surviveUsers } from "../fixtures/radios.fixture.js";
import { Field } from "../simulation/field.js";
import { faultInPlans } from "../simulation/plan-check.js";

test("three sessions on two radios go through six primary users, and no agent is ever on a third channel", async () => {
  const limits = { radios: 2, capacityKbps: 6000, rateKbps: 500, maxHops: 12, priority: [1, 0] };
  const scenario = generateGrid({ size: 6, channels: 6, sessions: 3, receivers: 6, primaryUsers: 30, ...limits });
  const up = await startWatched([saved(scenario), "--processes", 2, "--max-learned", 0]);
  const accepted = (sessions, active) => {
    const field = new Field(scenario);
    for (const id of active) field.setActive(id, true);
    const sensings = new Map(scenario.nodes.map(({ id }) => [id, field.sensingAt(id)]));
    const facts = { scenario, sensings, users: scenario.primaryUsers, isBarred: () => false };
    const trees = sessions.map((session) => ({ spec: session, links: session.links, assessment: session }));
    expect(faultInPlans(facts, trees)).toBeUndefined();
  };
  await up.api.settled(servesAll);
  await surviveUsers(up.api, 6, accepted);
  await up.api.settled(servesAll);
  await up.expectRadios(2);
});

test("a probe loses packets at each link's delivery, once for each link that they cross", async () => {
  const links = [
    { from: "a", to: "b.relay" },
    { from: "c *", to: "b.relay", delivery: 0.8 },
    { from: "c *", to: "d", delivery: 0.5 },
  ];
  const sessions = [{ id: "main", source: "a", receivers: ["b.relay", "c *", "d"] }];
  const { api, http } = await startUp([saved({ ...LINE, links, sessions }), "--processes", 2]);
  await api.settled(servesAll);
  const { stdout } = await run(["probe", "main", "--url", http, "--duration", 4, "--rate", 250, "--json"]);
  const { sent, receivers } = JSON.parse(stdout);
  expect(sent).toBe(1000);
  for (const [i, share] of [1, 0.8, 0.4].entries()) {
    const deviation = Math.sqrt(sent * share * (1 - share));
    expect(Math.abs(receivers[i].received - sent * share), receivers[i].id).toBeLessThanOrEqual(4 * deviation);
  }
});

test("a real agent's --radios wins over the scenario, and its receiver returns when a reload raises it", async () => {
  const links = [
    { from: "a", to: "b", channels: [1] },
    { from: "b", to: "c", channels: [2] },
  ];
  const sessions = [{ id: "main", source: "a", receivers: ["b", "c"] }];
  const nodes = ["a", "b", "c"].map((id) => ({ id }));
  const file = saved({ version: 1, channels: [1, 2], radios: 2, nodes, links, sessions });
  const { url } = await startBroker();
  const { api } = await startController(url, [file]);
  startAgents(url, file, ["a", "c"]);
  const program = saved(
    `echo '{"type":"sense","channels":[1,2],"radios":3,"neighbors":[{"id":"a"},{"id":"c"}]}'
    while read -r line; do seq=\${line#*'"seq":'}; echo "{\\"type\\":\\"tuned\\",\\"seq\\":\${seq%%,*}}"; done`,
    "radio.sh",
  );
  const config = saved("radios: 1", "agent.yaml");
  const b = start([
    "agent",
    "--nats",
    url,
    "--id",
    "b",
    "--radio",
    "exec",
    "--command",
    `sh '${program}'`,
    "--config",
    config,
  ]);
  const radiosOfB = (nodes) => nodes.find(({ id }) => id === "b")?.radios;
  const [{ unserved }] = await api.settled(([main], nodes) => radiosOfB(nodes) === 1 && main.unreachable.length === 0);
  expect(unserved).toEqual([{ id: "c", limit: "radios" }]);

  writeFileSync(config, "radios: 4");
  b.signal("SIGHUP");
  await api.settled((sessions, nodes) => radiosOfB(nodes) === 3 && servesAll(sessions));
});

test("a simulated agent takes no --radios", async () => {
  const { url } = await startBroker();
  const { status, stderr } = await run(["agent", "--scenario", saved(LINE), "--all", "--radios", 2, "--nats", url]);
  expect(`${status} ${stderr}`).toMatch(/^2 .*--radios is for a real radio/);
});
