import { Command } from "commander";
import { CONTROLLER_SETTINGS, type Configuration, ControllerService } from "../../controller/service.js";
import { loadSettings } from "../../shared/config/load.js";
import { BROKER, CONTROLLER, DAEMON } from "../../shared/config/settings.js";
import { createLogger } from "../../shared/log/logging.js";
import { readScenario } from "../../shared/scenario/read.js";
import { reportHealth } from "../daemon/health.js";
import { lifetime } from "../daemon/lifetime.js";
import { addSettings, withBroker } from "../options/settings.js";
import { sizeFaults } from "../scenario/size-faults.js";

type Flags = Record<string, unknown>;

async function configure(flags: Flags): Promise<Configuration> {
  const settings = await loadSettings(CONTROLLER_SETTINGS, flags);
  return { settings, scenario: settings.scenario === undefined ? undefined : await readScenario(settings.scenario) };
}

async function serve(flags: Flags): Promise<void> {
  const configuration = await configure(flags);
  const { nats, logLevel } = withBroker(configuration.settings);
  const log = createLogger(logLevel);
  const { scenario } = configuration;
  // Real radios find their own neighbours, so the links that a range would make do not count.
  const warnings = scenario ? sizeFaults(scenario, scenario.links ?? []) : [];
  for (const warning of warnings) log.warn(`The scenario is too large: ${warning}`);
  const service = new ControllerService(configuration, { nats, launched: false, alone: false, log });
  const { signal } = lifetime(() => service.reload(() => configure(flags)));
  const http = await service.listen();
  reportHealth(configuration.settings.healthFile, log, () => service.controller.problem);
  log.info({ http }, `console and API at ${http}`);
  if (flags.json) console.log(JSON.stringify({ event: "listening", http }));
  await service.run(signal);
}

export function command(): Command {
  const { scenario: _positional, ...daemon } = DAEMON;
  const command = new Command("controller")
    .description("Run a controller alone; a second one on the same broker stands by")
    .argument("[scenario]", "gives the channel plan, sessions, primary users and positions")
    .option("--json", 'print {"event":"listening","http":URL} once the port is open')
    .addHelpText("after", "\nExample:\n  immucast controller grid.yaml --nats nats://127.0.0.1:4222 --simulate")
    .action((scenario: string | undefined, flags: Flags) => serve({ ...flags, scenario }));
  return addSettings(command, { Broker: BROKER, Controller: { ...CONTROLLER, ...daemon } });
}
