import { InputError } from "../../shared/errors.js";
import { type DecimalMark, decimalOf, markOf, smallDecimalOf } from "../../shared/files/decimals.js";
import { ProblemList, quoted } from "../../shared/files/problems.js";
import { LIMITS } from "../../shared/limits.js";
import { idFault } from "../../shared/scenario/schema.js";
import { findTable, type Table } from "./table.js";
import type { Topology, TopologyNode } from "./topology.js";

type Column = "id" | "first" | "second";

const ID = ["id", "nodeid", "node", "name", "nodename", "hostname", "label"];
const DEGREES = { id: ID, first: ["lat", "latitude"], second: ["lon", "lng", "long", "longitude"] };
const METRES = { id: ID, first: ["x", "xm", "easting"], second: ["y", "ym", "northing"] };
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
  return `could be ${byPoint} or ${byComma}. Write it with no thousands separator, and not with exactly three decimals`;
}

function checkUnits({ header, columns }: Table<Column>, name: string): void {
  for (const title of [header[columns.first], header[columns.second]]) {
    if (!/[([]\s*(?!m\b|met(er|re)s?\b)\S/i.test(title)) continue;
    throw new InputError(
      `${name}: the column ${quoted(title)} is not in metres. Convert it, or title it lat or lon if it holds degrees.`,
    );
  }
}

/** Reads a table of ids and positions. Undefined if the text has no such header. */
export function readPositions(text: string, name: string): Topology | undefined {
  const inDegrees = findTable(text, name, DEGREES);
  const table = inDegrees ?? findTable(text, name, METRES);
  if (!table) return undefined;
  if (!inDegrees) checkUnits(table, name);
  const problems = new ProblemList();
  const rows: (Record<Column, string> & { line: number })[] = [];
  table.forEach(problems, (cell, line) => {
    if (rows.push({ id: cell("id"), first: cell("first"), second: cell("second"), line }) <= LIMITS.nodes) return;
    throw new InputError(`${name} has more than the limit of ${LIMITS.nodes.toLocaleString("en")} nodes. Trim it.`);
  });

  const dropped: Record<string, number> = {};
  while (SUMMARY.test(rows.at(-1)?.id ?? "")) {
    rows.pop();
    dropped["rows of totals"] = (dropped["rows of totals"] ?? 0) + 1;
  }
  const mark = inDegrees ? undefined : markOf(rows.flatMap(({ first, second }) => [first, second]));
  const lines = new Map<string, number>();
  const nodes = rows.map((row): TopologyNode => {
    const { id, line } = row;
    const repeated = `${quoted(id)} is already the id on line ${lines.get(id)}. Rename or remove one`;
    const fault = idFault(id) ?? (lines.has(id) ? repeated : undefined);
    if (fault) problems.add(fault, [], line);
    else lines.set(id, line);
    const [first, second] = (["first", "second"] as const).map((column, i) => {
      const cell = row[column];
      const value = inDegrees ? degreesIn(cell, 90 * (i + 1)) : metresIn(cell, mark, table.delimiter);
      const wrong = cell === "" ? "is empty. Give the node a position, or remove its row" : `${quoted(cell)} ${value}`;
      if (typeof value === "string")
        problems.add(`${table.header[table.columns[column]]} of ${quoted(id)}: ${wrong}`, [], line);
      return Number(value);
    });
    return inDegrees ? { id, lat: first, lon: second } : { id, x: first, y: second };
  });
  if (problems.count > 0) throw problems.toError(name);
  const others = table.header.filter((title) => title !== "").length - 3;
  if (others > 0) dropped["other columns"] = others;
  return { format: "CSV", nodes, dropped };
}
