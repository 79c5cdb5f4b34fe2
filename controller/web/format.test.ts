import { expect, test } from "vitest";
import { figureText, newTreeText, percentText } from "./format.js";

test("a share reads 100% or 0% only when it is exactly that", () => {
  const shares = [0, 0.0004, 0.384, 0.72, 0.9996, 1, 1.152];
  expect(shares.map(percentText)).toEqual(["0%", "<0.1%", "38.4%", "72%", ">99.9%", "100%", "115.2%"]);
});

test("a small figure keeps its digits, and a large one is not rounded to them", () => {
  expect([0, 0.00123, 0.2, 12.345678, 1920].map(figureText)).toEqual(["0", "0.0012", "0.2", "12.35", "1,920"]);
});

test.each([
  [0.75, 12, "Better tree from fast"],
  [0.5, 8, "Better tree from fast"],
  [0.5, 12, "Moved for a better plan from fast"],
  [0.25, 8, "Moved for a better plan from fast"],
])("from immunity 0.5 and total load 9, %d and %d read %j", (immunityAfter, totalLoadAfter, text) => {
  const before = { kind: "improvement", algorithm: "fast", immunityBefore: 0.5, totalLoadBefore: 9 };
  expect(newTreeText({ ...before, immunityAfter, totalLoadAfter })).toBe(text);
});
