import { neighborsIn } from "../../agent/radio/sim.js";
import { ControllerCore } from "../../controller/core/core.js";
import type { CoreEvent } from "../../controller/core/events.js";
import { briefOf, CONTROLLER_SETTINGS } from "../../deploy/controller-service.js";
import { loadSettings } from "../../shared/config/load.js";
import { RunError } from "../../shared/errors.js";
import { decodeAgentMessage, encodeMessage } from "../../shared/wire/codec.js";
import { positionOf } from "../../shared/wire/fields.js";
import { type Applied, NOTHING_APPLIED } from "../../shared/wire/messages.js";
import { quantile, scenarioOf } from "./network.js";

const HEARTBEATS = 600_000;
const SETTLING_SECONDS = 5;

/** Microseconds for each heartbeat of a converged network: decoding it, the core's work, and its share of the timers. */
async function costOf(nodes: number): Promise<[nodes: number, microseconds: number]> {
  const scenario = scenarioOf(nodes);
  const brief = briefOf(
    { settings: await loadSettings(CONTROLLER_SETTINGS, { algorithm: "greedy" }, {}), scenario },
    true,
  );
  const memory = {
    site: { channels: [], nodes: scenario.nodes },
    sessions: scenario.sessions,
    trees: new Map(),
    declared: scenario.primaryUsers,
    learned: [],
  };
  const core = new ControllerCore({ ...brief.core, inlineArcs: Number.POSITIVE_INFINITY }, memory, 0, () => 0);
  const neighbors = neighborsIn(scenario);
  const applied = new Map<string, Applied>();
  const handle = (event: CoreEvent, now: number): void => {
    for (const effect of core.handle(event, now)) {
      if (effect.type === "work-soon") handle({ type: "work" }, now);
      else if (effect.type === "claim-epoch") handle({ type: "epoch", epoch: 1 }, now);
      else if (effect.type === "send" && effect.message.type === "assignment") {
        const { epoch, version, routes } = effect.message;
        applied.set(effect.node, { ...NOTHING_APPLIED, epoch, version, routes });
      }
    }
  };

  const costs: number[] = [];
  for (let second = 0; second < SETTLING_SECONDS + HEARTBEATS / nodes; second++) {
    const now = 1000 * second;
    const reports = scenario.nodes.map((node) =>
      encodeMessage({
        type: "report",
        node: node.id,
        boot: "boot",
        seq: second + 1,
        uptimeMs: now,
        position: positionOf(node),
        address: "",
        channels: node.channels,
        neighbors: neighbors.get(node.id) ?? [],
        applied: applied.get(node.id) ?? NOTHING_APPLIED,
      }),
    );
    const start = performance.now();
    for (const bytes of reports) handle({ type: "message", message: decodeAgentMessage("report", bytes) }, now);
    for (let ms = 0; ms < 1000; ms += 50) {
      handle({ type: "tick" }, now + ms);
      if (ms % 250 === 0) handle({ type: "echo", sentAt: now + ms }, now + ms);
    }
    costs.push((1000 * (performance.now() - start)) / reports.length);
  }
  if ([...core.sessions.all.values()].some(({ state }) => state === "installing"))
    throw new RunError("it never converged.");
  return [scenario.nodes.length, quantile(costs.slice(SETTLING_SECONDS), 0.5)];
}

export async function run(): Promise<void> {
  const results = [await costOf(1024), await costOf(10_000)];
  console.log("| Nodes | One heartbeat | Ratio |\n| --- | --- | --- |");
  for (const [nodes, cost] of results)
    console.log(`| ${nodes} | ${cost.toFixed(1)} µs | ${(cost / results[0][1]).toFixed(2)} |`);
}
