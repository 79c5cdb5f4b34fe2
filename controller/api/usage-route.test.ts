import { expect, test } from "vitest";
import { plan } from "../../index.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { limitsOf } from "../planner/graph/network.js";
import { interferenceRange, usageOf } from "../planner/limits/usage.js";
import { NO_LIMITS } from "../planner/model.js";
import { nodeUsageOf, sendingOf } from "./usage-route.js";

test.each([0, 1, 2])("airtime summed at each node equals the planner's, at %i interference hops", async (hops) => {
  const grid = generateGrid({ seed: 5 + hops });
  const { source, receivers } = grid.sessions[0];
  const sessions = [source, ...receivers.slice(0, 2)].map((id) => ({ id, source: id, receivers: receivers.slice(2) }));
  const planned = await plan({ ...grid, sessions }, { algorithm: "greedy" });
  const trees = sessions.map((session, i) => ({
    session: { ...session, rateKbps: 300 * i },
    links: planned.sessions[i].links,
  }));
  const channels = grid.channels.map(({ id }, i) => (i === 0 ? { id } : { id, capacityKbps: 700 * i }));
  const limits = limitsOf({ ...grid, channels, interferenceHops: hops, radios: 3 });
  const truth = usageOf(limits, trees);
  const whole = await sendingOf(limits, trees);
  expect(new Set(whole.keys())).toEqual(new Set(truth.keys()));
  expect([...truth.values()].some((busy) => Math.max(...busy.values()) > 0)).toBe(true);
  for (const { id } of grid.nodes) {
    const expected = [...(truth.get(id) ?? [])]
      .sort(([a], [b]) => a - b)
      .map(([channel, busy]) => ({ channel, airtime: channel === channels[0].id ? null : expect.closeTo(busy, 8) }));
    const nearby = await sendingOf(limits, trees, new Set(interferenceRange(limits, id)));
    for (const sending of [whole, nearby]) {
      expect(nodeUsageOf(limits, sending, id)).toEqual({ id, radios: 3, channels: expected, lossyLinks: [] });
    }
  }
});

test("other work runs while the trees of 10,000 sessions are summed", async () => {
  const links = Array.from({ length: 5 }, (_, i) => ({ from: `n${i}`, to: `n${i + 1}`, channel: 1 }));
  const trees = Array(10_000).fill({ session: { rateKbps: 1 }, links });
  const limits = { ...NO_LIMITS, capacityKbps: new Map([[1, 10_000]]) };
  let hasRun = false;
  setImmediate(() => {
    hasRun = true;
  });
  const sending = await sendingOf(limits, trees);
  expect(hasRun).toBe(true);
  expect(nodeUsageOf(limits, sending, "n0").channels).toEqual([{ channel: 1, airtime: 1 }]);
});
