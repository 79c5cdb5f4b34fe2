import { isDeepStrictEqual } from "node:util";
import { Command } from "commander";
import { Agent } from "../../agent/agent.js";
import { type Ports, portsOf } from "../../agent/forwarding/ports.js";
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
import { reportHealth } from "../health.js";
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

/** Only a warning, since the session may yet be made through the API. */
function warnOfUnknownSessions({ ingress, egress }: Ports, scenario: Scenario | undefined, log: Logger): void {
  for (const { session, port } of [...ingress, ...egress]) {
    const known = scenario?.sessions.map(({ id }) => id);
    if (!known || known.includes(session)) continue;
    const meant = nearest(session, known);
    const hint = meant ? ` Did you mean ${quoted(meant)}?` : "";
    log.warn(`the scenario has no session ${quoted(session)}, so port ${port} is idle until one is made.${hint}`);
  }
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
  const portsAt = portsOf(settings, ids, world && scenario);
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
    const forwarding = settings.forwarding === "on" ? { ...settings, ...portsAt(id) } : undefined;
    warnOfUnknownSessions(portsAt(id), scenario, own);
    return new Agent({
      node: id,
      position: positionOf(node ?? {}),
      timing,
      radio,
      bus,
      subjects,
      forwarding,
      log: own,
    });
  });
}

/** Starts all of them, or none if a port cannot be had. */
async function startAll(agents: Agent[], signal: AbortSignal): Promise<Agent[]> {
  const opened = await Promise.allSettled(agents.map((agent) => agent.open()));
  const failure = opened.find((result) => result.status === "rejected");
  if (failure || signal.aborted) {
    await Promise.all(agents.map((agent) => agent.close()));
    if (failure) throw failure.reason;
    return [];
  }
  for (const agent of agents) agent.start();
  return agents;
}

async function run(flags: Record<string, unknown>): Promise<void> {
  let configuration = await configure(flags);
  const log = createLogger(configuration.settings.logLevel);
  const first = agentsOf(configuration, log);
  let agents: Agent[] = [];
  let fatal: unknown;
  const stopAll = (): Promise<unknown> => Promise.all(agents.splice(0).map((agent) => agent.stop()));

  // A reload that changes anything is a clean restart of the agents.
  const reload = async (): Promise<void> => {
    const next = await configure(flags);
    if (isDeepStrictEqual(next, configuration)) return log.info("the configuration has not changed");
    log.level = next.settings.logLevel;
    const replacements = agentsOf(next, log);
    await stopAll();
    try {
      agents = await startAll(replacements, ending.signal);
    } catch (error) {
      // A port shows itself taken only now that the old agents have let go of theirs.
      await restore();
      throw error;
    }
    configuration = next;
    log.info("reloaded the configuration");
  };
  const restore = async (): Promise<void> => {
    log.level = configuration.settings.logLevel;
    try {
      agents = await startAll(agentsOf(configuration, log), ending.signal);
    } catch (error) {
      fatal = error;
      ending.abort();
    }
  };
  const ending = lifetime(async () => {
    await starting.catch(() => undefined);
    await reload().catch((error) => {
      log.level = configuration.settings.logLevel;
      log.warn(`the reload failed, so the last good configuration stays: ${messageOf(error)}`);
    });
  });
  const starting = startAll(first, ending.signal);
  agents = await starting;
  reportHealth(configuration.settings.healthFile, log, () => agents.find((agent) => agent.problem)?.problem);
  log.info(`running ${counted(agents.length, "agent")} on the ${configuration.settings.radio} radio`);
  await aborted(ending.signal);
  await stopAll();
  if (fatal) throw fatal;
}

export function command(): Command {
  const examples = [
    "immucast agent --nats nats://127.0.0.1:4222 --scenario grid.yaml --all",
    'immucast agent --nats nats://127.0.0.1:4222 --id roof --radio exec --command "python3 radio.py"',
    "immucast agent --scenario grid.yaml --all --ingress main=5000 --egress main@n3=6000",
  ];
  const command = new Command("agent")
    .description("Run the agent of one radio, or of many simulated ones")
    .addHelpText("after", `\nExamples:\n  ${examples.join("\n  ")}`)
    .action(run);
  return addSettings(command, {
    Agent: { ...AGENT, ...DAEMON },
    Broker: BROKER,
    Radio: RADIO,
    Forwarding: FORWARDING,
  });
}
