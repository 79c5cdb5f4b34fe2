import { choice } from "./setting.js";

export const RADIO = {
  radio: choice("DRIVER", "the radio driver", ["sim", "exec", "sweep"], "sim"),
};
