import { Command, Option } from "commander";
import { chartOf } from "../../agent/radio/sweep/chart.js";
import { DEFAULT_MARGIN_DB } from "../../agent/radio/sweep/energy.js";
import { readRecording } from "../../agent/radio/sweep/recording.js";
import { surveySweep } from "../../agent/radio/sweep/survey.js";
import { BAND_NAMES, type BandChannel, type BandName, namedBand, scenarioBand } from "../../shared/bands.js";
import { InputError } from "../../shared/errors.js";
import { nameOf } from "../../shared/files/text.js";
import { printable } from "../../shared/printable.js";
import { readScenario } from "../../shared/scenario/read.js";
import { numberFrom } from "../arguments.js";

interface SenseOptions {
  readonly band?: BandName;
  readonly scenario?: string;
  readonly margin: number;
  readonly floor?: number;
  readonly json?: boolean;
}

async function bandOf({ band, scenario }: SenseOptions): Promise<BandChannel[]> {
  if (scenario !== undefined) return scenarioBand((await readScenario(scenario)).channels, nameOf(scenario));
  if (band !== undefined) return namedBand(band);
  throw new InputError(`Say which channels to measure: give --band (${BAND_NAMES.join(", ")}) or --scenario FILE.`);
}

async function sense(file: string, options: SenseOptions): Promise<void> {
  const band = await bandOf(options);
  const { margin: marginDb, floor: floorDb } = options;
  const survey = await surveySweep(readRecording(file), { name: nameOf(file), band, marginDb, floorDb });
  for (const warning of survey.warnings) console.error(`warning: ${printable(warning)}`);
  if (options.json) return console.log(JSON.stringify({ floorDb: survey.floorDb, channels: survey.channels }));
  const { stdout } = process;
  const terminal = stdout.isTTY ? { columns: stdout.columns || 80, color: stdout.hasColors() } : {};
  console.log(chartOf(survey, { band, marginDb, floorGuessed: floorDb === undefined, ...terminal }));
}

export function command(): Command {
  return new Command("sense")
    .description("find the occupied channels in a spectrum sweep (for research; it certifies nothing)")
    .argument("<file>", "CSV from rtl_power, hackrf_sweep or soapy_power, or - for standard input")
    .addOption(new Option("--band <name>", "the channels to measure").choices(BAND_NAMES).env("IMMUCAST_BAND"))
    .option("--scenario <file>", "measure this scenario's channels in place of a band")
    .addOption(
      new Option("--margin <dB>", "a channel this far above the floor is occupied")
        .argParser(numberFrom(0.1, 200))
        .default(DEFAULT_MARGIN_DB)
        .env("IMMUCAST_MARGIN"),
    )
    .addOption(
      new Option("--floor <dB>", "the calibrated noise floor (default: the lower-quartile channel)")
        .argParser(numberFrom(-300, 300))
        .env("IMMUCAST_FLOOR"),
    )
    .option("--json", "print the result as JSON")
    .addHelpText("after", "\nExample:\n  immucast sense sweep.csv --band uhf-eu --margin 10")
    .action(sense);
}
