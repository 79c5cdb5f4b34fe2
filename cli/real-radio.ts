import type { Radio } from "../agent/radio/radio.js";
import type { RADIO } from "../shared/config/radio-settings.js";
import type { ValuesOf } from "../shared/config/setting.js";
import { InputError } from "../shared/errors.js";
import type { Logger } from "../shared/logging.js";
import type { Scenario } from "../shared/scenario/scenario.js";

/** Checks the settings and makes the driver, without starting it. */
export function realRadio(
  settings: ValuesOf<typeof RADIO>,
  _node: string,
  _scenario: Scenario | undefined,
  _log: Logger,
): Radio {
  throw new InputError(`--radio ${settings.radio} is not available.`);
}
