import { expect, test } from "vitest";
import { randomBelow, seededRandom } from "../../shared/random.js";
import { RELAY, Rig } from "./core.fixture.js";

const NEIGHBORS = [{ id: "p" }, { id: "c" }];
const hops = (node, channels) => channels.map((channel) => ({ node, channel, address: "" }));
const route = (up, down, session = "main") => ({
  ...RELAY,
  session,
  upstream: hops("p", up),
  downstream: hops("c", down),
});
const refusals = (rig) => rig.last.applied.refused.map(({ channel, cause }) => `${channel} ${cause}`);

function withRadios(radios, ...routes) {
  const rig = new Rig(0, 1, false);
  rig.sense([1, 2, 3, 4], NEIGHBORS, radios);
  return rig.tell("assignment", { routes });
}

test("a link that needs a radio too many is refused with the reason, and the rest run", () => {
  const rig = withRadios(2, route([1], [2]), route([1], [3], "other"));
  expect(rig.sent[0].radios).toBe(2);
  expect(rig.channels).toEqual([1, 2, 1]);
  const reason = "no radio is left for channel 3: the node has 2 radios";
  expect(rig.last.applied.refused).toEqual([
    { session: "other", node: "c", channel: 3, direction: "out", cause: "radio", reason },
  ]);
});

test("in a changeover that counts no radios, the links that run are kept and the new parent is refused", () => {
  const rig = withRadios(2, route([1], [2])).tell("assignment", { version: 6, routes: [route([3, 1], [2])] });
  expect(rig.channels).toEqual([1, 2]);
  expect(refusals(rig)).toEqual(["3 radio"]);
});

test("one channel is swapped for another in a single tune", () => {
  const rig = withRadios(2, route([1], [2]));
  const tunings = rig.tuning.tuning;
  rig.tell("assignment", { version: 6, routes: [route([3], [2])] });
  expect(rig.tuning.tuning).toBe(tunings + 1);
  expect(rig.channels).toEqual([3, 2]);
  expect(refusals(rig)).toEqual([]);
});

test("when the count falls the parent's channel is kept, and when it rises the links start unasked", () => {
  const rig = withRadios(2, route([], [2], "own"), route([1], [2]));
  const effects = rig.sense([1, 2], NEIGHBORS, 1);
  expect(effects[0]).toMatchObject({ type: "tune", links: [{ channel: 1 }] });
  expect(rig.last).toMatchObject({ radios: 1, at: 0 });
  expect(refusals(rig)).toEqual(["2 radio", "2 radio"]);
  rig.sense([1, 2], NEIGHBORS);
  expect(rig.channels).toEqual([2, 1, 2]);
  expect(rig.last).not.toHaveProperty("radios");
});

test("a channel that is taken, refused by the radio or no longer assigned holds no radio", () => {
  const last = route([4], [], "d");
  const rig = withRadios(1, route([1], [], "a"), route([2], [], "b"), route([3], [], "c"), last);
  rig.prompt = false;
  rig.sense([2, 3, 4], NEIGHBORS, 1);
  expect(rig.channels).toEqual([2]);
  rig.tuned([{ ...rig.tuning.links[0], reason: "no lock" }]);
  expect(rig.channels).toEqual([3]);
  rig.tell("assignment", { version: 6, routes: [last] });
  expect(rig.channels).toEqual([4]);
});

test("a change of delivery alone waits for the next heartbeat, even under a long interval", () => {
  const rig = new Rig().grant(20_000);
  rig.wait(100_000);
  const reports = rig.sent.length;
  for (let i = 1; i <= 50; i++) rig.sense([1, 2], [{ id: "p", delivery: i / 100 }, { id: "c" }]);
  expect(rig.sent).toHaveLength(reports);
  rig.wait(1000);
  expect(rig.last.neighbors[0].delivery).toBe(0.5);
});

test("whatever happens, the radios are never exceeded, and never idle while a link waits for one", () => {
  const random = seededRandom(1);
  const some = (share) => [1, 2, 3, 4].filter(() => random() < share);
  const rig = withRadios(2);
  rig.prompt = false;
  let [radios, free, routes, short] = [2, [1, 2, 3, 4], [], 0];
  for (let step = 0; step < 3000; step++) {
    const kind = randomBelow(random, 3);
    if (kind === 0) {
      [radios, free] = [1 + randomBelow(random, 3), some(0.8)];
      rig.sense(free, NEIGHBORS, radios);
    } else if (kind === 1) {
      const kept = (session) => random() < 0.5 && routes.find((old) => old.session === session);
      routes = ["a", "b", "c"].filter(() => random() < 0.8).map((id) => kept(id) || route(some(0.2), some(0.3), id));
      rig.tell("assignment", { version: 6 + step, routes });
    } else rig.tuned();
    const channelsOf = (list) => list.flatMap((r) => [...r.upstream, ...r.downstream].map(({ channel }) => channel));
    const wanted = new Set(channelsOf(routes).filter((channel) => free.includes(channel))).size;
    expect(new Set(rig.channels).size).toBe(Math.min(radios, wanted));
    expect(channelsOf(rig.routes).filter((channel) => !rig.channels.includes(channel))).toEqual([]);
    if (wanted > radios) short++;
  }
  expect(short).toBeGreaterThan(500);
});
