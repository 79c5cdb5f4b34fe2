/** Points that are further apart than this say too little about the spectrum between them. */
export const MAX_STEP_HZ = 4e6;

const HERTZ: Record<string, number> = { hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9 };
/** A title such as `Frequency (kHz)`, `freq_mhz` or `x-Unit;Hz`, with no number before or after the unit. */
const FREQUENCY_TITLE = /^([^\d,;\t]*?|.*\bunits?\W+)(?<![a-z])(?:freq(?:uency)?)?([kmg]?hz)(?![a-z])(?!\W*\d)/i;
const SETTING = /bw|width|span|step|resol|start|stop|cent|range|offset/i;
/** A last column whose title ends in a linear unit, such as `Power (mW)` or `RF level (%)`. */
const LINEAR_TITLE = /^\D*(?:freq|hz)\D*[([_ ,;\t](%|[mnpuµμ]?[wv]|watts?|volts?)[)\]"\s,;]*$/i;

export function hertzPer(unit: string): number {
  return HERTZ[unit.toLowerCase()];
}

/** What a line of column titles says of the points under it. */
export interface Heading {
  readonly unitHz?: number;
  /** The unit of the levels, if it is not a kind of dB. */
  readonly linearUnit?: string;
}

/** Undefined for any other line, such as an analyser's `RBW (kHz), 100`. */
export function parseHeading(line: string): Heading | undefined {
  if (line.length > 200) return undefined;
  const title = FREQUENCY_TITLE.exec(line);
  const unitHz = title && !SETTING.test(title[1]) ? hertzPer(title[2]) : undefined;
  const linearUnit = /db/i.test(line) ? undefined : LINEAR_TITLE.exec(line)?.[1];
  return unitHz === undefined && linearUnit === undefined ? undefined : { unitHz, linearUnit };
}

/**
 * The unit of a frequency that has none, from its size and the step to its neighbours: MHz or Hz, as analysers write.
 * Gives the units in question if the numbers would suit kHz or GHz as well.
 */
export function inferUnit(frequency: number, step: number): number | string {
  if (frequency >= 1e7 || step * 1e3 > MAX_STEP_HZ) return 1;
  if (frequency >= 1e5) return "kHz or Hz";
  return frequency < 10 && step * 1e9 <= MAX_STEP_HZ ? "GHz or MHz" : 1e6;
}
