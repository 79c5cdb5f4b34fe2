import type { ValuesOf } from "../shared/config/setting.js";
import { flagOf } from "../shared/config/setting.js";
import { BROKER, CONTROLLER, DAEMON } from "../shared/config/settings.js";
import { InputError, messageOf } from "../shared/errors.js";
import type { Logger } from "../shared/log/logging.js";
import type { Scenario } from "../shared/scenario/scenario.js";
import { withoutCredentials } from "../shared/text/secrets.js";
import { ApiServer } from "./api/server.js";
import { Controller, type ControllerConfig } from "./controller.js";

export const CONTROLLER_SETTINGS = { ...BROKER, ...DAEMON, ...CONTROLLER };
export type ControllerSettings = ValuesOf<typeof CONTROLLER_SETTINGS>;

export interface Configuration<Settings = ControllerSettings> {
  readonly settings: Settings;
  readonly scenario: Scenario | undefined;
}

const FIXED_AT_START = [...Object.keys(BROKER), "httpHost", "httpPort", "simulate", "replicas", "healthFile"] as const;
/** Above this many arcs a repair takes more than a few milliseconds, and goes to the worker. */
const INLINE_ARCS = 40_000;
/** A launcher's agents are sure to come, however slowly a small machine starts them. */
const LAUNCH_MS = 60_000;

/** With `launched`, the caller is starting an agent for every node of the scenario. */
export function configOf({ settings, scenario }: Configuration, launched: boolean): ControllerConfig {
  const ms = (seconds: number): number => Math.round(seconds * 1000);
  const { heartbeat, offlineAfter, lease } = settings;
  if (offlineAfter < 2 * heartbeat || lease < 2 * heartbeat) {
    const short = offlineAfter < 2 * heartbeat ? `--offline-after (${offlineAfter} s)` : `--lease (${lease} s)`;
    throw new InputError(
      `${short} must be at least twice --heartbeat (${heartbeat} s). Raise one, or lower the other.`,
    );
  }
  const core = {
    heartbeatMs: ms(heartbeat),
    maxHeartbeatRate: settings.maxHeartbeatRate,
    offlineAfterMs: ms(offlineAfter),
    listenMs: launched ? LAUNCH_MS : ms(offlineAfter),
    awaitAllNodes: launched,
    leaseMs: ms(lease),
    drainMs: ms(settings.drain),
    algorithm: settings.algorithm,
    retune: settings.retune,
    idleMs: ms(settings.idle),
    exactLimitMs: ms(settings.exactLimit),
    scheduledLimitMs: ms(settings.scheduledLimit),
    inlineArcs: INLINE_ARCS,
    backOffMs: ms(settings.backOff),
    flapHalfLifeMs: ms(settings.flapHalfLife),
    reportsPerSecond: settings.reportRate,
    sightingMs: ms(settings.sightingWindow ?? (settings.simulate ? 0.25 : 2)),
    maxLearned: settings.maxLearned,
    forgetLearnedMs: ms(settings.forgetLearned),
  };
  return { core, scenario, hidePrimaryUsers: settings.hidePrimaryUsers, schedule: settings.schedule };
}

/** A controller and its HTTP server, made from settings. */
export class ControllerService {
  readonly controller: Controller;
  private readonly api: ApiServer;
  private readonly initial: ControllerSettings;

  /** `alone`: the broker is the caller's own, so no other controller can hold the lease. */
  constructor(
    configuration: Configuration,
    private readonly setting: { nats: string; launched: boolean; alone: boolean; log: Logger },
  ) {
    const { settings } = configuration;
    const { network, simulate, replicas = 0 } = settings;
    const { nats, alone, launched, log } = setting;
    this.initial = settings;
    const options = { broker: { ...settings, nats }, network, simulate, replicas, alone, log };
    this.controller = new Controller(options, configOf(configuration, launched));
    this.api = new ApiServer(this.controller, settings);
  }

  /** Gives the URL. */
  listen(): Promise<string> {
    return this.api.listen(this.initial.httpPort);
  }

  /** Serves until `signal` aborts, and then closes everything. */
  async run(signal: AbortSignal): Promise<void> {
    signal.addEventListener("abort", () => this.controller.stop());
    try {
      if (!signal.aborted) await this.controller.run();
    } finally {
      await this.api.close();
    }
  }

  /** If anything in the new configuration is bad, all of the old one stays. */
  async reload(read: () => Promise<Configuration>): Promise<void> {
    const { controller, initial, setting } = this;
    try {
      const { settings: given, scenario } = await read();
      const settings = { ...given, simulate: initial.simulate };
      const admit = this.api.prepareAccess(settings);
      controller.reconfigure(configOf({ settings, scenario }, setting.launched));
      admit();
      setting.log.level = settings.logLevel;
      controller.journal.record({ kind: "notice", text: "reloaded the configuration" });
      const fixed = FIXED_AT_START.filter((key) => Reflect.get(given, key) !== Reflect.get(initial, key));
      if (fixed.length > 0) controller.journal.warn(`a change of ${fixed.map(flagOf).join(", ")} needs a restart.`);
    } catch (error) {
      controller.configError = withoutCredentials(messageOf(error));
      controller.journal.warn(`the reload failed, so the last good configuration stays: ${controller.configError}`);
    }
  }
}
