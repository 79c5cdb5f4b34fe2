import { InputError } from "../../../shared/errors.js";
import { type DecimalMark, decimalOf, markOf, smallDecimalOf } from "../../../shared/files/decimals.js";
import { ProblemList, quoted } from "../../../shared/files/problems.js";
import { LIMITS } from "../../../shared/limits.js";
import { idFault } from "../../../shared/scenario/schema.js";
import { nameColumn, onlyIdColumn, titledIdColumn } from "../id-column.js";
import { findTable, keyOf, type Table } from "../table.js";
import { pastLimit, type ReadOptions, type Topology, TopologyBuilder } from "../topology.js";

type Column = "east" | "north";

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

const DEGREES = { east: ["lon", "lng", "long", "longitude"], north: ["lat", "latitude"] };
const PLANE = { east: ["x", "xm", "easting"], north: ["y", "ym", "northing"] };
/** How spreadsheets label the rows that they add below a table. */
const SUMMARY = /^((grand |sub)?totals?|sum|summe|gesamt|ergebnis|totale|average|mean):?$/i;

/** Each reader gives the number, or what is wrong with the cell. */
function degreesIn(cell: string, limit: number): number | string {
  const value = smallDecimalOf(cell);
  if (value === undefined) return "is not a number. Write decimal degrees, such as -12.345";
  return Math.abs(value) <= limit ? value : `is not from -${limit} to ${limit} degrees`;
}

function metresIn(cell: string, mark: DecimalMark | undefined, delimiter: string): number | string {
  const [byPoint, byComma] = [decimalOf(cell, "."), decimalOf(cell, ",")];
  if (byPoint === undefined || byComma === undefined || byPoint === byComma)
    return byPoint ?? byComma ?? "is not a number";
  if (mark) return mark === "." ? byPoint : byComma;
  // Semicolons come from the spreadsheets that group thousands with a point.
  if (delimiter !== ";" && !cell.includes(",")) return byPoint;
  return `could be ${byPoint} or ${byComma}. Write it with no thousands separator, and not with exactly three decimals. For degrees, add --xy degrees`;
}

/** What the titles of x and y say that they hold, if anything. */
function statedUnit({ header, columns }: Table<Column>, name: string, given: ReadOptions["xy"]): ReadOptions["xy"] {
  if (given === "degrees") return given;
  const titles = [header[columns.east], header[columns.north]];
  if (!given && titles.every((title) => /[([]\s*(°|deg)/i.test(title))) return "degrees";
  const other = titles.find((title) => /[([]\s*(?!m\b|met(er|re)s?\b)\S/i.test(title));
  if (other !== undefined) {
    throw new InputError(
      `${name}: the column ${quoted(other)} is not in metres. Convert it, or add --xy degrees if it holds degrees.`,
    );
  }
  return given ?? (titles.every((title) => /^[xy]m$/.test(keyOf(title)) || /[([]/.test(title)) ? "metres" : undefined);
}

function rowsOf(table: Table<Column>, name: string, problems: ProblemList): Row[] {
  const rows: Row[] = [];
  table.forEach(problems, (cells, line) => {
    if (rows.push({ cells, line }) > LIMITS.nodes) throw pastLimit(name, "nodes");
  });
  return rows;
}

/** Reads a table of ids and positions. Undefined if the text has no such header. */
export function readPositions(text: string, name: string, options: ReadOptions): Topology | undefined {
  const table = findTable(text, name, DEGREES, PLANE);
  if (!table) return undefined;
  const { header, columns, delimiter } = table;
  const unit = table.kind === 0 ? "degrees" : statedUnit(table, name, options.xy);
  const problems = new ProblemList();
  const builder = new TopologyBuilder(name);
  const rows = rowsOf(table, name, problems);

  const titled = titledIdColumn(table, options.idColumn, name);
  const isSummary = ({ cells }: Row): boolean =>
    (titled === undefined ? cells : [cells[titled] ?? ""]).some((cell) => SUMMARY.test(cell));
  while (rows.length > 0 && isSummary(rows[rows.length - 1])) {
    rows.pop();
    builder.drop("rows of totals");
  }
  if (rows.length === 0 && problems.count > 0) throw problems.toError(name);
  if (rows.length === 0) return builder.build("CSV");
  const idColumn =
    titled ??
    onlyIdColumn(
      table,
      rows.map(({ cells }) => cells),
      name,
    );
  const names = nameColumn(table, idColumn);

  const mark =
    unit === "degrees" ? undefined : markOf(rows.flatMap(({ cells }) => [cells[columns.east], cells[columns.north]]));
  const lines = new Map<string, number>();
  for (const { cells, line } of rows) {
    const id = cells[idColumn] ?? "";
    const repeated = `${quoted(id)} is already the id on line ${lines.get(id)}. Rename or remove one`;
    const fault = idFault(id) ?? (lines.has(id) ? repeated : undefined);
    if (fault) problems.add(fault, [], line);
    else lines.set(id, line);
    const [east, north] = [columns.east, columns.north].map((column, i) => {
      const cell = cells[column];
      const value = unit === "degrees" ? degreesIn(cell, i === 0 ? 180 : 90) : metresIn(cell, mark, delimiter);
      const wrong = cell === "" ? "is empty. Give the node a position, or remove its row" : `${quoted(cell)} ${value}`;
      if (typeof value === "string") problems.add(`${header[column]} of ${quoted(id)}: ${wrong}`, [], line);
      return Number(value);
    });
    const position = unit === "degrees" ? { lat: north, lon: east } : { x: east, y: north };
    builder.addNode(id, names === undefined ? undefined : cells[names], position);
  }
  if (problems.count > 0) throw problems.toError(name);
  const used = [idColumn, names, columns.east, columns.north];
  const count = header.filter((title, i) => title !== "" && !used.includes(i)).length;
  if (count > 0) builder.drop("other columns", { count });
  return { ...builder.build("CSV"), links: undefined, unitAssumed: unit === undefined };
}
