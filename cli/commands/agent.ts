import { isDeepStrictEqual } from "node:util";
import { Command } from "commander";
import { Agent } from "../../agent/agent.js";
import { SimRadio, SimulatedWorld } from "../../agent/radio/sim.js";
import { FORWARDING } from "../../shared/config/forwarding-settings.js";
import { loadSettings } from "../../shared/config/load.js";
import { RADIO } from "../../shared/config/radio-settings.js";
import type { ValuesOf } from "../../shared/config/setting.js";
import { AGENT, BROKER, DAEMON } from "../../shared/config/settings.js";
import { InputError, messageOf } from "../../shared/errors.js";
import { quoted } from "../../shared/files/problems.js";
import { createLogger, type Logger } from "../../shared/logging.js";
import { nearest } from "../../shared/nearest.js";
import { counted } from "../../shared/printable.js";
import { readScenario } from "../../shared/scenario/read.js";
import type { Scenario } from "../../shared/scenario/scenario.js";
import { Bus } from "../../shared/transport/bus.js";
import { positionOf } from "../../shared/wire/fields.js";
import { Subjects } from "../../shared/wire/subjects.js";
import { aborted, lifetime } from "../lifetime.js";
import { realRadio } from "../real-radio.js";
import { addSettings, withBroker } from "../settings.js";

const SETTINGS = { ...BROKER, ...DAEMON, ...AGENT, ...RADIO, ...FORWARDING };
const REAL_HOLD_OFF_SECONDS = 30;

interface Configuration {
  readonly settings: ValuesOf<typeof SETTINGS>;
  readonly scenario: Scenario | undefined;
}

async function configure(flags: Record<string, unknown>): Promise<Configuration> {
  const settings = await loadSettings(SETTINGS, flags);
  return { settings, scenario: settings.scenario === undefined ? undefined : await readScenario(settings.scenario) };
}

function idsOf({ settings: { id, all, radio }, scenario }: Configuration): readonly string[] {
  if (radio !== "sim") {
    if (id.length !== 1 || all) throw new InputError(`an agent on --radio ${radio} needs exactly one --id.`);
    return id;
  }
  if (!scenario)
    throw new InputError("simulated agents need --scenario FILE. For a real radio, give --radio exec or sweep.");
  if (all === id.length > 0) throw new InputError("name the nodes with either --id, which repeats, or --all.");
  return all ? scenario.nodes.map((node) => node.id) : [...new Set(id)];
}

/** Checks everything, and starts nothing. */
function agentsOf(configuration: Configuration, log: Logger): Agent[] {
  const { settings, scenario } = configuration;
  const ids = idsOf(configuration);
  const nodes = new Map(scenario?.nodes.map((node) => [node.id, node]));
  const world = scenario && settings.radio === "sim" ? new SimulatedWorld(scenario) : undefined;
  const subjects = new Subjects(settings.network);
  const holdOff = settings.holdOff ?? (world ? 0 : REAL_HOLD_OFF_SECONDS);
  const timing = { heartbeatMs: settings.heartbeat * 1000, holdOffMs: holdOff * 1000 };
  return ids.map((id, i) => {
    const node = nodes.get(id);
    if (world && !node) {
      const meant = nearest(id, [...nodes.keys()]);
      throw new InputError(
        `${settings.scenario} has no node ${quoted(id)}.${meant ? ` Did you mean ${quoted(meant)}?` : ""}`,
      );
    }
    const own = log.child({ node: id });
    // The agents of one process lose the broker together, and one of them is enough to say so.
    const bus = new Bus(
      withBroker(settings),
      `immucast agent ${id}`,
      i === 0 ? own : own.child({}, { level: "silent" }),
    );
    const radio =
      world && node ? new SimRadio(node, world, bus, subjects, own) : realRadio(settings, id, scenario, own);
    return new Agent({ node: id, position: positionOf(node ?? {}), timing, radio, bus, subjects, log: own });
  });
}

async function run(flags: Record<string, unknown>): Promise<void> {
  let configuration = await configure(flags);
  const log = createLogger(configuration.settings.logLevel);
  let agents = agentsOf(configuration, log);
  const stopAll = (): Promise<unknown> => Promise.all(agents.map((agent) => agent.stop()));

  // A reload that changes anything is a clean restart of the agents.
  const { signal } = lifetime(async () => {
    try {
      const next = await configure(flags);
      if (isDeepStrictEqual(next, configuration)) return log.info("the configuration has not changed");
      log.level = next.settings.logLevel;
      const replacements = agentsOf(next, log);
      await stopAll();
      if (signal.aborted) return;
      [configuration, agents] = [next, replacements];
      for (const agent of agents) agent.start();
      log.info("reloaded the configuration");
    } catch (error) {
      log.warn(`the reload failed, so the last good configuration stays: ${messageOf(error)}`);
    }
  });
  for (const agent of agents) agent.start();
  log.info(`running ${counted(agents.length, "agent")} on the ${configuration.settings.radio} radio`);
  await aborted(signal);
  await stopAll();
}

export function command(): Command {
  const examples = [
    "immucast agent --nats nats://127.0.0.1:4222 --scenario grid.yaml --all",
    'immucast agent --nats nats://127.0.0.1:4222 --id roof --radio exec --command "python3 radio.py"',
  ];
  const command = new Command("agent")
    .description("Run the agent of one radio, or of many simulated ones")
    .addHelpText("after", `\nExamples:\n  ${examples.join("\n  ")}`)
    .action(run);
  return addSettings(command, { Agent: { ...AGENT, ...DAEMON }, Broker: BROKER, Radio: RADIO, Forwarding: FORWARDING });
}
