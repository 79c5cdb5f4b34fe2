export type DecimalMark = "." | ",";

const SPELLINGS: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ",": /^[+-]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

/** The number in a cell, given its decimal mark. The other mark, a space or an apostrophe may group thousands. */
export function decimalOf(cell: string, mark: DecimalMark): number | undefined {
  const text = cell.replace(/^\u2212/, "-").replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, "");
  if (!SPELLINGS[mark].test(text)) return undefined;
  const value = Number(mark === "." ? text.replaceAll(",", "") : text.replaceAll(".", "").replace(",", "."));
  return Number.isFinite(value) ? value : undefined;
}

/** For a value known to be under a thousand, where either mark can only be a decimal one. */
export function smallDecimalOf(cell: string): number | undefined {
  return decimalOf(cell, cell.includes(".") ? "." : ",");
}

/** The decimal mark that the cells use; undefined if they use none or both. `1,234` alone is ambiguous. */
export function markOf(cells: readonly string[]): DecimalMark | undefined {
  const shows = (mark: DecimalMark, other: DecimalMark): boolean =>
    cells.some((cell) => decimalOf(cell, other) === undefined && decimalOf(cell, mark) !== undefined);
  const [point, comma] = [shows(".", ","), shows(",", ".")];
  if (point === comma) return undefined;
  return point ? "." : ",";
}
