import type { Logger } from "../../../shared/log/logging.js";
import type { Neighbor } from "../../../shared/wire/messages.js";
import { type Program, superviseProgram } from "../program.js";
import { keyOf, type Radio, type RadioLink, type RadioRefusal, type Sensing } from "../radio.js";
import { Conversation, NOT_RUNNING, type Sense, type Timing } from "./conversation.js";
import { linksMatching } from "./protocol.js";

const MAX_REASON_LENGTH = 200;

export interface ExecOptions extends Timing {
  readonly command: string;
  readonly nodeId: string;
  /** Reported until the program lists neighbours itself. */
  readonly neighbors: readonly Neighbor[];
  /** When given, no other channel is ever free. */
  readonly allowed?: readonly number[];
  /** When given, the node never has more, whatever the program states. */
  readonly radios?: number;
  /** The count while neither `radios` nor the program states one. */
  readonly defaultRadios?: number;
  readonly logger: Logger;
}

function without(links: readonly RadioLink[], others: readonly RadioLink[]): RadioLink[] {
  const keys = new Set(others.map(keyOf));
  return links.filter((link) => !keys.has(keyOf(link)));
}

function neighborOf({ id, channels, delivery }: NonNullable<Sense["neighbors"]>[number]): Neighbor {
  return { id, ...(channels && { channels }), ...(typeof delivery === "number" && delivery < 1 && { delivery }) };
}

/** A radio that is any program speaking JSON lines. */
export class ExecRadio implements Radio {
  private program?: Program;
  private conversation?: Conversation;
  /** A run from before the machine slept, whose `sense` may be of any age. */
  private outdated?: Conversation;
  private onSense: (sensing: Sensing) => void = () => {};
  private sensing?: Sensing;
  private reported?: string;
  /** The count that the program last stated. */
  private statedRadios?: number;
  /** The links of the latest tune, less those refused. */
  private wanted: readonly RadioLink[] = [];
  /** The links of the last tune that the program accepted. */
  private accepted: readonly RadioLink[] = [];
  private tunes = 0;
  private lastProbeError?: string;

  constructor(private readonly options: ExecOptions) {}

  start(onSense: (sensing: Sensing) => void): void {
    this.onSense = onSense;
    this.program = superviseProgram({
      ...this.options,
      role: "radio program",
      errorLevel: "info",
      begin: (run) => {
        this.conversation = new Conversation(run, this.options, {
          sensed: (sense) => this.sensed(sense),
          quiet: () => void this.repeatTune(),
          ended: (faulty) => {
            if (faulty && this.sensing) this.report({ ...this.sensing, channels: [], failed: true });
          },
        });
        return this.conversation;
      },
    });
  }

  async tune(links: readonly RadioLink[]): Promise<readonly RadioRefusal[]> {
    const turn = ++this.tunes;
    const { conversation } = this;
    const refusals: RadioRefusal[] = [];
    let remaining = links;
    // After an error the program's state is unknown, so it is told again without the links refused, until it agrees.
    while (true) {
      this.wanted = remaining;
      const answer = (await conversation?.ask(remaining)) ?? NOT_RUNNING;
      if (answer.type === "tuned") {
        this.accepted = remaining;
        return refusals;
      }
      const reason = answer.message?.slice(0, MAX_REASON_LENGTH) || "the radio program refused it";
      const named = linksMatching(answer.links ?? [], remaining);
      const refused = named.length > 0 ? named : without(remaining, this.accepted);
      for (const link of refused) refusals.push({ ...link, reason });
      if (turn !== this.tunes) return refusals;
      if (refused.length === 0) {
        if (answer === NOT_RUNNING) this.accepted = remaining;
        else if (without(this.accepted, remaining).length > 0) conversation?.fail(`would not drop a link (${reason})`);
        return refusals;
      }
      remaining = without(remaining, refused);
    }
  }

  /** Restarts the program, since only a new run must print a `sense`. The old run is first told to stop transmitting. */
  senseAfresh(): void {
    const { conversation } = this;
    this.outdated = conversation;
    this.reported = undefined;
    void conversation?.ask([]).then(() => conversation === this.conversation && this.program?.restart());
  }

  async stop(): Promise<void> {
    await this.program?.stop();
  }

  private sensed(sense: Sense): void {
    if (this.conversation === this.outdated) return;
    const { nodeId, allowed, radios: most, defaultRadios } = this.options;
    const channels = sense.channels.filter((channel) => allowed?.includes(channel) ?? true);
    const listed = sense.neighbors?.map(neighborOf);
    const neighbors = listed ?? this.sensing?.neighbors ?? this.options.neighbors;
    const byId = new Map(neighbors.map((neighbor) => [neighbor.id, neighbor]));
    byId.delete(nodeId);
    this.statedRadios = sense.radios ?? this.statedRadios;
    const stated = this.statedRadios;
    const radios = stated && most ? Math.min(stated, most) : (stated ?? most ?? defaultRadios);
    this.report({
      channels,
      neighbors: [...byId.values()],
      ...(sense.failed && { failed: true }),
      ...(radios && { radios }),
    });
    if (this.conversation?.tuned) return;
    // Even an empty tune matters to a new run: the one before may have left the hardware transmitting.
    this.wanted = this.accepted = this.wanted.filter((link) => channels.includes(link.channel));
    void this.repeatTune();
  }

  private async repeatTune(): Promise<void> {
    const answer = await this.conversation?.ask(this.wanted);
    const error = answer?.type === "error" && answer !== NOT_RUNNING ? (answer.message ?? "no reason") : undefined;
    if (error !== undefined && error !== this.lastProbeError) {
      this.options.logger.warn(`The radio program refused to go on as it is: ${error.slice(0, MAX_REASON_LENGTH)}`);
    }
    this.lastProbeError = error;
  }

  private report(sensing: Sensing): void {
    if (JSON.stringify(sensing) === this.reported) return;
    this.reported = JSON.stringify(sensing);
    this.sensing = sensing;
    this.onSense(sensing);
  }
}
