import { expect, test } from "vitest";
import { packagePath } from "../../shared/package.js";
import { checkScenario } from "../../shared/scenario/parse.js";
import { readScenario } from "../../shared/scenario/read.js";
import { limitWarnings } from "./limit-warnings.js";
import { summarize } from "./summary.js";

/** `t` is one poor hop from `s`, or two good ones. `far` is behind `t`, on channel 2 alone. */
function warningsOf(limits, rest = {}) {
  return limitWarnings(
    checkScenario({
      channels: [1, 2],
      nodes: [{ id: "s" }, { id: "r" }, { id: "t" }, { id: "far", channels: [2] }, { id: "off" }],
      links: [
        { from: "s", to: "t", delivery: 0.5 },
        { from: "s", to: "r", delivery: 0.9 },
        { from: "r", to: "t", delivery: 0.8 },
        ["t", "far"],
      ],
      sessions: [{ id: "main", source: "s", receivers: ["r", "t", "far", "off"], ...limits }],
      ...rest,
    }),
  );
}

test("limits that can just be met, and a receiver with no path, get no warning", () => {
  for (const limits of [{ maxHops: 2 }, { minDelivery: 0.72 }, { maxHops: 3, minDelivery: 0.72 }]) {
    expect(warningsOf(limits)).toEqual([]);
  }
});

test("receivers that no path can serve are named, each once, with the limit", () => {
  expect(warningsOf({ maxHops: 1, minDelivery: 0.75 })).toEqual([
    'session "main" cannot serve 1 receiver ("far") with "maxHops" 1: "far" is 2 hops away',
    'session "main" cannot serve 1 receiver ("t") with "minDelivery" 0.75: the best path to "t" delivers 0.72',
  ]);
  expect(warningsOf({ maxHops: 2, minDelivery: 0.7 })).toEqual([
    expect.stringContaining('1 receiver ("far") with both "maxHops" 2 and "minDelivery" 0.7'),
  ]);
  const channels = [900, 100].map((capacityKbps, i) => ({ id: i + 1, capacityKbps }));
  expect(warningsOf({ rateKbps: 101 }, { channels })).toEqual([expect.stringContaining('("far") with "rateKbps" 101')]);
  expect(warningsOf({ rateKbps: 100 }, { channels })).toEqual([]);
});

test("a limit that does nothing is named, unless real agents may give it an effect", () => {
  const limits = { rateKbps: 5, minDelivery: 0.5, priority: 1 };
  const keysOf = (warnings) => warnings.map((warning) => /^"(\w+)" has no effect/.exec(warning)[1]);
  const lossless = { links: [["s", "r"]], interferenceHops: 1 };
  expect(keysOf(warningsOf(limits, lossless))).toEqual(["rateKbps", "interferenceHops", "minDelivery", "priority"]);
  expect(keysOf(warningsOf(limits, { links: undefined }))).toEqual(["rateKbps"]);
  expect(warningsOf(limits, { channels: [{ id: 1, capacityKbps: 9 }, 2] })).toEqual([
    'airtime has no limit on 1 channel (2) with no "capacityKbps"',
  ]);
});

test("many faulty sessions make few warnings", () => {
  const sessions = Array.from({ length: 50 }, (_, i) => ({ id: `s${i}`, source: "s", receivers: ["far"], maxHops: 1 }));
  const warnings = warningsOf({}, { sessions });
  expect(warnings).toHaveLength(11);
  expect(warnings.at(-1)).toContain('from "s10" on were not examined');
});

test("the example has every limit, and no warning", async () => {
  const { limits, warnings } = summarize(await readScenario(packagePath("examples", "limits.yaml")));
  expect(warnings).toEqual([]);
  expect(limits).toEqual({
    radios: 6,
    interferenceHops: 6,
    capacityKbps: 3,
    delivery: 8,
    weight: 2,
    rateKbps: 2,
    maxHops: 1,
    minDelivery: 1,
    priority: 1,
  });
});
