import { Command } from "commander";
import { Launcher, UP_SETTINGS, type UpSettings } from "../../deploy/launcher.js";
import { FORWARDING } from "../../shared/config/forwarding-settings.js";
import { loadSettings } from "../../shared/config/load.js";
import { AGENT, BROKER, CONTROLLER, DAEMON, UP } from "../../shared/config/settings.js";
import { createLogger } from "../../shared/logging.js";
import { packagePath } from "../../shared/package.js";
import { counted } from "../../shared/printable.js";
import { readScenario } from "../../shared/scenario/read.js";
import type { Scenario } from "../../shared/scenario/scenario.js";
import { aborted, lifetime } from "../lifetime.js";
import { addSettings } from "../settings.js";

type Flags = Record<string, unknown>;

async function configure(flags: Flags): Promise<{ settings: UpSettings; scenario: Scenario; scenarioPath: string }> {
  const settings = { ...(await loadSettings(UP_SETTINGS, flags)), simulate: true };
  const scenarioPath = settings.scenario ?? packagePath("examples", "demo.yaml");
  return { settings, scenarioPath, scenario: await readScenario(scenarioPath) };
}

async function up(flags: Flags): Promise<void> {
  const launch = await configure(flags);
  const log = createLogger(launch.settings.logLevel);
  const launcher = new Launcher({ ...launch, log });
  const { signal } = lifetime(async () => launcher.service?.reload(() => configure(flags)));
  try {
    const started = await launcher.start(signal);
    if (!started) return;
    const { http, nats } = started;
    const agents = counted(launch.scenario.nodes.length, "agent");
    const lines = [
      `immucast is up, with ${agents} online. Ctrl-C ends it.`,
      `  console and API  ${http}`,
      `  broker           ${nats}`,
    ];
    console.log(flags.json ? JSON.stringify({ event: "ready", http, nats }) : `\n${lines.join("\n")}\n`);
    await Promise.race([aborted(signal), launcher.running]);
  } finally {
    await launcher.stop();
  }
}

export function command(): Command {
  const { scenario: _positional, ...daemon } = DAEMON;
  const { simulate: _always, ...controller } = CONTROLLER;
  const nats = { ...BROKER.nats, about: "use this broker, and start none" };
  const command = new Command("up")
    .description("Run a broker, a controller and a simulated agent for each node")
    .argument("[scenario]", "a scenario file (default: the demo)")
    .option("--json", 'print {"event":"ready","http":URL,"nats":URL} once every agent is online')
    .addHelpText("after", "\nExample:\n  immucast up grid.yaml --http-port 0 --data-dir state")
    .action((scenario: string | undefined, flags: Flags) => up({ ...flags, scenario }));
  return addSettings(command, {
    Launcher: { ...UP, ...daemon },
    Controller: controller,
    Agents: { holdOff: AGENT.holdOff, ...FORWARDING },
    Broker: { ...BROKER, nats },
  });
}
