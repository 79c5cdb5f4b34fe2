import { expect, test } from "vitest";
import { Detector } from "./detector.js";
import { parseRow } from "./row.js";
import { ALL, allBut, BAND, row, sweepRows } from "./sweep.fixture.js";

function detector(options = {}) {
  const made = new Detector(BAND, { marginDb: 10, hysteresisDb: 3, staleAfterMs: 1000, ...options });
  const between = [];
  return {
    between,
    freeAfter(lines, now) {
      for (const line of lines) made.add(parseRow(line), now, () => between.push(made.judge(now).free));
      return made.judge(now).free;
    },
  };
}

test("a channel is taken at the margin, and given back only below the hysteresis", () => {
  const { freeAfter } = detector();
  const free = [-51, -50, -52, -53, -53.1, -51].map((level, now) =>
    freeAfter(sweepRows({ 30: level }), now).includes(30),
  );
  expect(free).toEqual([true, false, false, false, true, true]);
});

test("a channel that the sweep stops covering goes stale, and the rest stay free", () => {
  const { freeAfter } = detector();
  expect(freeAfter(sweepRows(), 0)).toEqual(ALL);
  expect(freeAfter(sweepRows().slice(2), 999)).toEqual(ALL);
  expect(freeAfter([], 1000)).toEqual(allBut(21));
  expect(freeAfter([], 1999)).toEqual([]);
});

test("unmeasured bins take a channel at once", () => {
  const { freeAfter } = detector();
  freeAfter(sweepRows(), 0);
  expect(freeAfter(sweepRows({ 22: "nan" }), 1)).toEqual(allBut(22));
});

test("losing the half that held the signal does not free a channel", () => {
  const { freeAfter } = detector({ floorDb: -60 });
  const quietHalf = row(470, [-60, -60, -60, -60]);
  expect(freeAfter([quietHalf, row(474, [-30, -30, -30, -30])], 0)).toEqual([]);
  expect(freeAfter([quietHalf], 2000)).toEqual([]);
  expect(freeAfter([row(474, [-60, -60, -60, -60])], 2001)).toEqual([21]);
});

test("a burst is seen even when the next sweep arrives with it", () => {
  const { freeAfter, between } = detector();
  expect(freeAfter([...sweepRows({ 30: -20 }), ...sweepRows()], 0)).toEqual(ALL);
  expect(between).toEqual([allBut(30)]);
});

test("rows with other edges replace the ones before", () => {
  const { freeAfter } = detector({ floorDb: -60 });
  expect(freeAfter([row(470, Array(8).fill(-20))], 0)).toEqual([]);
  expect(freeAfter([row(470, [-60, -60, -60]), row(473, [-60, -60, -60, -60, -60])], 1)).toEqual([21]);
});

test("a guessed floor takes eight channels, and only a calibrated one sees a full band", () => {
  const full = sweepRows(Object.fromEntries(ALL.map((id) => [id, -20])));
  expect(detector().freeAfter(sweepRows().slice(0, 14), 0)).toEqual([]);
  expect(detector().freeAfter(full, 0)).toEqual(ALL);
  expect(detector({ floorDb: -60 }).freeAfter(full, 0)).toEqual([]);
});

test("quiet channels going stale do not raise a guessed floor to the loud ones", () => {
  const { freeAfter } = detector();
  const rows = sweepRows(Object.fromEntries(ALL.slice(0, 10).map((id) => [id, -20])));
  expect(freeAfter(rows, 0)).toEqual(ALL.slice(10));
  expect(freeAfter(rows.slice(0, 20), 2000)).toEqual([]);
});
