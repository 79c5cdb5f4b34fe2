import { expect, test } from "vitest";
import { isRepaired } from "./repair.js";

test.each([
  ["every receiver is served", {}, true],
  ["the receiver that was cut off is unreachable", { unreachable: ["q"] }, false],
  ["another receiver is still unreachable", { unreachable: ["r"] }, false],
  ["another receiver is still unserved", { unserved: [{ id: "r", limit: "radios" }] }, false],
  ["the hit was absorbed", { absorbed: true, cutOff: [] }, false],
])("a repair after which %s (%j) counts as repaired: %s", (_, fields, expected) => {
  expect(isRepaired({ kind: "repair", cutOff: ["q"], unreachable: [], unserved: [], ...fields })).toBe(expected);
});
