import { describe, expect, it } from "vitest";
import { emptyRecords } from "../../e2e/simulation/store.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { NOTHING_APPLIED } from "../../shared/wire/messages.js";
import { LONG_WAY, MAIN, reportOf, SHORT_WAY, Stage } from "./core.fixture.js";

/** On the long way, which stands, and which a controller that planned afresh would not take. */
function detoured(): Stage {
  const stage = new Stage();
  stage.field.setActive("tv", true);
  stage.settled().field.setActive("tv", false);
  stage.run(1000);
  expect(stage.running()).toBe(LONG_WAY);
  return stage.forget();
}

describe("a controller that takes the lead", () => {
  it("has a higher epoch, and keeps the tree that stands", () => {
    const stage = detoured();
    const { version } = stage.session();
    stage.controller.kill();
    expect(stage.watch(8000)).toEqual([LONG_WAY]);
    expect(stage.node("b").applied.epoch).toBe(2);
    expect(stage.session()).toMatchObject({ version, state: "converged" });
  });

  it("keeps the tree that the agents run when the store is behind them", () => {
    const stage = new Stage().settled();
    stage.controller.storeSilentUntil = Number.POSITIVE_INFINITY;
    stage.field.setActive("tv", true);
    stage.run(100);
    stage.field.setActive("tv", false);
    stage.controller.kill();
    expect(stage.store.records.trees.get("main").links).toHaveLength(2);
    expect(stage.watch(8000)).toEqual([LONG_WAY]);
    expect(stage.store.records.trees.get("main").links).toHaveLength(3);
  });

  it("gives the stored tree back to agents whose leases ran out", () => {
    const stage = detoured();
    stage.controller.kill();
    stage.standbyAt = 100_000;
    stage.run(90_000);
    expect(stage.running()).toBe("");
    stage.run(10_000);
    expect(stage.running()).toBe(LONG_WAY);
  });

  it("sends nothing until it has heard the nodes on the trees", () => {
    const stage = detoured();
    stage.controller.kill();
    stage.network.cut(stage.agent("c").port, 4000);
    stage.startController();
    stage.run(3990);
    expect(stage.did("send")).toEqual([]);
    expect(stage.watch(500)).toEqual([LONG_WAY]);
    expect(stage.session().state).toBe("converged");
  });

  it("stops waiting for a node that died meanwhile", () => {
    const stage = detoured();
    stage.controller.kill();
    stage.agent("c").kill();
    stage.startController();
    stage.run(5500);
    expect(stage.running()).toBe(SHORT_WAY);
  });

  it("does not count the time in which its link was silent as listening", () => {
    const stage = detoured();
    stage.controller.kill();
    stage.standbyAt = Number.POSITIVE_INFINITY;
    const { port } = stage.startController();
    port.cuts++;
    stage.run(6000);
    port.cuts--;
    expect(stage.watch(3000)).toEqual([LONG_WAY]);
    expect(stage.session().state).toBe("converged");
  });

  it("changes no link of a settled network, whenever it comes", () => {
    for (let seed = 1; seed <= 5; seed++) {
      const stage = new Stage(generateGrid({ size: 3, seed, sessions: 2, range: 100 }), {
        seed,
        hidePrimaryUsers: false,
      }).settled();
      stage.run(5000 + 1000 * stage.random());
      const tuned = () => [...stage.agents].map((agent) => agent.tuned);
      const before = tuned();
      stage.controller.kill();
      stage.run(15_000);
      expect(stage.controller.core.epoch).toBe(2);
      expect(tuned().filter((links, i) => links !== before[i])).toEqual([]);
    }
  });
});

describe("an epoch", () => {
  it("that is over is refused by the agents, while its controller goes on sending", () => {
    const stage = new Stage().settled();
    const former = stage.controller;
    former.storeSilentUntil = Number.POSITIVE_INFINITY;
    stage.run(6000);
    expect(stage.controller.core.epoch).toBe(2);
    stage.forget();
    const { boot, seq } = stage.node("a").report;
    const message = { type: "assignment", epoch: 1, version: 999, boot, seq, leaseMs: 60_000, routes: [] } as const;
    stage.network.sendDown(former.port, "a", message);
    expect(stage.watch(1000)).toEqual([SHORT_WAY]);

    former.storeSilentUntil = 0;
    stage.run(200);
    expect(former.host.alive).toBe(false);
    expect(stage.store.records.epoch).toBe(2);
  });

  it("is picked above those that the agents run when the store has been emptied", () => {
    const stage = detoured();
    stage.controller.kill();
    stage.run(6000);
    stage.store.restore({ ...emptyRecords(), sessions: new Map([["main", MAIN]]) });
    expect(stage.watch(4000)).toEqual([LONG_WAY]);
    expect(stage.node("b").applied.epoch).toBe(3);
  });

  it.each([1, 7])("is raised when a node turns up with a version of epoch %i that was never sent", (epoch) => {
    const stage = new Stage().settled();
    const { boot, seq } = stage.node("a").report;
    stage.agent("a").port.receive({ type: "assignment", epoch, version: 999, boot, seq, leaseMs: 60_000, routes: [] });
    stage.run(50);
    expect(stage.controller.core.epoch).toBe(epoch + 1);
    expect(stage.running()).toBe(SHORT_WAY);
  });

  it("is not followed to the end of the numbers", () => {
    const stage = new Stage().settled();
    stage.hear(reportOf("odd", { applied: { ...NOTHING_APPLIED, epoch: Number.MAX_SAFE_INTEGER } }));
    stage.field.setActive("tv", true);
    stage.run(50);
    expect(stage.controller.core.epoch).toBe(1);
    expect(stage.running()).toBe(LONG_WAY);
  });
});
