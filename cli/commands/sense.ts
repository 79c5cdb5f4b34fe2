import { Command } from "commander";
import { chartOf } from "../../agent/radio/sweep/chart.js";
import { readRecording } from "../../agent/radio/sweep/recording.js";
import { surveySweep } from "../../agent/radio/sweep/survey.js";
import { bandWarning, chooseBand } from "../../shared/config/bands.js";
import { loadSettings } from "../../shared/config/load.js";
import { DETECTION } from "../../shared/config/radio-settings.js";
import { DAEMON } from "../../shared/config/settings.js";
import { nameOf } from "../../shared/files/text.js";
import { readScenario } from "../../shared/scenario/read.js";
import { printable } from "../../shared/text/printable.js";
import { withoutCredentials } from "../../shared/text/secrets.js";
import { addSettings } from "../options/settings.js";

const SETTINGS = {
  ...DETECTION,
  scenario: { ...DAEMON.scenario, about: "a scenario whose channels have frequencies" },
};

async function sense(file: string, flags: Record<string, unknown>): Promise<void> {
  const settings = await loadSettings(SETTINGS, flags);
  const scenario = settings.scenario === undefined ? undefined : await readScenario(settings.scenario);
  const band = chooseBand(settings.band, scenario?.channels);
  const { margin: marginDb, floor: floorDb } = settings;
  const survey = await surveySweep(readRecording(file), { name: nameOf(file), band, marginDb, floorDb });
  for (const warning of survey.warnings) console.error(`warning: ${printable(withoutCredentials(warning))}`);
  const warning = bandWarning(band);
  if (warning) console.error(`warning: ${warning}`);
  if (flags.json) return console.log(JSON.stringify({ floorDb: survey.floorDb, channels: survey.channels }));
  const { stdout } = process;
  const terminal = stdout.isTTY ? { columns: stdout.columns || 80, color: stdout.hasColors() } : {};
  console.log(chartOf(survey, { band, marginDb, floorGuessed: floorDb === undefined, ...terminal }));
}

export function command(): Command {
  const command = new Command("sense")
    .description("Find the occupied channels in a spectrum sweep (for research; it certifies nothing)")
    .argument(
      "<file>",
      "CSV from rtl_power, hackrf_sweep or soapy_power, a two-column scan (frequency, level), or - for standard input",
    )
    .option("--json", "print the result as JSON")
    .addHelpText("after", "\nExample:\n  immucast sense sweep.csv --band uhf-eu-694 --margin 10")
    .action(sense);
  return addSettings(command, { Detection: SETTINGS });
}
