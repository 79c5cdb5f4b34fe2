import type { AgentEffect, AgentEvent } from "../../agent/core/core.js";
import type { Sensing } from "../../agent/radio/radio.js";
import type { Assignment, ControllerMessage, Stamp } from "../../shared/wire/messages.js";
import type { SimulatedAgent } from "./agent.js";
import { channelsOf } from "./limits-oracle.js";
import { Violation } from "./violation.js";

/** Timers are this late at most, unless the process stalls. */
const TIMER_SLACK_MS = 0.1;

function isOlder(a: Stamp, b: Stamp): boolean {
  return a.epoch === b.epoch ? a.version < b.version : a.epoch < b.epoch;
}

/** Holds one boot to invariants 1, 3 and 9, from nothing but what goes into its core and what comes out. */
export class AgentAudit {
  /** For each channel sensed free, when its hold-off ends. */
  private freeFrom: Map<number, number> | undefined;
  private readonly reportedAt = new Map<number, number>();
  private leaseEnd = Number.NEGATIVE_INFINITY;
  private newest: Assignment | undefined;
  private claimed: Stamp = { epoch: 0, version: 0 };
  private transmitting = false;

  constructor(
    private readonly agent: SimulatedAgent,
    private readonly holdOffMs: number,
    /** The node's count, until its radio states another. */
    private radios: number,
  ) {}

  step(event: AgentEvent, effects: readonly AgentEffect[]): void {
    const { host, core, tuned, routes } = this.agent;
    const { now } = host;
    // A frozen process cannot leave a channel. Its packets are held back by `leaseEndsAt`, which is checked below.
    if (this.transmitting && now > Math.max(this.leaseEnd, host.wokeAt) + TIMER_SLACK_MS) {
      this.fail(1, `slept ${now - this.leaseEnd} ms past the end of its lease`);
    }
    if (event.type === "sensed") this.sense(event.sensing, now);
    if (event.type === "message" && event.message.boot === this.agent.boot) this.hear(event.message);
    for (const effect of effects) {
      if (effect.type !== "send" || effect.message.type === "goodbye") continue;
      const { type, seq, applied } = effect.message;
      if (type === "report") this.reportedAt.set(seq, now);
      if (isOlder(applied, this.claimed)) this.fail(3, `went back to ${applied.epoch}.${applied.version}`);
      this.claimed = applied;
    }

    this.transmitting = tuned.length + routes.length > 0;
    if (this.transmitting && now >= this.leaseEnd) this.fail(1, "transmits past its lease");
    if (core.leaseEndsAt > this.leaseEnd) this.fail(1, "takes its lease to be longer than it is");
    if (event.type === "wake" && effects.every(({ type }) => type === "send")) return;
    this.checkRadios();
    for (const { session, node, channel, direction } of tuned) {
      this.checkLink(session, direction === "in" ? "upstream" : "downstream", node, channel);
    }
    for (const route of routes) {
      for (const side of ["upstream", "downstream"] as const) {
        for (const { node, channel } of route[side]) this.checkLink(route.session, side, node, channel);
      }
    }
  }

  private sense({ channels, radios = this.radios }: Sensing, now: number): void {
    this.radios = radios;
    const before = this.freeFrom;
    const returnAt = before ? now + this.holdOffMs : now;
    this.freeFrom = new Map(channels.map((channel) => [channel, before?.get(channel) ?? returnAt]));
  }

  private hear(message: ControllerMessage): void {
    if (message.type === "heartbeat-interval") return;
    if (message.type === "clash") {
      this.leaseEnd = Number.NEGATIVE_INFINITY;
      return;
    }
    if (message.type === "assignment" && (!this.newest || isOlder(this.newest, message))) this.newest = message;
    const sentAt = this.reportedAt.get(message.seq);
    if (sentAt === undefined || message.epoch !== this.newest?.epoch || message.version !== this.newest.version) return;
    this.leaseEnd = Math.max(this.leaseEnd, sentAt + message.leaseMs);
  }

  private checkRadios(): void {
    if (this.radios === Number.POSITIVE_INFINITY) return;
    const { tuned, routes } = this.agent;
    const channels = new Set([...tuned.map(({ channel }) => channel), ...channelsOf(routes)]);
    if (channels.size > this.radios) this.fail(9, `is on channels ${[...channels]} with ${this.radios} radios`);
  }

  private checkLink(session: string, side: "upstream" | "downstream", node: string, channel: number): void {
    if (this.agent.host.now < (this.freeFrom?.get(channel) ?? Number.POSITIVE_INFINITY)) {
      this.fail(1, `transmits on channel ${channel}, which is taken or held off`);
    }
    const hops = this.newest?.routes.flatMap((route) => (route.session === session ? route[side] : []));
    if (!hops?.some((hop) => hop.node === node && hop.channel === channel)) {
      this.fail(3, `runs a link with ${node} that its newest assignment does not have`);
    }
  }

  private fail(invariant: 1 | 3 | 9, text: string): never {
    throw new Violation(invariant, `${this.agent.node} (${this.agent.boot}) ${text}`);
  }
}
