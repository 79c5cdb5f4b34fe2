import { describe, expect, it } from "vitest";
import { emptyRecords } from "../../e2e/simulation/store.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { NOTHING_APPLIED } from "../../shared/wire/messages.js";
import { KITE, LONG_WAY, MAIN, reportOf, SHORT_WAY, TestNetwork } from "./core.fixture.js";

/** The network never counts as idle, so no tree is polished. */
const BUSY = { settings: { idleMs: Number.POSITIVE_INFINITY } };

/** On the long way, which is valid, and which a controller that planned afresh would not take. */
function detoured(): TestNetwork {
  const net = new TestNetwork(KITE, BUSY);
  net.field.setActive("tv", true);
  net.settled().field.setActive("tv", false);
  net.run(1000);
  expect(net.running()).toBe(LONG_WAY);
  return net.forget();
}

describe("a controller that takes the lead", () => {
  it("has a higher epoch, and keeps the tree that is valid", () => {
    const net = detoured();
    const { version } = net.session();
    net.controller.kill();
    expect(net.watch(8000)).toEqual([LONG_WAY]);
    expect(net.node("b").applied.epoch).toBe(2);
    expect(net.session()).toMatchObject({ version, state: "converged" });
  });

  it("keeps the tree that the agents run when the store is behind them", () => {
    const net = new TestNetwork(KITE, BUSY).settled();
    net.controller.storeSilentUntil = Number.POSITIVE_INFINITY;
    net.field.setActive("tv", true);
    net.run(100);
    net.field.setActive("tv", false);
    net.controller.kill();
    expect(net.store.records.trees.get("main").links).toHaveLength(2);
    expect(net.watch(8000)).toEqual([LONG_WAY]);
    expect(net.store.records.trees.get("main").links).toHaveLength(3);
  });

  it("gives the stored tree back to agents whose leases ran out", () => {
    const net = detoured();
    net.controller.kill();
    net.standbyAt = 100_000;
    net.run(90_000);
    expect(net.running()).toBe("");
    net.run(10_000);
    expect(net.running()).toBe(LONG_WAY);
  });

  it("sends nothing until it has heard the nodes on the trees", () => {
    const net = detoured();
    net.controller.kill();
    net.network.cut(net.agent("c").port, 4000);
    net.startController();
    net.run(3990);
    expect(net.did("send")).toEqual([]);
    expect(net.watch(500)).toEqual([LONG_WAY]);
    expect(net.session().state).toBe("converged");
  });

  it("stops waiting for a node that died meanwhile", () => {
    const net = detoured();
    net.controller.kill();
    net.agent("c").kill();
    net.startController();
    net.run(5500);
    expect(net.running()).toBe(SHORT_WAY);
  });

  it("does not count the time in which its link was silent as listening", () => {
    const net = detoured();
    net.controller.kill();
    net.standbyAt = Number.POSITIVE_INFINITY;
    const { port } = net.startController();
    port.cuts++;
    net.run(6000);
    port.cuts--;
    expect(net.watch(3000)).toEqual([LONG_WAY]);
    expect(net.session().state).toBe("converged");
  });

  it("changes no link of a settled network, whenever it comes", () => {
    for (let seed = 1; seed <= 5; seed++) {
      const net = new TestNetwork(generateGrid({ size: 3, seed, sessions: 2, range: 100 }), {
        seed,
        hidePrimaryUsers: false,
      }).settled();
      net.run(5000 + 1000 * net.random());
      const tuned = () => [...net.agents].map((agent) => agent.tuned);
      const before = tuned();
      net.controller.kill();
      net.run(15_000);
      expect(net.controller.core.epoch).toBe(2);
      expect(tuned().filter((links, i) => links !== before[i])).toEqual([]);
    }
  });
});

describe("an epoch", () => {
  it("that is over is refused by the agents, while its controller goes on sending", () => {
    const net = new TestNetwork().settled();
    const former = net.controller;
    former.storeSilentUntil = Number.POSITIVE_INFINITY;
    net.run(6000);
    expect(net.controller.core.epoch).toBe(2);
    net.forget();
    const { boot, seq } = net.node("a").report;
    const message = { type: "assignment", epoch: 1, version: 999, boot, seq, leaseMs: 60_000, routes: [] } as const;
    net.network.sendDown(former.port, "a", message);
    expect(net.watch(1000)).toEqual([SHORT_WAY]);

    former.storeSilentUntil = 0;
    net.run(200);
    expect(former.host.alive).toBe(false);
    expect(net.store.records.epoch).toBe(2);
  });

  it("is picked above those that the agents run when the store has been emptied", () => {
    const net = detoured();
    net.controller.kill();
    net.run(6000);
    net.store.restore({ ...emptyRecords(), sessions: new Map([["main", MAIN]]) });
    expect(net.watch(4000)).toEqual([LONG_WAY]);
    expect(net.node("b").applied.epoch).toBe(3);
  });

  it.each([1, 7])("is raised when a node turns up with a version of epoch %i that was never sent", (epoch) => {
    const net = new TestNetwork().settled();
    const { boot, seq } = net.node("a").report;
    net.agent("a").port.receive({ type: "assignment", epoch, version: 999, boot, seq, leaseMs: 60_000, routes: [] });
    net.run(50);
    expect(net.controller.core.epoch).toBe(epoch + 1);
    expect(net.running()).toBe(SHORT_WAY);
  });

  it("is not followed to the end of the numbers", () => {
    const net = new TestNetwork().settled();
    net.hear(reportOf("odd", { applied: { ...NOTHING_APPLIED, epoch: Number.MAX_SAFE_INTEGER } }));
    net.field.setActive("tv", true);
    net.run(50);
    expect(net.controller.core.epoch).toBe(1);
    expect(net.running()).toBe(LONG_WAY);
  });
});
