import { expect, test } from "vitest";
import { checkScenario } from "../../shared/scenario/parse.js";
import type { Scenario } from "../../shared/scenario/scenario.js";
import { encodeAir } from "../../shared/wire/air.js";
import { immucast } from "../../shared/wire/generated/proto.js";
import { summarize } from "./summary.js";

const MIB = 1_048_576;

function idsOf(count: number, length: number = 0): string[] {
  return Array.from({ length: count }, (_, i) => `n${i}`.padEnd(length, "-"));
}

/** The first node is linked to all the others. */
function star(ids: readonly string[], rest: object = {}, link: object = {}): Scenario {
  const links = ids.slice(1).map((to) => ({ from: ids[0], to, ...link }));
  return checkScenario({ channels: [1], nodes: ids.map((id) => ({ id, x: 0, y: 0 })), links, ...rest });
}

function withSessions(ids: readonly string[]): Scenario {
  return star(["a", "b"], { sessions: ids.map((id) => ({ id, source: "a", receivers: ["b"] })) });
}

function warningsOf(scenario: Scenario): readonly string[] {
  return summarize(scenario).warnings;
}

test("10,000 sessions can run, and 10,001 can only be planned", () => {
  expect(warningsOf(withSessions(idsOf(10_000)))).toEqual([]);
  expect(warningsOf(withSessions(idsOf(10_001)))).toEqual([
    '10,001 sessions are more than the limit of 10,000 for a running network. Remove some, or use the scenario only with "plan"',
  ]);
});

test("a node can report 4,096 neighbours, and no more", () => {
  expect(warningsOf(star(idsOf(4097)))).toEqual([]);
  expect(warningsOf(star(idsOf(4098)))).toEqual([
    '1 node ("n0") cannot come online with more than the limit of 4,096 neighbours: "n0" has 4,097. Remove links, or shorten "linkRange"',
  ]);
});

test.each([
  [7200, false],
  [7500, true],
])("%i sessions with long ids are too many for a message: %s", (count, isTooLarge) => {
  const ids = idsOf(count, 128);
  const routes = ids.map((session) => ({ session, source: true, downstream: [{ node: "b", channel: 1 }] }));
  expect(immucast.v1.Applied.encode({ routes }).finish().length > MIB).toBe(isTooLarge);
  const warning = expect.stringMatching(/sessions of 2 nodes \("a", "b"\) would not fit the limit of 1 MiB/);
  expect(warningsOf(withSessions(ids))).toEqual(isTooLarge ? [warning] : []);
});

test.each([
  [520, false],
  [550, true],
])("%i links that each list 1,024 channels are too many for a report: %s", (count, isTooLarge) => {
  const channels = Array.from({ length: 1024 }, (_, i) => i);
  const ids = idsOf(count + 1);
  const neighbors = ids.slice(1).map((id) => ({ id, limited: true, channels }));
  expect(immucast.v1.Report.encode({ neighbors }).finish().length > MIB).toBe(isTooLarge);
  const warning = expect.stringMatching(/of 1 node \("n0"\) would not fit the limit of 1 MiB/);
  expect(warningsOf(star(ids, { channels }, { channels }))).toEqual(isTooLarge ? [warning] : []);
});

test.each([
  [8000, false],
  [8100, true],
])("a primary user that lists %i long ids is too large to simulate: %s", (count, isTooLarge) => {
  const covers = idsOf(count, 128);
  const primaryUsers = [{ id: "tv", channel: 1, covers }];
  const scenario = checkScenario({ channels: [1], nodes: covers.map((id) => ({ id })), primaryUsers });
  expect(encodeAir(scenario.primaryUsers).length > MIB).toBe(isTooLarge);
  expect(warningsOf(scenario).some((text) => /cannot switch on 1 primary user \("tv"\).*1 MiB/.test(text))).toBe(
    isTooLarge,
  );
});

test.each([
  [24_000, false],
  [26_000, true],
])("%i active primary users are too many to simulate: %s", (count, isTooLarge) => {
  const primaryUsers = idsOf(count, 6).map((id) => ({ id, channel: 1, x: 1, y: 1, range: 5, active: true }));
  const scenario = star(["a", "b"], { primaryUsers });
  expect(encodeAir(scenario.primaryUsers).length > MIB).toBe(isTooLarge);
  const warning = expect.stringMatching(/the 26,000 primary users that start active would not fit the limit of 1 MiB/);
  expect(warningsOf(scenario)).toEqual(isTooLarge ? [warning] : []);
});
