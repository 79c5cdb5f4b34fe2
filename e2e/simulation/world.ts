import type { AgentEffect, AgentEvent, AgentTiming } from "../../agent/core/core.js";
import type { CoreEffect, CoreEvent, CoreSettings } from "../../controller/core/events.js";
import { type Random, seededRandom } from "../../shared/random.js";
import type { Scenario } from "../../shared/scenario/scenario.js";
import { SimulatedAgent } from "./agent.js";
import { Clock, Host } from "./clock.js";
import { SimulatedController } from "./controller.js";
import { Field } from "./field.js";
import { Network } from "./network.js";
import { Store } from "./store.js";

/** A standby takes over once the leader has not written for this long. */
const TAKEOVER_MS = 3000;
const POLL_MS = 200;

export interface WorldOptions {
  readonly seed: number;
  readonly settings: CoreSettings;
  readonly timing: AgentTiming;
  /** Whether messages pass through the real codecs. */
  readonly encoded: boolean;
  /** Whether each process has a clock with its own origin and speed. */
  readonly skewed: boolean;
  /** The scenario's primary users are not declared, and have to be learned. */
  readonly hidePrimaryUsers: boolean;
  /** How often a worker's run may ask whether to stop before it is told to. */
  readonly solverSteps: number;
  /** What each step of inline planning seems to take; above 0, reviews are cut into slices. */
  readonly planningMs: number;
}

/** Those of a controller that simulates, started with no flags. */
export const SETTINGS: CoreSettings = {
  heartbeatMs: 1000,
  offlineAfterMs: 5000,
  listenMs: 5000,
  awaitAllNodes: false,
  leaseMs: 60_000,
  drainMs: 200,
  algorithm: "exact",
  idleMs: 2000,
  exactLimitMs: 30_000,
  scheduledLimitMs: 300_000,
  inlineArcs: 40_000,
  backOffMs: 5000,
  reportsPerSecond: 100,
  sightingMs: 250,
  maxLearned: 1000,
  forgetLearnedMs: 604_800_000,
};

const DEFAULTS: WorldOptions = {
  seed: 1,
  settings: SETTINGS,
  timing: { heartbeatMs: 1000, holdOffMs: 0 },
  encoded: false,
  skewed: false,
  hidePrimaryUsers: false,
  solverSteps: 100_000,
  planningMs: 0,
};

/** The most that each thing takes; each time is drawn evenly from 0 to that. */
export const PROMPT = { sensingMs: 1, tuningMs: 1, workMs: 0.1, solvingMs: 10, storeMs: 2 };

/** Sees each event that a core has just handled, and what came of it. */
export interface Watcher {
  agentStepped?(agent: SimulatedAgent, event: AgentEvent, effects: readonly AgentEffect[]): void;
  controllerStepped?(controller: SimulatedController, event: CoreEvent, effects: readonly CoreEffect[]): void;
}

/** A whole network in one thread: real cores and the real planner; virtual time, broker, store and radios. */
export class World {
  readonly options: WorldOptions;
  readonly random: Random;
  readonly clock = new Clock();
  readonly store = new Store();
  readonly field: Field;
  readonly network: Network;
  /** The living. A controller that has been replaced lives until the store tells it so. */
  readonly agents = new Set<SimulatedAgent>();
  readonly controllers = new Set<SimulatedController>();
  readonly watchers: Watcher[] = [];
  lags = PROMPT;
  /** The chance that a worker's run fails. */
  solverFailure = 0;
  /** Until this time there is no standby to take over. */
  standbyAt = 0;
  private boots = 0;

  /** Nothing runs until `start`, or until agents and a controller are started one by one. */
  constructor(
    readonly scenario: Scenario,
    options: Partial<WorldOptions> = {},
  ) {
    this.options = { ...DEFAULTS, ...options };
    this.random = seededRandom(this.options.seed);
    this.network = new Network(this.clock, this.random, this.options.encoded);
    this.field = new Field(scenario);
    this.field.onChange = () => {
      for (const agent of this.agents) agent.sense();
    };
    const { sessions, declared } = this.store.records;
    for (const session of scenario.sessions) sessions.set(session.id, session);
    for (const user of this.options.hidePrimaryUsers ? [] : scenario.primaryUsers) {
      declared.set(user.id, { ...user, active: false });
    }
  }

  /** The living controller that holds the lease. */
  get leader(): SimulatedController | undefined {
    return [...this.controllers].find((controller) => controller === this.store.holder);
  }

  /** Starts every node's agent, and a controller with an endless supply of standbys. */
  start(): this {
    for (const { id } of this.scenario.nodes) this.startAgent(id);
    this.standBy();
    return this;
  }

  run(ms: number): void {
    this.clock.run(ms);
  }

  startAgent(node: string): SimulatedAgent {
    const agent = new SimulatedAgent(this, node, `boot-${++this.boots}`);
    this.agents.add(agent);
    return agent;
  }

  /** It takes the lead at once. */
  startController(): SimulatedController {
    const controller = new SimulatedController(this);
    this.controllers.add(controller);
    return controller;
  }

  newHost(): Host {
    const { random } = this;
    const skew = { offsetMs: 1e9 * random(), rate: 0.98 + 0.04 * random() };
    return new Host(this.clock, this.options.skewed ? skew : { offsetMs: 0, rate: 1 });
  }

  private standBy(): void {
    const { clock, store, network } = this;
    if (!network.isBrokerUp) store.renewedAt = clock.now;
    const vacant = !store.holder || clock.now - store.renewedAt >= TAKEOVER_MS;
    if (vacant && network.isBrokerUp && clock.now >= this.standbyAt) this.startController();
    clock.after(POLL_MS, () => this.standBy());
  }
}
