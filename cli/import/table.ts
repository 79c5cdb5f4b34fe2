import { CsvError, type Options, parse } from "csv-parse/sync";
import { InputError } from "../../shared/errors.js";
import { type ProblemList, quoted } from "../../shared/files/problems.js";
import { counted } from "../../shared/text/printable.js";

const DELIMITERS = [",", ";", "\t", "|", " "];
/** How far down a header is looked for, below titles and notes. */
const HEADER_LINES = 50;

/** For each column that is wanted, the titles that it goes by, best first, as `keyOf` gives them. */
export type Titles<Column extends string> = Readonly<Record<Column, readonly string[]>>;

export interface Table<Column extends string> {
  readonly delimiter: string;
  /** The lines above the header. */
  readonly preamble: readonly string[];
  /** The number of the header's line, from 1. */
  readonly line: number;
  /** The header as it is written. */
  readonly header: readonly string[];
  readonly columns: Readonly<Record<Column, number>>;
  /** Visits each row that has content. A row of the wrong width is a problem, since its cells have shifted. */
  forEach(problems: ProblemList, visit: (cells: readonly string[], line: number) => void): void;
}

/** `Node ID` is `nodeid`, and `X (m)` is `x`. */
export function keyOf(title: string): string {
  return title.toLowerCase().replace(/[([].*|[^\p{L}\p{N}]/gu, "");
}

function optionsFor(delimiter: string): Options {
  return { delimiter, relax_column_count: true, relax_quotes: true, trim: true, record_delimiter: "\n" };
}

/** Spreadsheets pad cells, and write `="007"` to keep zeros. Columns aligned with spaces have no empty cells. */
function tidied(cells: readonly string[], delimiter: string): string[] {
  const tidy = cells.map((cell) => cell.trim().replace(/^="(.*)"$/, "$1"));
  return delimiter === " " ? tidy.filter((cell) => cell !== "") : tidy;
}

export function cellsOf(line: string, delimiter: string): string[] {
  try {
    return tidied(parse(line, optionsFor(delimiter))[0] ?? [], delimiter);
  } catch {
    return [];
  }
}

function tableAt<Column extends string>(
  text: string,
  name: string,
  start: Omit<Table<Column>, "forEach">,
): Table<Column> {
  const { delimiter, preamble, header, columns } = start;
  const needed = Math.max(...Object.values<number>(columns)) + 1;
  const body = text.slice(preamble.reduce((length, line) => length + line.length + 1, 0));
  return {
    ...start,
    forEach(problems, visit): void {
      let lastLine = preamble.length;
      const onRecord = (record: string[], { lines }: { lines: number }): undefined => {
        const line = lastLine + 1;
        lastLine = preamble.length + lines;
        const cells = tidied(record, delimiter);
        const filled = cells.filter((cell) => cell !== "");
        if (filled.length === 0 || cells.every((cell, i) => cell === (header[i] ?? ""))) return;
        // A name may start with #, so only a row with no other number in it is a comment.
        if (cells[0].startsWith("#") && !filled.slice(1).some((cell) => /^[-+\d.,]+$/.test(cell))) return;
        if (cells.length < needed || cells.slice(header.length).some((cell) => cell !== "")) {
          const widths = `${counted(cells.length, "cell")} where the header has ${header.length}`;
          problems.add(
            `${quoted(cells.join(delimiter))} has ${widths}. Complete the row, or quote the cells that hold ${quoted(delimiter)}`,
            [],
            line,
          );
        } else visit(cells, line);
      };
      try {
        parse(body, { ...optionsFor(delimiter), on_record: onRecord });
      } catch (error) {
        if (!(error instanceof CsvError)) throw error;
        throw new InputError(
          `${name}:${lastLine + 1}: a quote in this row is not closed where its cell ends. Close it, and double any quote inside.`,
        );
      }
    },
  };
}

/** Each line that has all the wanted titles under some delimiter. */
function* headersIn<Column extends string>(
  lines: readonly string[],
  titles: Titles<Column>,
): Generator<Omit<Table<Column>, "forEach">> {
  for (const [i, line] of lines.slice(0, HEADER_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const header = cellsOf(line, delimiter);
      const keys = header.map(keyOf);
      const found = Object.entries<readonly string[]>(titles).map(([column, names]) => {
        return [column, keys.indexOf(names.find((title) => keys.includes(title)) ?? "?")] as const;
      });
      if (found.some(([, index]) => index < 0)) continue;
      const columns = Object.fromEntries(found) as Record<Column, number>;
      yield { delimiter, preamble: lines.slice(0, i), line: i + 1, header, columns };
    }
  }
}

/**
 * Finds the header that has all the columns of one set of titles, whatever the delimiter and whatever stands above it.
 * An earlier set is preferred, and `kind` is its index.
 */
export function findTable<Column extends string>(
  text: string,
  name: string,
  ...kinds: Titles<Column>[]
): (Table<Column> & { readonly kind: number }) | undefined {
  const lines = text.slice(0, 2 ** 16).split("\n", 2 * HEADER_LINES);
  const headers = kinds.flatMap((titles, kind) => [...headersIn(lines, titles)].map((start) => ({ ...start, kind })));
  // A title such as "Sites, lat, lon" has the wanted words too. The header is the last such line above the data.
  const firstRow = lines.findIndex((row, i) =>
    headers.some(({ line, delimiter, columns }) => {
      const cells = line <= i ? cellsOf(row, delimiter) : [];
      return Object.values<number>(columns).some((column) => /^[-+\u2212]?[.,]?\d/.test(cells[column] ?? ""));
    }),
  );
  const above = headers.filter(({ line }) => firstRow < 0 || line <= firstRow);
  const last = Math.max(...above.map(({ line }) => line));
  const start = above.find(({ line }) => line === last);
  if (!start) return undefined;
  const keys = start.header.map(keyOf);
  const twice = Object.values<number>(start.columns).find((index) => keys.lastIndexOf(keys[index]) !== index);
  if (twice !== undefined)
    throw new InputError(`${name}:${start.line}: two columns are titled ${quoted(start.header[twice])}. Rename one.`);
  return { ...tableAt(text, name, start), kind: start.kind };
}
