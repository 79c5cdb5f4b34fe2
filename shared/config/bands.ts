import { InputError } from "../errors.js";
import type { Channel } from "../scenario/scenario.js";

/** A channel that covers the frequencies from `lowHz` up to, but not including, `highHz`. */
export interface BandChannel {
  readonly id: number;
  readonly lowHz: number;
  readonly highHz: number;
}

export const BAND_NAMES = ["uhf-eu", "uhf-eu-694", "uhf-us", "wifi-2.4", "802.15.4"] as const;
export type BandName = (typeof BAND_NAMES)[number];

const RASTERS = {
  "uhf-eu": { first: 21, last: 60, firstCenterMHz: 474, spacingMHz: 8, widthMHz: 8 },
  "uhf-eu-694": { first: 21, last: 48, firstCenterMHz: 474, spacingMHz: 8, widthMHz: 8 },
  "uhf-us": { first: 14, last: 36, firstCenterMHz: 473, spacingMHz: 6, widthMHz: 6 },
  "wifi-2.4": { first: 1, last: 13, firstCenterMHz: 2412, spacingMHz: 5, widthMHz: 20 },
  "802.15.4": { first: 11, last: 26, firstCenterMHz: 2405, spacingMHz: 5, widthMHz: 2 },
} as const satisfies Record<BandName, unknown>;

function around(id: number, centerMHz: number, widthMHz: number): BandChannel {
  return {
    id,
    lowHz: Math.round((centerMHz - widthMHz / 2) * 1e6),
    highHz: Math.round((centerMHz + widthMHz / 2) * 1e6),
  };
}

export function namedBand(name: BandName): BandChannel[] {
  const { first, last, firstCenterMHz, spacingMHz, widthMHz } = RASTERS[name];
  return Array.from({ length: last - first + 1 }, (_, i) =>
    around(first + i, firstCenterMHz + i * spacingMHz, widthMHz),
  );
}

/** A warning if some of the channels are those of `uhf-eu` that television has left. */
export function bandWarning(channels: readonly BandChannel[]): string | undefined {
  const mobile = namedBand("uhf-eu").filter(({ id }) => id > RASTERS["uhf-eu-694"].last);
  if (!channels.some(({ id, lowHz }) => mobile.some((other) => other.id === id && other.lowHz === lowHz))) {
    return undefined;
  }
  return (
    "Europe gave channels 49 to 60 (694-790 MHz) to mobile networks, so they are not yours to use even when quiet. " +
    "--band uhf-eu-694 has only channels 21 to 48."
  );
}

/** The named band or else a scenario's channels, each of which must then have its frequency. */
export function chooseBand(name: BandName | undefined, channels: readonly Channel[] | undefined): BandChannel[] {
  if (name !== undefined) return namedBand(name);
  if (channels === undefined) {
    throw new InputError(`say which channels to measure: give --band (${BAND_NAMES.join(", ")}) or --scenario FILE.`);
  }
  return channels.map(({ id, centerMHz, widthMHz }) => {
    if (centerMHz !== undefined && widthMHz !== undefined) return around(id, centerMHz, widthMHz);
    throw new InputError(
      `the scenario's channel ${id} has no frequency, so a sweep cannot measure it. ` +
        `Write it as {id: ${id}, centerMHz: 490, widthMHz: 8}, or choose a band with --band.`,
    );
  });
}
