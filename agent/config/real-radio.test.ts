import { expect, test } from "vitest";
import { loadSettings } from "../../shared/config/load.js";
import { RADIO } from "../../shared/config/radio-settings.js";
import { InputError } from "../../shared/errors.js";
import { realRadio } from "./real-radio.js";

const SWEEP = { radio: "sweep", band: "uhf-eu", sweepFile: "sweep.csv" };
const ONE_CHANNEL = { nodes: [], channels: [{ id: 1, centerMHz: 490, widthMHz: 8 }] };

test.each([
  [{ radio: "exec" }, /needs a program/],
  [{ ...SWEEP, sweepFile: undefined }, /either --sweep-file/],
  [{ ...SWEEP, command: "rtl_power" }, /either --sweep-file/],
  [{ ...SWEEP, band: undefined }, /give --band/],
  [{ ...SWEEP, channel: ["3"] }, /--channel 3 is not in the band/],
  [{ ...SWEEP, margin: "3", hysteresis: "3" }, /below --margin/],
  [{ ...SWEEP, band: undefined }, /Give --floor/, ONE_CHANNEL],
])("%j is refused with its cure", async (flags, cure, scenario = undefined) => {
  const settings = await loadSettings(RADIO, flags, {});
  const make = () => realRadio(settings, "a", scenario);
  expect(make).toThrow(InputError);
  expect(make).toThrow(cure);
});

test.each(["0", "-1", "1.5", "two", "1025"])("--radios %s is refused by name", async (radios) => {
  await expect(loadSettings(RADIO, { radios }, {})).rejects.toThrow("--radios");
});

test.each([
  ["a", "1", 1],
  ["a", undefined, 3],
  ["stranger", undefined, 2],
])("a real node %s with --radios %s has %i: the flag's, or else the scenario's", async (node, radios, count) => {
  const scenario = { radios: 2, nodes: [{ id: "a", radios: 3 }] };
  const optionsOf = async (flags) =>
    realRadio(await loadSettings(RADIO, { ...flags, radios }, {}), node, scenario).options;
  expect((await optionsOf(SWEEP)).radios).toBe(count);
  const exec = await optionsOf({ radio: "exec", command: "true" });
  expect(exec.radios ?? exec.defaultRadios).toBe(count);
});
