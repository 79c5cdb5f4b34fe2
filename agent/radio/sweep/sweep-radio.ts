import { type BandChannel, bandWarning } from "../../../shared/config/bands.js";
import type { Logger } from "../../../shared/log/logging.js";
import { throttled } from "../../../shared/log/throttle.js";
import { counted } from "../../../shared/text/printable.js";
import type { Neighbor } from "../../../shared/wire/messages.js";
import { clock } from "../../clock.js";
import { commandName } from "../command-name.js";
import { type Run, type RunHandler, superviseProgram } from "../program.js";
import type { Occupancy, Radio, RadioRefusal, Sensing } from "../radio.js";
import { Detector, type Thresholds, type Verdict } from "./detector.js";
import { CHANNELS_FOR_FLOOR } from "./energy.js";
import { followFile } from "./follow.js";
import { SweepReader } from "./reader.js";
import type { Unread } from "./row.js";
import { extentOf } from "./survey.js";

const TICK_MS = 100;
/** A first sweep that leaves out part of the band is taken as whole after this long without a row. */
const PAUSE_MS = 2000;
/** The last points of a two-column scan are judged after this long without another. */
const SCAN_PAUSE_MS = 500;
const WARN_EVERY_MS = 60_000;
/** A command that prints this many lines with no row among them is not sweeping. */
const MAX_UNREAD_LINES = 1000;

export interface SweepOptions extends Thresholds {
  readonly source: { readonly command: string } | { readonly file: string };
  readonly nodeId: string;
  readonly band: readonly BandChannel[];
  readonly neighbors: readonly Neighbor[];
  /** When given, no other channel is ever free. The others still count towards the floor. */
  readonly allowed?: readonly number[];
  readonly radios?: number;
  readonly logger: Logger;
}

/** A radio that only listens: it senses by energy detection, and accepts every link. */
export class SweepRadio implements Radio {
  private readonly detector: Detector;
  private onSense: (sensing: Sensing) => void = () => {};
  private source?: { stop(): Promise<void>; restart?(): void };
  private timer?: NodeJS.Timeout;
  /** When sensing began, at the start or after a sleep. Nothing written before it counts. */
  private startedAt = 0;
  private reader?: SweepReader;
  /** When the latest bytes were written, and when the last row was. */
  private arrivedAt = 0;
  private lastRowAt?: number;
  private rows = 0;
  private unreadInARow = 0;
  private readonly warnOfSkipping = throttled((text) => this.options.logger.warn(text), WARN_EVERY_MS);
  /** Nothing is reported before the first sweep is whole: its channels would otherwise wait out the hold-off. */
  private swept = false;
  private reported?: string;
  private blind = false;

  constructor(private readonly options: SweepOptions) {
    this.detector = new Detector(options.band, options);
  }

