import { excerpt, LineSplitter } from "../lines.js";
import { parseRow, type RowHandler, type Unread } from "./row.js";
import { MAX_POINT_LENGTH, type Point, parsePoint } from "./scan/point.js";
import { ScanAssembler } from "./scan/scan.js";
import { type Heading, parseHeading } from "./scan/units.js";

/** Room for a row of half a million bins. */
const MAX_LINE_LENGTH = 8 * 1024 * 1024;
/** Up to this many lines of text above a scan are its header, and no fault. */
const MAX_HEADER_LINES = 200;
const STARTS_WITH_NUMBER = /^[\s"]*\d+(?:[.,]\d+)?(?:[\s"]*$|"?\s*[,;\t]|\s+-)/;
const ENDS_WITH_LEVEL = /\p{Nd}"?\s*[,;\t]\s*"?-\d[\d.,]*"?$/u;
/** No analyser prints a level this close to 0 dB, but any power in watts or milliwatts is. */
const LINEAR_BELOW = 1e-3;

/** Turns a stream of bytes, a sweep or a two-column scan, into rows. It holds no more than about one row. */
export class SweepReader {
  private lineNumber = 0;
  private at = 0;
  /** After a row of a sweep, two numbers on a line are a piece of a damaged row, and never a point. */
  private format: "unknown" | "scan" | "sweep" = "unknown";
  private heading: Heading = {};
  /** Lines of text, held back until it is known whether a scan follows them. */
  private header: [Unread, number][] = [];
  private lastPointLine = "";
  private readonly scan: ScanAssembler;
  private readonly splitter = new LineSplitter(MAX_LINE_LENGTH, {
    line: (text) => this.readLine(text),
    tooLong: () =>
      this.handler.unread({ kind: "damaged", problem: "it is longer than the limit of 8 MiB" }, ++this.lineNumber),
  });

  constructor(
    private readonly handler: RowHandler,
    startsInsideLine = false,
  ) {
    this.scan = new ScanAssembler(handler);
    if (startsInsideLine) this.splitter.dropLine();
  }

  /** Takes bytes that arrived `at` that time. */
  write(bytes: Buffer, at = 0): void {
    this.at = at;
    this.splitter.write(bytes);
  }

  /** Call it when the input pauses: nothing else shows that a scan has had its last point. */
  flush(): void {
    this.scan.flush();
    if (this.format === "unknown") this.reportHeader();
  }

  /** Takes a last line without a newline if it is whole. One cut short is no fault: the file is being written. */
  end(): void {
    const rest = this.splitter.rest();
    const parsed = parseRow(rest, false);
    if (parsed && "powers" in parsed) this.handler.row(parsed, this.at);
    else if (this.format === "scan" && this.endsLikeLastPoint(rest) && parsePoint(rest)) this.readLine(rest);
    this.flush();
    this.scan.end();
  }

  /** Tells -100.0 from -10, which is the same level cut short. */
  private endsLikeLastPoint(line: string): boolean {
    const whole = /(?:[-\u2212]\d+[.,]\d+|\.\d+|[^\d.,\u2212-])$/;
    return whole.test(line) || (!whole.test(this.lastPointLine) && /\d\d$/.test(line));
  }

  private readLine(text: string): void {
    this.lineNumber++;
    const point = this.format === "sweep" ? undefined : parsePoint(text, this.heading.unitHz);
    if (point) {
      this.readPoint(point, text);
      return;
    }
    const parsed = parseRow(text);
    if (parsed && "powers" in parsed) {
      if (this.format !== "sweep") this.beginSweep();
      this.handler.row(parsed, this.at);
    } else if (this.format !== "sweep" && parsed?.kind !== "damaged") this.readHeader(text, parsed);
    else if (parsed) this.handler.unread(parsed, this.lineNumber);
  }

  private readPoint(point: Point, text: string): void {
    const { lineNumber, at } = this;
    this.format = "scan";
    this.lastPointLine = text;
    if (this.header.length > 0) this.header = [];
    if (this.heading.linearUnit !== undefined || (point.levelDb > 0 && point.levelDb < LINEAR_BELOW)) {
      const problem = `its level is in ${this.heading.linearUnit ?? "a linear unit"}. Save the scan in dBm`;
      this.handler.unread({ kind: "damaged", problem }, lineNumber);
    } else this.scan.add({ point, lineNumber, at });
  }

  private readHeader(text: string, unread: Unread | undefined): void {
    this.heading = parseHeading(text) ?? this.heading;
    if (!unread) return;
    const amongPoints = this.format === "scan" || this.heading.unitHz !== undefined;
    const start = text.slice(0, MAX_POINT_LENGTH);
    if (amongPoints && (STARTS_WITH_NUMBER.test(start) || ENDS_WITH_LEVEL.test(start))) {
      const problem = `${excerpt(text.trim())} is not a frequency and a level`;
      this.handler.unread({ kind: "damaged", problem }, this.lineNumber);
    } else if (this.header.push([unread, this.lineNumber]) > MAX_HEADER_LINES) this.reportHeader();
  }

  private beginSweep(): void {
    this.format = "sweep";
    this.scan.end();
    this.reportHeader();
  }

  private reportHeader(): void {
    for (const [unread, lineNumber] of this.header.splice(0)) this.handler.unread(unread, lineNumber);
  }
}
