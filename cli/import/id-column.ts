import { InputError } from "../../shared/errors.js";
import { quoted } from "../../shared/files/problems.js";
import { keyOf, type Table } from "./table.js";

const ID = ["id", "nodeid", "node", "name", "nodename", "hostname", "label"];
const NAME = ["name", "nodename", "hostname", "label"];
/** Titles of columns that hold no ids: one with a unit, a further coordinate, or remarks. */
const NOT_ID = /[([]|^\s*([xyz]|alt(itude)?|height|ele(v|vation)?|(note|comment|remark)s?|description)\s*$/i;
const FRACTION = /^[-+]?\d*[.,]\d+$/;

function listed(titles: readonly string[]): string {
  return `${titles.slice(0, 20).map(quoted).join(", ")}${titles.length > 20 ? ", ..." : ""}`;
}

/** The column with the first of `names` that is there. */
function columnTitled({ header, line }: Table<string>, names: readonly string[], file: string): number | undefined {
  const keys = header.map(keyOf);
  const column = names.map((title) => keys.indexOf(title)).find((index) => index >= 0);
  if (column === undefined || keys.lastIndexOf(keys[column]) === column) return column;
  throw new InputError(`${file}:${line}: two columns are titled ${quoted(header[column])}. Rename one.`);
}

/** The column that `--id-column` names, or else one with a usual title for ids. */
export function titledIdColumn(table: Table<string>, wanted: string | undefined, file: string): number | undefined {
  if (wanted === undefined) return columnTitled(table, ID, file);
  const column = table.header.includes(wanted)
    ? table.header.indexOf(wanted)
    : columnTitled(table, [keyOf(wanted)], file);
  if (column !== undefined) return column;
  throw new InputError(`${file} has no column ${quoted(wanted)}. Its columns are ${listed(table.header)}.`);
}

/** The one column that can hold the ids, whatever its title: every row has a value of its own there. */
export function onlyIdColumn(
  { header, columns }: Table<string>,
  rows: readonly (readonly string[])[],
  file: string,
): number {
  const positions = Object.values(columns);
  const others = [...header.keys()].filter((i) => !positions.includes(i) && !NOT_ID.test(header[i]));
  const filled = others.filter((i) => rows.some((cells) => cells[i] && !FRACTION.test(cells[i])));
  const distinct = filled.filter((i) => new Set(rows.map((cells) => cells[i] ?? "")).add("").size > rows.length);
  // A column with no title is the row number that pandas and R write.
  const titled = distinct.filter((i) => header[i] !== "");
  // A lone column is the id even if a value is missing or repeated, which is then reported with its line.
  const candidates = [titled, distinct, filled.length === 1 ? filled : []].find((list) => list.length > 0) ?? [];
  if (candidates.length === 1) return candidates[0];
  const cause =
    candidates.length > 1
      ? `${listed(candidates.map((i) => header[i]))} could each be the id. Choose one with --id-column TITLE`
      : "None gives each row a name of its own. Add a column titled id, or choose one with --id-column TITLE";
  throw new InputError(`${file} has the columns ${listed(header)}. ${cause}.`);
}

/** The column of the nodes' names, if there is one beside that of their ids. */
export function nameColumn({ header }: Table<string>, idColumn: number): number | undefined {
  const keys = header.map((title, i) => (i === idColumn ? "" : keyOf(title)));
  return NAME.map((title) => keys.indexOf(title)).find((index) => index >= 0);
}
