import { randomBytes } from "node:crypto";
import { messageOf } from "../shared/errors.js";
import type { Logger } from "../shared/logging.js";
import type { Placed } from "../shared/scenario/scenario.js";
import { throttled } from "../shared/throttle.js";
import type { Bus } from "../shared/transport/bus.js";
import { decodeControllerMessage, encodeMessage } from "../shared/wire/codec.js";
import type { ControllerMessage } from "../shared/wire/messages.js";
import { lastToken, type Subjects } from "../shared/wire/subjects.js";
import { AgentCore, type AgentEffect, type AgentEvent, type AgentTiming } from "./core/core.js";
import type { Radio } from "./radio/radio.js";

export interface AgentParts {
  readonly node: string;
  readonly position: Placed;
  readonly timing: AgentTiming;
  readonly radio: Radio;
  /** The agent's own, not yet open. */
  readonly bus: Bus;
  readonly subjects: Subjects;
  readonly log: Logger;
}

/** Joins the pure core to a radio, the broker and the clock. */
export class Agent {
  private readonly core: AgentCore;
  private readonly warnOfGarbage: (text: string) => void;
  private timer: NodeJS.Timeout | undefined;
  private timerAt = Number.POSITIVE_INFINITY;
  private lastTuning: Promise<void> = Promise.resolve();

  constructor(private readonly parts: AgentParts) {
    const { node, position, timing, log } = parts;
    const identity = { node, position, boot: randomBytes(9).toString("base64url"), address: "" };
    this.core = new AgentCore(identity, timing, Math.random, performance.now());
    this.warnOfGarbage = throttled((text) => log.warn(text));
  }

  start(): void {
    const { node, radio, bus, subjects } = this.parts;
    bus.subscribe(subjects.down(node, "*"), (subject, bytes) => this.receive(subject, bytes));
    bus.on("up", () => this.handle({ type: "connected" }));
    radio.start((sensing) => this.handle({ type: "sensed", sensing }));
    bus.open();
  }

  /** Stops transmitting, says goodbye, and lets go of the radio and the broker. */
  async stop(): Promise<void> {
    this.handle({ type: "stop" });
    await Promise.all([this.lastTuning.then(() => this.parts.radio.stop()), this.parts.bus.close()]);
  }

  private receive(subject: string, bytes: Uint8Array): void {
    let message: ControllerMessage;
    try {
      message = decodeControllerMessage(lastToken(subject), bytes);
    } catch (error) {
      this.warnOfGarbage(`dropped a message on ${subject}: ${messageOf(error)}. Is something else publishing there?`);
      return;
    }
    this.handle({ type: "message", message });
  }

  private handle(event: AgentEvent): void {
    for (const effect of this.core.handle(event, performance.now())) this.perform(effect);
    if (this.core.wakeAt === this.timerAt) return;
    clearTimeout(this.timer);
    this.timerAt = this.core.wakeAt;
    if (this.timerAt === Number.POSITIVE_INFINITY) return;
    this.timer = setTimeout(
      () => {
        this.timerAt = Number.NaN;
        this.handle({ type: "wake" });
      },
      Math.max(1, Math.ceil(this.timerAt - performance.now())),
    );
  }

  private perform(effect: AgentEffect): void {
    const { node, radio, bus, subjects, log } = this.parts;
    switch (effect.type) {
      case "tune":
        this.lastTuning = radio
          .tune(effect.links)
          .then((refused) => this.handle({ type: "tuned", tuning: effect.tuning, refused }));
        break;
      case "run":
        break;
      case "send":
        bus.publish(subjects.up(node, effect.message.type), encodeMessage(effect.message));
        break;
      case "warn":
        log.warn(effect.text);
        break;
    }
  }
}
