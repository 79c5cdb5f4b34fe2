import { LineSplitter } from "../lines.js";
import { parseRow, type SweepRow, type Unread } from "./row.js";

/** Room for a row of half a million bins. */
const MAX_LINE_LENGTH = 8 * 1024 * 1024;

export interface RowHandler {
  row(row: SweepRow): void;
  unread(unread: Unread, lineNumber: number): void;
}

/** Turns a stream of bytes into the rows of a sweep, holding no more than one line. */
export class SweepReader {
  private lineNumber = 0;
  private readonly splitter = new LineSplitter(MAX_LINE_LENGTH, {
    line: (text) => {
      const parsed = parseRow(text);
      this.lineNumber++;
      if (parsed && "powers" in parsed) this.handler.row(parsed);
      else if (parsed) this.handler.unread(parsed, this.lineNumber);
    },
    tooLong: () =>
      this.handler.unread({ kind: "damaged", problem: "it is longer than the limit of 8 MiB" }, ++this.lineNumber),
  });

  constructor(
    private readonly handler: RowHandler,
    startsInsideLine = false,
  ) {
    if (startsInsideLine) this.splitter.dropLine();
  }

  write(bytes: Buffer): void {
    this.splitter.write(bytes);
  }

  /** Takes a last line without a newline if it is whole. One cut short is no fault: the file is being written. */
  end(): void {
    const parsed = parseRow(this.splitter.rest(), false);
    if (parsed && "powers" in parsed) this.handler.row(parsed);
  }
}
