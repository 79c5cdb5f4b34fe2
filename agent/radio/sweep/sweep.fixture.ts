import { namedBand } from "../../../shared/config/bands.js";

export const BAND = namedBand("uhf-eu");
export const ALL = BAND.map(({ id }) => id);
export const NOISE = -60;

export function row(lowMHz, powers, { stepMHz = 1, bins = powers.length, time = "2025-03-04, 10:00:00" } = {}) {
  const values = powers.map((power) => (typeof power === "number" ? power.toFixed(2) : power));
  return `${time}, ${lowMHz * 1e6}, ${(lowMHz + bins * stepMHz) * 1e6}, ${(stepMHz * 1e6).toFixed(2)}, 20, ${values.join(", ")}`;
}

/** One sweep of uhf-eu, two rows of four bins to a channel. `levels` gives the channels that are not at the noise. */
export function sweepRows(levels = {}, time = undefined) {
  return BAND.flatMap(({ id, lowHz }) =>
    [0, 4].map((offset) => row(lowHz / 1e6 + offset, Array(4).fill(levels[id] ?? NOISE), { time })),
  );
}

export function sweep(levels = {}, time = undefined) {
  return `${sweepRows(levels, time).join("\n")}\n`;
}

/** The points of a two-column scan, as [MHz, dB]. It starts half a step above `fromMHz`. */
export function points(levelAt, { fromMHz = 470, toMHz = 486, stepMHz = 0.5 } = {}) {
  return Array.from({ length: Math.round((toMHz - fromMHz) / stepMHz) }, (_, i) => {
    const mhz = fromMHz + (i + 0.5) * stepMHz;
    return [mhz, levelAt(mhz)];
  });
}

export function scan(list, line = (mhz, db) => `${mhz.toFixed(3)},${db.toFixed(1)}`) {
  return list.map(([mhz, db]) => `${line(mhz, db)}\n`).join("");
}

export function allBut(...ids) {
  return ALL.filter((id) => !ids.includes(id));
}
