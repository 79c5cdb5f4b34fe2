import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { decodeProbeAnswer, decodeProbeOrder, encodeProbeAnswer, encodeProbeOrder } from "../../shared/wire/probe.js";
import { Arrivals } from "./arrivals.js";
import { Prober } from "./prober.js";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const probe = 2 ** 48 - 1;
const send = { type: "send", probe, session: "main", count: 100, rate: 100, size: 3 };
const poll = { type: "poll", probe, stop: false };

/** A source that is its own receiver. Orders and answers go through their wire form. */
function looped(arrives = () => true) {
  const prober = new Prober((_session, packet) => arrives(packet.seq) && prober.arrived(packet));
  return (order) => decodeProbeAnswer(encodeProbeAnswer(prober.answer(decodeProbeOrder(encodeProbeOrder(order)))));
}

test("packets go at the rate, and an order that is repeated starts nothing again", () => {
  const ask = looped();
  expect(ask(send)).toMatchObject({ sent: 1, done: false });
  vi.advanceTimersByTime(495);
  expect(ask(send)).toMatchObject({ sent: 50, done: false });
  vi.advanceTimersByTime(5000);
  expect(ask(send)).toMatchObject({ sent: 100, done: true });
  expect(ask({ type: "count", probe, sent: 100 })).toEqual({
    type: "tally",
    probe,
    received: 100,
    duplicates: 0,
    longestLoss: 0,
    longestPauseMs: 10,
  });
});

test.each([
  ["at the start", (seq) => seq >= 30, 30],
  ["at the end", (seq) => seq < 60, 40],
  ["in the middle", (seq) => seq < 10 || seq >= 15, 5],
  ["throughout", () => false, 100],
])("a gap %s is shown", (_where, arrives, longestLoss) => {
  const ask = looped(arrives);
  ask(send);
  vi.advanceTimersByTime(1000);
  expect(ask({ type: "count", probe, sent: 100 })).toMatchObject({ received: 100 - longestLoss, longestLoss });
});

test("a source stops when it is told to, or when nobody asks any more", () => {
  const ask = looped();
  expect(ask(poll)).toMatchObject({ unknown: true });
  ask(send);
  ask({ ...send, probe: 1, count: 1e6 });
  expect(ask({ ...poll, stop: true })).toMatchObject({ sent: 1, done: true });
  vi.advanceTimersByTime(60_000);
  expect(ask(poll)).toMatchObject({ sent: 1 });
  expect(ask({ ...poll, probe: 1 })).toMatchObject({ sent: 3002, done: true });
});

test.each([{ rate: 0 }, { rate: Number.NaN }, { count: 0 }, { size: 70_000 }, { session: "" }, { probe: 2 ** 48 }])(
  "an order with %j is refused",
  (fault) => expect(() => looped()({ ...send, ...fault })).toThrow(/^its /),
);

test("a tally equals a plain count, whatever the order of arrival", () => {
  const runs = fc.array(fc.tuple(fc.nat(2900), fc.nat(100)), { maxLength: 60, size: "max" });
  const property = fc.property(runs, (spans) => {
    const seqs = spans.flatMap(([first, length]) => Array.from({ length }, (_, i) => first + i));
    const arrivals = new Arrivals();
    for (const seq of seqs) arrivals.add(seq, 0);
    const marks = [-1, ...new Set(seqs), 3001].sort((a, b) => a - b);
    expect(arrivals.tally(3001)).toMatchObject({
      received: marks.length - 2,
      duplicates: seqs.length - (marks.length - 2),
      longestLoss: Math.max(...marks.slice(1).map((mark, i) => mark - marks[i] - 1)),
    });
  });
  fc.assert(property, { seed: 1 });
});
