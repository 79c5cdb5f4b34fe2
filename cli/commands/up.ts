import { setTimeout as delay } from "node:timers/promises";
import { Command } from "commander";
import { Launcher, UP_SETTINGS, type UpSettings } from "../../deploy/launcher.js";
import { FORWARDING } from "../../shared/config/forwarding-settings.js";
import { loadSettings } from "../../shared/config/load.js";
import { AGENT, BROKER, CONTROLLER, DAEMON, TIMED_RUN, UP } from "../../shared/config/settings.js";
import { createLogger } from "../../shared/log/logging.js";
import { packagePath } from "../../shared/package.js";
import { readScenario } from "../../shared/scenario/read.js";
import type { Scenario } from "../../shared/scenario/scenario.js";
import { counted } from "../../shared/text/printable.js";
import { jsonLine } from "../client/noun.js";
import { demoGuide } from "../daemon/demo-guide.js";
import { reportHealth } from "../daemon/health.js";
import { aborted, lifetime } from "../daemon/lifetime.js";
import { describeRun, watchRun, withActivity } from "../daemon/timed-run.js";
import { addSettings } from "../options/settings.js";
import { sizeFaults } from "../scenario/size-faults.js";

type Flags = Record<string, unknown>;

const EXAMPLES = `
Examples:
  immucast up grid.yaml --http-port 0 --data-dir state
  immucast up grid.yaml --duration 60 --mean-on 2 --mean-off 20 --seed 7`;

async function configure(flags: Flags): Promise<{ settings: UpSettings; scenario: Scenario; scenarioPath: string }> {
  const settings = { ...(await loadSettings(UP_SETTINGS, flags)), simulate: true };
  const scenarioPath = settings.scenario ?? packagePath("examples", "demo.yaml");
  return { settings, scenarioPath, scenario: withActivity(await readScenario(scenarioPath), settings) };
}

async function up(flags: Flags): Promise<void> {
  const launch = await configure(flags);
  const log = createLogger(launch.settings.logLevel);
  for (const warning of sizeFaults(launch.scenario)) log.warn(`The scenario is too large: ${warning}`);
  const launcher = new Launcher({ ...launch, log });
  const { signal } = lifetime(async () => launcher.service?.reload(() => configure(flags)));
  let report = "";
  try {
    const started = await launcher.start(signal);
    if (!started) return;
    const { http, nats, controller } = started;
    reportHealth(launch.settings.healthFile, log, () => controller.problem);
    const agents = counted(launch.scenario.nodes.length, "agent");
    const { duration } = launch.settings;
    const lines = [
      `immucast is up, with ${agents} online. ${duration === undefined ? "Ctrl-C ends it" : `It ends in ${duration} s`}.`,
      `  console and API  ${http}`,
      `  broker           ${nats}`,
      ...(launch.settings.scenario === undefined ? demoGuide(http) : []),
    ];
    console.log(flags.json ? JSON.stringify({ event: "ready", http, nats }) : `\n${lines.join("\n")}\n`);
    const ended = Promise.race([aborted(signal), launcher.running]);
    if (duration === undefined) return await ended;
    const sumUp = watchRun(controller);
    await Promise.race([ended, delay(duration * 1000, undefined, { ref: false })]);
    const summary = sumUp();
    const interrupted = signal.aborted;
    report = flags.json ? jsonLine({ event: "summary", interrupted, ...summary }) : describeRun(summary, interrupted);
  } finally {
    await launcher.stop();
    // Only now, so that no line of the log lands under it.
    if (report !== "") process.stdout.write(report);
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
    .addHelpText("after", EXAMPLES)
    .action((scenario: string | undefined, flags: Flags) => up({ ...flags, scenario }));
  return addSettings(command, {
    Launcher: { ...UP, ...daemon },
    "Repeatable runs": TIMED_RUN,
    Controller: controller,
    Agents: { holdOff: AGENT.holdOff, ...FORWARDING },
    Broker: { ...BROKER, nats },
  });
}
