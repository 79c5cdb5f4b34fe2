import { describe, expect, it } from "vitest";
import { SETTINGS } from "../../../e2e/simulation/world.js";
import { randomBelow, seededRandom } from "../../../shared/random.js";
import type { Report } from "../../../shared/wire/messages.js";
import { LiveNetwork } from "../../planner/graph/live-network.js";
import { reportOf } from "../core.fixture.js";
import { ControllerCore } from "../core.js";
import type { Site } from "../events.js";

const NO_SITE: Site = { channels: [], nodes: [] };

function coreOn(given: Partial<Site>) {
  const recovered = { site: { ...NO_SITE, ...given }, sessions: [], trees: new Map(), declared: [], learned: [] };
  const core = new ControllerCore({ ...SETTINGS, reportsPerSecond: 1e6 }, recovered, 0, () => 0);
  let seq = 0;
  return {
    network: core.view.network,
    radiosOf: (node: string) => core.view.nodeView(node, () => "").radios,
    deliveryOf: (a: string, b: string) => core.view.network.limits.neighbors.get(a)?.get(b),
    reload: (site: Partial<Site>) => core.handle({ type: "site", site: { ...NO_SITE, ...site } }, 0),
    hear: (node: string, fields: Partial<Report> = {}) =>
      core.handle({ type: "message", message: reportOf(node, { seq: ++seq, ...fields }) }, 0),
  };
}

describe("the limits", () => {
  it("take a node's radios from its report, or else from its entry, or else from the scenario", () => {
    const { hear, reload, radiosOf } = coreOn({
      radios: 2,
      nodes: [
        { id: "b", radios: 3 },
        { id: "c", radios: 3 },
      ],
    });
    for (const node of ["a", "b", "c"]) hear(node);
    hear("c", { radios: 1 });
    expect([..."abc"].map(radiosOf)).toEqual([2, 3, 1]);
    reload({});
    expect([..."abc"].map(radiosOf)).toEqual([null, null, 1]);
  });

  it("take a link's delivery from the end that reports less, or else from the scenario", () => {
    const { hear, deliveryOf } = coreOn({ deliveries: [{ from: "a", to: "b", delivery: 0.5 }] });
    const after = (node: string, id: string, delivery?: number) => {
      hear(node, { neighbors: [{ id, delivery }] });
      return [deliveryOf("a", "b"), deliveryOf("b", "a")];
    };
    expect(after("a", "b")).toEqual([undefined, undefined]);
    expect(after("b", "a")).toEqual([0.5, 0.5]);
    expect(after("a", "b", 0.9)).toEqual([0.9, 0.9]);
    expect(after("b", "a", 0.8)).toEqual([0.8, 0.8]);
    expect(after("a", "b", 0.7)).toEqual([0.7, 0.7]);
  });

  it("count neighbours that share no channel, and none while no channel has a capacity", () => {
    const { hear, reload, deliveryOf, network } = coreOn({});
    hear("a", { channels: [1], neighbors: [{ id: "b" }] });
    hear("b", { channels: [2], neighbors: [{ id: "a" }] });
    expect(network.limits.neighbors.size).toBe(0);
    reload({ capacities: [{ id: 1, capacityKbps: 5000 }], interferenceHops: 1 });
    expect([deliveryOf("a", "b"), network.channelsBetween("a", "b")]).toEqual([1, []]);
    expect(network.limits).toMatchObject({ capacityKbps: new Map([[1, 5000]]), interferenceHops: 1 });
  });

  it("reach the worker's copy through any changes, and a packed graph keeps those that it had", () => {
    const random = seededRandom(1);
    const nodes = [..."abcdef"];
    const maybe = <T>(value: T) => (random() < 0.5 ? value : undefined);
    const { hear, reload, network } = coreOn({});
    const [copy, feed] = [new LiveNetwork(), network.follow()];
    for (let step = 0; step < 300; step++) {
      const packed = network.pack();
      const before = structuredClone(packed.limits);
      const neighbors = nodes.flatMap((id) => maybe({ id, delivery: maybe(0.5 + random() / 2) }) ?? []);
      const capacities = [{ id: 1, capacityKbps: maybe(1 + step) }];
      if (random() < 0.2) reload({ radios: maybe(2), interferenceHops: maybe(1), capacities });
      else hear(nodes[randomBelow(random, nodes.length)], { radios: maybe(1 + (step % 3)), neighbors });
      for (let isLast = false; !isLast; ) {
        const patch = structuredClone(feed(4));
        copy.apply(patch);
        isLast = patch.isLast;
      }
      expect(packed.limits).toEqual(before);
      expect(network.pack().limits).toEqual(network.limits);
      expect(copy.pack().limits).toEqual(network.limits);
    }
  });
});
