import type { BandChannel } from "../../../shared/config/bands.js";
import { InputError } from "../../../shared/errors.js";
import { LARGEST_SECRET_FILE, refuseSecretFile } from "../../../shared/files/secret-files.js";
import { encodingOf } from "../../../shared/files/text.js";
import { counted } from "../../../shared/text/printable.js";
import { Average } from "./average.js";
import { CHANNELS_FOR_FLOOR, guessFloor, standsAbove } from "./energy.js";
import { otherKindOf } from "./other-files.js";
import { SweepReader } from "./reader.js";

const ROW_FORM =
  'A row reads "date, time, Hz low, Hz high, Hz step, samples, dB, dB, …", as rtl_power, hackrf_sweep and soapy_power -F rtl_power write it. ' +
  'A line of a two-column scan reads "frequency, level", in MHz or Hz and in dB.';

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
  /** Present when the power is under the margin, and a narrow carrier occupies the channel. */
  readonly carrier?: { readonly frequencyMHz: number; readonly levelDb: number };
}

export interface SpectrumSurvey {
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

/** The power and the state of each channel over a whole recording. */
export async function surveySweep(input: AsyncIterable<Buffer>, options: SurveyOptions): Promise<SpectrumSurvey> {
  const { name, band, marginDb } = options;
  const average = new Average(band);
  const skipped = { damaged: { count: 0, first: "" }, text: { count: 0, first: "" } };
  let goodLines = 0;
  let scanned = false;
  let lowestHz = Number.POSITIVE_INFINITY;
  let highestHz = 0;
  const reader = new SweepReader({
    row(row): void {
      goodLines += row.scanned ? row.powers.length : 1;
      scanned ||= row.scanned === true;
      lowestHz = Math.min(lowestHz, Math.max(0, row.lowHz));
      highestHz = Math.max(highestHz, row.lowHz + row.powers.length * row.stepHz);
      average.add(row);
    },
    unread({ kind, problem }, lineNumber): void {
      if (skipped[kind].count++ === 0) skipped[kind].first = `${name}:${lineNumber}: ${problem}`;
    },
  });
  const head: Buffer[] = [];
  let size = 0;
  for await (const bytes of input) {
    if (size <= LARGEST_SECRET_FILE) head.push(bytes);
    size += bytes.length;
    reader.write(bytes);
  }
  reader.end();
  const start = Buffer.concat(head);
  const text = new TextDecoder(encodingOf(start)).decode(start);
  const refuseOtherKind = (): void => {
    const kind = otherKindOf(text);
    if (kind) throw new InputError(`${name} ${kind}. ${ROW_FORM}`);
  };
  if (goodLines === 0) {
    refuseSecretFile(text, name);
    refuseOtherKind();
  }
  if (goodLines === 0 || skipped.damaged.count > goodLines) {
    throw new InputError(`${skipped.damaged.first || skipped.text.first || `${name} holds no whole row`}. ${ROW_FORM}`);
  }
  const averages = average.channels();
  const powers = averages.map(({ powerDb }) => powerDb);
  const measured = powers.filter((power) => power !== undefined).length;
  const reach = `${name} covers ${megahertz(lowestHz, highestHz)} and measures ${measured} of the ${counted(band.length, "channel")} in ${extentOf(band)}`;
  // Any sorted table of two numbers looks like a scan, until it turns out to lie outside the band.
  if (scanned && measured === 0) {
    refuseOtherKind();
    throw new InputError(`${reach}. Check that its columns are frequency and level, or choose another --band.`);
  }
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
  const channels = band.map(({ id }, i): SurveyedChannel => {
    const powerDb = powers[i] ?? null;
    if (powerDb === null || standsAbove(powerDb, floorDb, marginDb)) return { id, powerDb, occupied: true };
    const { carrier } = averages[i];
    if (!carrier || !standsAbove(carrier.levelDb, floorDb, marginDb)) return { id, powerDb, occupied: false };
    const frequencyMHz = Math.round(carrier.hz / 1e3) / 1e3;
    return { id, powerDb, occupied: true, carrier: { frequencyMHz, levelDb: carrier.levelDb } };
  });
  return { floorDb, channels, warnings };
}
