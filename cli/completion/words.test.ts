import { expect, test } from "vitest";
import { forBash, splitLine } from "./words.js";

test("a line is split as a shell would, and nothing in it is expanded", () => {
  expect(splitLine(`immucast  'a b' "c \\"\\d" e\\ $(f) '' g`)).toMatchObject({
    words: ["immucast", "a b", 'c "\\d', "e $(f)", ""],
    current: "g",
  });
  expect(splitLine("immucast plan ")).toMatchObject({ words: ["immucast", "plan"], current: "" });
});

test.each([
  ["K", "Küche 2", "Küche\\ 2"],
  ["", "$(x);`y`", "\\$\\(x\\)\\;\\`y\\`"],
  ["aa:b", "aa:bb:cc", "bb\\:cc"],
  ["aa\\:b", "aa:bb", "aa\\:bb"],
  ["--id=a", "--id=a b", "a\\ b"],
  ['"a', 'a "$b" c', 'a \\"\\$b\\" c'],
  ["'i", "it's", "it'\\''s"],
])("after %j, bash completes %j by inserting %j", (typed, candidate, inserted) => {
  expect(forBash(candidate, splitLine(`immucast ${typed}`))).toBe(inserted);
});
