import { parse } from "csv-parse/sync";
import { decimalOf, markOf, smallDecimalOf } from "../../../../shared/files/decimals.js";
import { NOT_MEASURED } from "../row.js";
import { hertzPer } from "./units.js";

/** One line of a two-column scan. */
export interface Point {
  /** As written, in a unit that may not be known yet. */
  readonly frequency: number;
  /** Hertz for each unit of `frequency`, if the line or its heading says so. */
  readonly unitHz: number | undefined;
  /** NaN if it was not measured. */
  readonly levelDb: number;
  readonly separator: string;
}

export const MAX_POINT_LENGTH = 200;
/** A comma or a space can also stand inside a number, so these are tried last. */
const SEPARATORS = [";", "\t", "|", ",", " "];
const PLAIN = /^(\d+(?:\.\d+)?)([,;\t]) ?(-\d{1,3}(?:\.\d+)?)$/;
/** Decimal commas in a file separated by commas. Only the minus sign shows where the level starts. */
const ALL_COMMAS = /^(\d+(?:,\d+)?), ?(-\d+(?:,\d+)?),*$/;
const FREQUENCY = /^(.*?)\s*([kmg]?hz)?$/i;
const REMARK = /^(?:\p{L}|$)/u;
const DECIBELS = /\s*db\S*$/i;

/** The cells of a line, without the empty ones at either end. */
function cellsOf(line: string, separator: string): string[] {
  let cells = line.split(separator);
  try {
    if (line.includes('"')) [cells] = parse(line, { delimiter: separator, trim: separator !== " " });
  } catch {
    return [];
  }
  const filled = cells.map((cell) => cell.trim());
  const [first, last] = [filled.findIndex(Boolean), filled.findLastIndex(Boolean)];
  // An empty level is a point that was not measured.
  return separator === " " ? filled.filter(Boolean) : filled.slice(first, Math.max(last + 1, first + 2));
}

function pointOf(cells: readonly string[], separator: string, headingUnitHz: number | undefined): Point | undefined {
  const isRemark = (cell: string): boolean => separator !== " " && REMARK.test(cell);
  if (cells.length < 2 || !cells.slice(2).every(isRemark)) return undefined;
  const [, number = "", unit] = FREQUENCY.exec(cells[0]) ?? [];
  const unitHz = unit ? hertzPer(unit) : headingUnitHz;
  const level = cells[1].replace(DECIBELS, "");
  // 470,250 is a fraction in MHz or GHz, and a whole number in kHz or Hz.
  const grouped = unitHz !== undefined && unitHz < 1e6;
  const mark = markOf([number]) ?? (number.includes(",") === grouped ? "." : ",");
  const frequency = decimalOf(number, mark);
  const levelDb = NOT_MEASURED.test(level) ? Number.NaN : smallDecimalOf(level);
  if (frequency === undefined || frequency < 0 || levelDb === undefined || Math.abs(levelDb) >= 1000) return undefined;
  return { frequency, unitHz, levelDb, separator };
}

/** Undefined unless the line holds a frequency and a level, and no other number. */
export function parsePoint(line: string, headingUnitHz?: number): Point | undefined {
  if (line.length > MAX_POINT_LENGTH) return undefined;
  const plain = headingUnitHz === undefined || headingUnitHz >= 1e6 ? PLAIN.exec(line) : null;
  if (plain) return { frequency: +plain[1], unitHz: headingUnitHz, levelDb: +plain[3], separator: plain[2] };
  // A spreadsheet that expects another separator keeps the whole line in its first cell.
  const text = line.replace(/^\ufeff/, "").replace(/^"([^"]*)"[,;]*$/, "$1");
  for (const separator of SEPARATORS) {
    const point = text.includes(separator) && pointOf(cellsOf(text, separator), separator, headingUnitHz);
    if (point && !(separator === " " && Number.isNaN(point.levelDb))) return point;
  }
  return pointOf(ALL_COMMAS.exec(text.trim())?.slice(1) ?? [], ",", headingUnitHz);
}
