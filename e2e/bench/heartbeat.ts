import { RunError } from "../../shared/errors.js";
import { decodeAgentMessage, encodeMessage } from "../../shared/wire/codec.js";
import { FedCore, simulatedSettings } from "./fed-core.js";
import { quantile, scenarioOf } from "./network.js";

const HEARTBEATS = 600_000;

/** Microseconds for each heartbeat of a converged network: decoding it, the core's work, and its share of the timers. */
async function costOf(nodes: number): Promise<number> {
  const scenario = scenarioOf(nodes);
  const fed = new FedCore(scenario, scenario.primaryUsers, await simulatedSettings());
  for (let second = 0; second < 3; second++) fed.live([]);
  if ([...fed.core.sessions.all.values()].some(({ state }) => state === "installing"))
    throw new RunError("it never converged.");
  const costs: number[] = [];
  while (costs.length < HEARTBEATS / nodes) {
    const reports = fed.reports().map(encodeMessage);
    const start = performance.now();
    for (const bytes of reports) fed.handle({ type: "message", message: decodeAgentMessage("report", bytes) });
    fed.pass(1000);
    costs.push((1000 * (performance.now() - start)) / reports.length);
  }
  return quantile(costs, 0.5);
}

export async function run(): Promise<void> {
  console.log("| Nodes | One heartbeat | Ratio |\n| --- | --- | --- |");
  let first: number | undefined;
  for (const nodes of [1024, 10_000]) {
    const cost = await costOf(nodes);
    first ??= cost;
    console.log(`| ${nodes} | ${cost.toFixed(1)} µs | ${(cost / first).toFixed(2)} |`);
  }
}
