import type { BandChannel } from "../../../shared/bands.js";
import { InputError } from "../../../shared/errors.js";
import { counted } from "../../../shared/printable.js";
import { addEnergy, CHANNELS_FOR_FLOOR, guessFloor, noEnergy, powerOf, sliceOf, standsAbove } from "./energy.js";
import { SweepReader } from "./reader.js";

const ROW_FORM =
  'A row reads "date, time, Hz low, Hz high, Hz step, samples, dB, dB, …", as rtl_power, hackrf_sweep and soapy_power -F rtl_power write it.';

export interface SurveyOptions {
  /** What messages call the input. */
  readonly name: string;
  readonly band: readonly BandChannel[];
  readonly marginDb: number;
  readonly floorDb?: number;
}

export interface SurveyedChannel {
  readonly id: number;
  readonly powerDb: number | null;
  readonly occupied: boolean;
}

export interface Survey {
  readonly floorDb: number;
  readonly channels: readonly SurveyedChannel[];
  readonly warnings: readonly string[];
}

export function megahertz(lowHz: number, highHz: number): string {
  return `${Number((lowHz / 1e6).toFixed(3))}-${Number((highHz / 1e6).toFixed(3))} MHz`;
}

export function extentOf(band: readonly BandChannel[]): string {
  return megahertz(Math.min(...band.map(({ lowHz }) => lowHz)), Math.max(...band.map(({ highHz }) => highHz)));
}

/** The power of each channel over a whole recording. */
export async function surveySweep(input: AsyncIterable<Buffer>, options: SurveyOptions): Promise<Survey> {
  const { name, band, marginDb } = options;
  const energies = band.map(noEnergy);
  const skipped = { damaged: { count: 0, first: "" }, text: { count: 0, first: "" } };
  let rows = 0;
  let lowestHz = Number.POSITIVE_INFINITY;
  let highestHz = 0;
  const reader = new SweepReader({
    row(row): void {
      rows++;
      lowestHz = Math.min(lowestHz, row.lowHz);
      highestHz = Math.max(highestHz, row.lowHz + row.powers.length * row.stepHz);
      for (let i = 0; i < band.length; i++) {
        const slice = sliceOf(row, band[i]);
        if (slice) addEnergy(energies[i], slice);
      }
    },
    unread({ kind, problem }, lineNumber): void {
      if (skipped[kind].count++ === 0) skipped[kind].first = `${name}:${lineNumber}: ${problem}`;
    },
  });
  for await (const bytes of input) reader.write(bytes);
  reader.end();

  if (rows === 0 || skipped.damaged.count > rows) {
    throw new InputError(`${skipped.damaged.first || skipped.text.first || `${name} holds no whole row`}. ${ROW_FORM}`);
  }
  const powers = energies.map(powerOf);
  const measured = powers.filter((power) => power !== undefined).length;
  const reach = `${name} covers ${megahertz(lowestHz, highestHz)} and measures ${measured} of the ${counted(band.length, "channel")} in ${extentOf(band)}`;
  const floorDb = options.floorDb ?? guessFloor(powers);
  if (floorDb === undefined) {
    throw new InputError(
      `${reach}, but guessing the noise floor takes ${CHANNELS_FOR_FLOOR}. Give --floor DB, sweep more of the band, or choose another --band.`,
    );
  }
  const warnings = Object.values(skipped)
    .filter(({ count }) => count > 0)
    .map(({ count, first }) => `${first}; skipped it${count > 1 ? ` and ${counted(count - 1, "more line")}` : ""}.`);
  if (measured < band.length) warnings.push(`${reach}; the others count as occupied.`);
  const channels = band.map(({ id }, i) => {
    const powerDb = powers[i] ?? null;
    return { id, powerDb, occupied: powerDb === null || standsAbove(powerDb, floorDb, marginDb) };
  });
  return { floorDb, channels, warnings };
}
