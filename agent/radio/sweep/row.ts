import { parse } from "csv-parse/sync";
import { excerpt } from "../lines.js";

/** One line of a sweep: date, time, lowest Hz, highest Hz, Hz for each bin, samples, and a power for each bin. */
export interface SweepRow {
  readonly lowHz: number;
  readonly stepHz: number;
  /** In dB; NaN where the bin was not measured. */
  readonly powers: readonly number[];
  /** It was put together from a two-column scan, so no receiver was tuned to its middle. */
  readonly scanned?: true;
}

/** `damaged` is a row or a point that cannot be used; `text` is anything else, such as a heading. */
export interface Unread {
  readonly kind: "damaged" | "text";
  readonly problem: string;
}

export interface RowHandler {
  /** `at` is when the oldest part of the row arrived. */
  row(row: SweepRow, at: number): void;
  unread(unread: Unread, lineNumber: number): void;
}

const FIRST_POWER = 6;
/** rtl_power repeats its last value, and with --crop prints up to two more bins than its range holds. */
const SPARE_VALUES = 3;
const BLANK = /^[\s,;"]*$|^\s*"?#/;
/** What C libraries, Python and spreadsheets print for NaN and the infinities. */
export const NOT_MEASURED = /^(?:[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1[.,]#\w+)|#[\w/]+[?!]?|n\/?a|null|none|)$/i;
const WHOLE_ENOUGH = /[.,]\d+"?$|"$/;

const [SPACE, COMMA, MINUS, POINT, ZERO] = [..." ,-.0"].map((character) => character.charCodeAt(0));
/** Up to this many digits a double holds exactly, so that one division gives what `Number` would. */
const EXACT_DIGITS = 15;
const DATE_AND_TIME = /[^,;\t"]*,[^,"]*,/y;

/** Text, or a number that has been read already. */
type Field = string | number;

/** The fields of a line of plain decimals, as the tools write it, read without making a string for each. */
function plainFieldsOf(line: string): Field[] | undefined {
  DATE_AND_TIME.lastIndex = 0;
  if (!DATE_AND_TIME.test(line)) return undefined;
  const fields: Field[] = ["", ""];
  for (let at = DATE_AND_TIME.lastIndex; at <= line.length; at++) {
    if (line.charCodeAt(at) === SPACE) at++;
    const sign = line.charCodeAt(at) === MINUS ? -1 : 1;
    let value = 0;
    let digits = 0;
    // 0 before the decimal point, and then what the digits must be divided by.
    let scale = 0;
    for (at += sign < 0 ? 1 : 0; at < line.length; at++) {
      const code = line.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) {
        value = value * 10 + (code - ZERO);
        scale *= 10;
        digits++;
      } else if (code === COMMA) break;
      else if (code === POINT && scale === 0) scale = 1;
      else return undefined;
    }
    if (digits === 0 || digits > EXACT_DIGITS) return undefined;
    fields.push((sign * value) / (scale || 1));
  }
  return fields;
}

function fieldsOf(line: string): Field[] {
  const delimiter = /[,;\t]/.exec(line)?.[0] ?? ",";
  if (!line.includes('"')) return line.split(delimiter);
  try {
    const [fields]: string[][] = parse(line, { delimiter, trim: true, relax_quotes: true });
    // A spreadsheet that expects another delimiter keeps the whole row in its first cell.
    return fields.slice(1).every((field) => field === "") ? fields[0].split(",") : fields;
  } catch {
    return [line];
  }
}

function isEmpty(field: Field): boolean {
  return typeof field === "string" && field.trim() === "";
}

function plain(field: string): string {
  return field.replace(/[\s']/g, "").replace("\u2212", "-");
}

/** A spreadsheet may have grouped the thousands, or written a decimal comma. */
function hertzOf(field: Field = ""): number {
  if (typeof field === "number") return field;
  const value = Number(field);
  if (!Number.isNaN(value)) return field.trim() === "" ? Number.NaN : value;
  const grouped = /^(\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/.exec(plain(field));
  return Number(grouped ? `${grouped[1].replace(/[.,]/g, "")}.${grouped[3] ?? 0}` : plain(field).replace(",", "."));
}

/** NaN for a bin that was not measured, and undefined for a field that is no power at all. */
function powerOf(field: Field): number | undefined {
  const value = Number(field);
  if (value !== 0 && Math.abs(value) < 1000) return value;
  const text = plain(String(field));
  if (NOT_MEASURED.test(text)) return Number.NaN;
  const localised = Number(text.replace(",", "."));
  return Math.abs(localised) < 1000 ? localised : undefined;
}

/**
 * Reads one line; undefined for a blank one or a comment. The date and time are not read, so their form is free.
 * A line that is not `finished` may have been cut inside its last value, where -2 could be the start of -24.17.
 */
export function parseRow(line: string, finished = true): SweepRow | Unread | undefined {
  if (BLANK.test(line)) return undefined;
  const fields = plainFieldsOf(line) ?? fieldsOf(line);
  const lowHz = hertzOf(fields[2]);
  const highHz = hertzOf(fields[3]);
  const stepHz = hertzOf(fields[4]);
  if (!(lowHz >= 0 && highHz > lowHz && highHz < 1e13 && stepHz > 0)) {
    return { kind: "text", problem: `${excerpt(line.trim())} is not a row of a sweep` };
  }

  if (!finished && !WHOLE_ENOUGH.test(line)) fields.pop();
  const bins = Math.max(1, Math.round((highHz - lowHz) / stepHz));
  // The step is printed rounded, which over very many narrow bins adds up to a few of them.
  const slack = Math.round((bins * (Number.isInteger(stepHz) && stepHz > 100 ? 1 : 0.005)) / stepHz);
  while (fields.length > FIRST_POWER + bins && isEmpty(fields[fields.length - 1])) fields.pop();
  const count = Math.max(0, fields.length - FIRST_POWER);
  if (count < Math.max(1, bins - slack) || count > bins + slack + SPARE_VALUES) {
    return { kind: "damaged", problem: `its frequencies call for ${bins} powers, but it has ${count}` };
  }

  const powers: number[] = [];
  for (let bin = 0; bin < count; bin++) {
    const power = powerOf(fields[FIRST_POWER + bin]);
    if (power === undefined) {
      return { kind: "damaged", problem: `${excerpt(String(fields[FIRST_POWER + bin]).trim())} is not a power in dB` };
    }
    if (bin < bins) powers.push(power);
  }
  return { lowHz, stepHz, powers };
}
