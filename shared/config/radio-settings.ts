import * as z from "zod";
import { asNumber } from "../files/scalars.js";
import { LIMITS } from "../limits.js";
import { idSchema } from "../scenario/schema.js";
import { BAND_NAMES } from "./bands.js";
import { choice, integer, list, number, optional, path, textSchema, unset } from "./setting.js";

export const SWEEP_STALE_AFTER_SECONDS = 30;
export const HYSTERESIS_DB = 3;

/** How a sweep is judged, by `sense` and by the sweep driver alike. */
export const DETECTION = {
  band: unset(choice("NAME", "the channels to measure; without it, those of --scenario", BAND_NAMES, "uhf-eu")),
  margin: number("DB", "a channel this far above the floor is occupied", 10, 0.1, 200),
  floor: unset(number("DB", "the calibrated noise floor (default: the lower-quartile channel)", 0, -300, 300)),
};

const cardSchema = textSchema.refine((name) => /^[^\s/]{1,64}$/.test(name), "must be a name such as phy0 or wlan0");
const countrySchema = textSchema
  .refine((code) => /^[a-z]{2}$/i.test(code), "must be a country's two letters, such as DE")
  .transform((code) => code.toUpperCase());

export const RADIO = {
  radio: choice("DRIVER", "the radio driver", ["sim", "exec", "sweep", "wifi"], "sim"),
  card: list("NAME", "a Wi-Fi card, such as phy0, or its interface, such as wlan0; repeats", cardSchema),
  country: optional("CODE", "the country whose Wi-Fi rules apply, such as DE (default: the kernel's)", countrySchema),
  joinTimeout: number("SECONDS", "how long a Wi-Fi link may wait for its peer", 10, 0.1, 3600),
  command: optional("COMMAND", "the shell command that is the radio (exec) or prints the sweeps (sweep)", textSchema),
  neighbor: list("ID", "a node within reach, unless the radio program lists them; repeats", idSchema),
  channel: list(
    "N",
    "use only these channels of a real radio; repeats",
    z.preprocess(asNumber, z.number().int().min(0).max(LIMITS.channelId)),
  ),
  radios: unset(
    integer(
      "N",
      "the most channels that a real radio can use at once (default: its cards, its program's count, the scenario's, or no limit)",
      1,
      1,
      LIMITS.channels,
    ),
  ),
  radioTimeout: number("SECONDS", "how long a radio program may take to answer", 5, 0.1, 3600),
  staleAfter: unset(
    number(
      "SECONDS",
      `sensing older than this frees no channel (default: ${SWEEP_STALE_AFTER_SECONDS} for sweep, no limit for exec)`,
      SWEEP_STALE_AFTER_SECONDS,
      0.2,
      86_400,
    ),
  ),
  sweepFile: path("FILE", "a growing file of sweeps or two-column scans to follow, in place of --command"),
  ...DETECTION,
  hysteresis: unset(
    number(
      "DB",
      `an occupied channel is released this far below the margin (default: ${HYSTERESIS_DB}, at most half the margin)`,
      HYSTERESIS_DB,
      0,
      200,
    ),
  ),
};
