import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRow } from "./row.js";

test("a row reads the same plain as in quotes, whatever its powers", () => {
  const decimal = fc.tuple(fc.double({ min: -200, max: 50, noNaN: true }), fc.nat(16));
  const power = fc.oneof(
    { weight: 5, arbitrary: decimal.map(([value, places]) => value.toFixed(places)) },
    { weight: 1, arbitrary: fc.stringMatching(/^[-.0-9e]{0,5}$/) },
  );
  fc.assert(
    fc.property(fc.array(power, { minLength: 3, maxLength: 5 }), (powers) => {
      const fields = ["2025-03-04", "10:00:00", "470000000.25", "473000000", "1000000.00", "1", ...powers];
      const [plain, quoted] = [fields.join(", "), `"${fields.join('","')}"`].map((line) => parseRow(line));
      expect(plain.kind ?? JSON.stringify(plain)).toEqual(quoted.kind ?? JSON.stringify(quoted));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("no text makes the reader throw", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^(d,t,1,3,1,1,)?[-.,;"\t #01n]{0,30}$/), fc.boolean(), (line, finished) => {
      expect(() => parseRow(line, finished)).not.toThrow();
    }),
    { seed: 1, numRuns: 2000 },
  );
});
