import { LineSplitter } from "../lines.js";
import type { Run, RunHandler } from "../program.js";
import type { RadioLink } from "../radio.js";
import { type LinkPattern, type ProgramMessage, parseMessage, tuneLine } from "./protocol.js";

const MAX_LINE_LENGTH = 1024 * 1024;
const LINES_PER_SECOND = 1000;
const BYTES_PER_SECOND = 4 * 1024 * 1024;
/** The rates may be saved up this long, so that a backlog from a stalled agent is no flood. */
const BURST_SECONDS = 5;

// Time is counted in ticks, which stop while the agent is stalled: its own deafness is not the program's fault.
const TICKS_TO_ANSWER = 20;
const TICKS_TO_PROBE = 8;
const TICKS_TO_START = 3 * TICKS_TO_ANSWER;

export type Sense = Extract<ProgramMessage, { type: "sense" }>;

export type Answer =
  | { readonly type: "tuned" }
  | { readonly type: "error"; readonly message?: string | null; readonly links?: readonly LinkPattern[] | null };

export const NOT_RUNNING: Answer = { type: "error", message: "the radio program is not running" };

export interface Timing {
  /** For an answer to a `tune`. */
  readonly timeoutMs: number;
  /** When given, the program must repeat `sense` this often. */
  readonly staleAfterMs?: number;
}

export interface Listener {
  sensed(sense: Sense): void;
  /** The program has been silent for a while, and should be given something to answer. */
  quiet(): void;
  ended(faulty: boolean): void;
}

interface Question {
  readonly seq: number;
  readonly askedAt: number;
  readonly settle: (answer: Answer) => void;
}

/** The exchange with one run of a radio program. It fails the run when that hangs, floods or prints rubbish. */
export class Conversation implements RunHandler {
  private readonly splitter = new LineSplitter(MAX_LINE_LENGTH, {
    line: (text) => this.hear(text.trim()),
    tooLong: () => this.run.fail("printed a line of more than 1 MiB (end each message with a newline)"),
  });
  private readonly timer: NodeJS.Timeout;
  /** Unanswered, oldest first. */
  private readonly questions: Question[] = [];
  private seq = 0;
  private over = false;
  private ticks = 0;
  private heardAt = 0;
  private sensedAt?: number;
  private lineCredit = LINES_PER_SECOND * BURST_SECONDS;
  private byteCredit = BYTES_PER_SECOND * BURST_SECONDS;
  private creditedAt = performance.now();

  constructor(
    private readonly run: Run,
    private readonly timing: Timing,
    private readonly listener: Listener,
  ) {
    this.timer = setInterval(() => this.tick(), timing.timeoutMs / TICKS_TO_ANSWER);
  }

  /** Whether this run has been sent any `tune`. */
  get tuned(): boolean {
    return this.seq > 0;
  }

  ask(links: readonly RadioLink[]): Promise<Answer> {
    if (this.over || this.sensedAt === undefined) return Promise.resolve(NOT_RUNNING);
    return new Promise((settle) => {
      this.questions.push({ seq: ++this.seq, askedAt: this.ticks, settle });
      this.run.send(tuneLine(this.seq, links));
    });
  }

  fail(fault: string): void {
    this.run.fail(fault);
  }

  output(bytes: Buffer): void {
    const now = performance.now();
    const seconds = (now - this.creditedAt) / 1000;
    this.creditedAt = now;
    this.lineCredit = Math.min(this.lineCredit + seconds * LINES_PER_SECOND, LINES_PER_SECOND * BURST_SECONDS);
    this.byteCredit = Math.min(this.byteCredit + seconds * BYTES_PER_SECOND, BYTES_PER_SECOND * BURST_SECONDS);
    this.byteCredit -= bytes.length;
    this.splitter.write(bytes);
  }

  ended(faulty: boolean): void {
    this.over = true;
    clearInterval(this.timer);
    this.listener.ended(faulty);
    for (const { settle } of this.questions.splice(0)) settle(NOT_RUNNING);
  }

  private hear(line: string): void {
    if (this.over) return;
    if (--this.lineCredit < 0 || this.byteCredit < 0) {
      this.fail(`flooded the agent (stay under ${LINES_PER_SECOND} lines and 4 MiB a second)`);
      return;
    }
    if (line === "") return;
    const message = parseMessage(line);
    this.heardAt = this.ticks;
    if (typeof message === "string") {
      this.fail(message);
    } else if (message.type === "sense") {
      this.sensedAt = this.ticks;
      this.run.working();
      this.listener.sensed(message);
    } else if (message.seq < 1 || message.seq > this.seq) {
      this.fail(`answered tune ${message.seq}, which it was never sent (copy "seq" from the tune)`);
    } else {
      // A busy program may answer only the newest of several.
      while (this.questions.length > 0 && this.questions[0].seq <= message.seq) this.questions.shift()?.settle(message);
    }
  }

  private tick(): void {
    const { timeoutMs, staleAfterMs = Number.POSITIVE_INFINITY } = this.timing;
    const now = ++this.ticks;
    const oldest = this.questions.at(0);
    if (this.sensedAt === undefined) {
      if (now <= TICKS_TO_START) return;
      const seconds = (timeoutMs * TICKS_TO_START) / TICKS_TO_ANSWER / 1000;
      this.fail(`printed no "sense" in its first ${seconds} s (flush after each line, or raise --radio-timeout)`);
    } else if (oldest && now - oldest.askedAt > TICKS_TO_ANSWER) {
      this.fail(`hangs: it left a "tune" unanswered for ${timeoutMs / 1000} s (answer each, or raise --radio-timeout)`);
    } else if (((now - this.sensedAt - 1) * timeoutMs) / TICKS_TO_ANSWER > staleAfterMs) {
      this.fail(`did not repeat "sense" within ${staleAfterMs / 1000} s (repeat it sooner, or raise --stale-after)`);
    } else if (!oldest && now - this.heardAt >= TICKS_TO_PROBE) {
      this.listener.quiet();
    }
  }
}
