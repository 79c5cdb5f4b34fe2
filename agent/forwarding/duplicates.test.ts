import fc from "fast-check";
import { expect, test } from "vitest";
import { DuplicateFilter, MAX_STREAMS, WINDOW } from "./duplicates.js";

test("it equals a set of all that was seen, less what lags a whole window behind", () => {
  const step = fc.oneof(
    fc.integer({ min: -9, max: 9 }),
    fc.constantFrom(WINDOW, -WINDOW, WINDOW - 1, 1 - WINDOW, 3000),
  );
  const start = fc.constantFrom(0, 2 ** 32 - 20, 2 ** 47);
  const property = fc.property(start, fc.array(fc.tuple(fc.nat(2), step), { size: "large" }), (first, steps) => {
    const filter = new DuplicateFilter();
    const streams = [0, 1, 2].map(() => ({ seq: first, newest: -1, seen: new Set() }));
    for (const [id, by] of steps) {
      const stream = streams[id];
      stream.seq = Math.max(0, stream.seq + by);
      const { seq, newest, seen } = stream;
      expect(filter.isNew(id, seq)).toBe(seq > newest - WINDOW && !seen.has(seq));
      stream.newest = Math.max(newest, seq);
      seen.add(seq);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("endless restarts of a source take bounded memory, and leave a busy stream known", () => {
  const filter = new DuplicateFilter();
  filter.isNew(0, 0);
  for (let restart = 1; restart < 3 * MAX_STREAMS; restart++) {
    expect([filter.isNew(restart, 0), filter.isNew(restart, 0), filter.isNew(0, 0)]).toEqual([true, false, false]);
  }
  expect(filter.size).toBe(MAX_STREAMS);
});