  start(onSense: (sensing: Sensing) => void): void {
    const { source, band, allowed, floorDb, neighbors, logger } = this.options;
    this.onSense = onSense;
    this.startedAt = clock.now();
    if (floorDb === undefined) {
      logger.warn(
        "No --floor is set, so the noise floor is guessed from the quietest channels, and a wholly occupied band " +
          "would read as free. Measure the floor with `immucast sense` and set --floor.",
      );
    }
    const warning = bandWarning(band.filter(({ id }) => allowed?.includes(id) ?? true));
    if (warning) logger.warn(warning);
    if (neighbors.length === 0) logger.warn("No --neighbor is set, so this node can have no link.");
    this.source =
      "file" in source
        ? this.follow(source.file)
        : superviseProgram({
            ...this.options,
            command: source.command,
            role: "sweep command",
            errorLevel: "debug",
            begin: (run) => this.readRun(run),
          });
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  async tune(): Promise<readonly RadioRefusal[]> {
    return [];
  }

  senseAfresh(): void {
    this.detector.forget();
    this.startedAt = clock.now();
    this.swept = false;
    this.reported = this.lastRowAt = undefined;
    // A command may hold rows from before in its buffers.
    this.source?.restart?.();
  }

  occupancy(): Occupancy {
    return this.detector.occupancy();
  }

  recall(occupancy: Occupancy): void {
    this.detector.recall(occupancy);
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.onSense = () => {};
    await this.source?.stop();
  }

  private follow(file: string): { stop(): Promise<void> } {
    const { logger, staleAfterMs } = this.options;
    let reader = this.newReader();
    logger.info(`Following ${file}. Only rows written from now on count.`);
    return followFile(file, staleAfterMs, {
      restart: (insideLine) => {
        reader.flush();
        reader = this.newReader(insideLine);
      },
      data: (bytes, since) => this.read(reader, bytes, since),
      trouble: (problem) => logger.warn(`Waiting for the sweep file ${file}: ${problem}.`),
    });
  }

  private readRun(run: Run): RunHandler {
    const reader = this.newReader();
    const rowsBefore = this.rows;
    const patienceMs = 2 * this.options.staleAfterMs;
    const silence = setTimeout(
      () => run.fail(`printed no row for ${patienceMs / 1000} s (sweep to standard output, or raise --stale-after)`),
      patienceMs,
    );
    this.unreadInARow = 0;
    return {
      output: (bytes) => {
        const rows = this.rows;
        this.read(reader, bytes, clock.now());
        if (this.rows > rows) {
          silence.refresh();
          run.working();
        }
        if (this.unreadInARow > MAX_UNREAD_LINES)
          run.fail("prints something other than a sweep in rtl_power's CSV or a two-column scan");
      },
      // A single-shot sweep, such as `rtl_power -1`, ends well each time.
      finished: () => {
        reader.end();
        if (this.rows === rowsBefore) return false;
        this.judge();
        return true;
      },
      ended: (faulty) => {
        clearTimeout(silence);
        if (!faulty) return;
        this.reader = undefined;
        this.detector.forget();
        if (this.swept) this.judge();
      },
    };
  }

  private newReader(insideLine = false): SweepReader {
    const judge = (): void => this.judge();
    this.reader = new SweepReader(
      {
        row: (row, at) => {
          this.rows++;
          this.unreadInARow = 0;
          if (at < this.startedAt) return;
          this.lastRowAt = this.arrivedAt;
          this.detector.add(row, at, judge);
        },
        unread: (unread) => this.skip(unread),
      },
      insideLine,
    );
    return this.reader;
  }

  private read(reader: SweepReader, bytes: Buffer, since: number): void {
    this.arrivedAt = since;
    reader.write(bytes, since);
    if (this.swept || this.detector.complete()) this.judge();
  }

  private skip({ problem }: Unread): void {
    this.unreadInARow++;
    this.warnOfSkipping(`Skipped a line of the sweep: ${problem}.`);
  }

  private tick(): void {
    const now = clock.now();
    const { staleAfterMs } = this.options;
    if (now - this.arrivedAt >= Math.min(SCAN_PAUSE_MS, staleAfterMs / 4)) this.reader?.flush();
    const paused = this.lastRowAt !== undefined && now - this.lastRowAt >= Math.min(PAUSE_MS, staleAfterMs / 2);
    if (this.swept || paused || now - this.startedAt >= staleAfterMs) this.judge();
  }

  private judge(): void {
    const { allowed, neighbors, radios } = this.options;
    const verdict = this.detector.judge(clock.now());
    this.explain(verdict);
    this.swept ||= verdict.measured > 0 && verdict.floorDb !== undefined;
    if (!this.swept) return;
    const isAllowed = (channel: number): boolean => allowed?.includes(channel) ?? true;
    const channels = verdict.free.filter(isAllowed);
    const failed = this.blind || verdict.stale.some(isAllowed);
    const text = `${channels.join()} ${failed}`;
    if (text === this.reported) return;
    this.reported = text;
    this.onSense({ channels, neighbors, ...(failed && { failed }), ...(radios && { radios }) });
  }

  private explain({ measured, floorDb }: Verdict): void {
    const { logger, band, staleAfterMs, source } = this.options;
    const blind = measured === 0 || floorDb === undefined;
    if (blind === this.blind) return;
    this.blind = blind;
    const name = "file" in source ? source.file : `"${commandName(source.command)}"`;
    if (!blind) {
      logger.info(`The sweep from ${name} measures ${counted(measured, "channel")}.`);
    } else if (measured === 0) {
      logger.warn(
        `No channel is free: there is no sweep of ${extentOf(band)} from ${name} that is under ${staleAfterMs / 1000} s old. ` +
          "Check that it runs and covers the band, or raise --stale-after.",
      );
    } else {
      logger.warn(
        `No channel is free: the sweep from ${name} measures ${counted(measured, "channel")}, but guessing the noise ` +
          `floor takes ${CHANNELS_FOR_FLOOR}. Set --floor, or sweep more of ${extentOf(band)}.`,
      );
    }
  }
}
