import { describe, expect, it } from "vitest";
import { loadSolvers } from "../../../../e2e/simulation/worker.js";
import { generateGrid } from "../../../../shared/scenario/grid.js";
import type { Scenario, Session } from "../../../../shared/scenario/scenario.js";
import { siteOf } from "../../../term/scenario-file.js";
import { KITE, LONG_WAY, MAIN, meshOf, SHORT_WAY, TestNetwork, tunedMeshOf, userOver } from "../../core.fixture.js";

const FIRST: Session = { id: "first", source: "s", receivers: ["r"] };
const SECOND: Session = { id: "second", source: "p", receivers: ["q"] };
/** Both sessions must cross x, on different channels, and x has one radio. */
const CROSSING = "s-x@1 x-r@1 p-x@2 x-q@2";

function crossing(options: object, more = "", sessions = [FIRST, SECOND]): TestNetwork {
  return new TestNetwork(tunedMeshOf(`${CROSSING} ${more}`, { x: 1 }, sessions), options);
}

function reload(net: TestNetwork, changes: Partial<Scenario>): void {
  Object.assign(net.scenario, changes);
  net.controller.handle({ type: "site", site: siteOf(net) });
}

describe.each([
  ["inline", 40_000],
  ["in the worker", 0],
])("repaired %s", (_where, inlineArcs) => {
  const options = (settings = {}) => ({ settings: { inlineArcs, algorithm: "greedy", ...settings } });

  it.each<[string, (net: TestNetwork) => void]>([
    ["a link is gained", (net) => net.field.setHearing("p", "q", true)],
    ["the other session is deleted", (net) => net.write({ type: "delete-session", id: "first" })],
    ["the other session is edited", (net) => net.write({ type: "put-session", session: { ...FIRST, maxHops: 1 } })],
    ["the node reports a second radio", (net) => net.field.setRadios("x", 2)],
  ])("a receiver that does not fit is unserved, and comes back when %s", (_name, makeRoom) => {
    const net = crossing(options(), "p-q@2", [{ ...FIRST }, SECOND]);
    net.field.setHearing("p", "q", false);
    net.settled();
    expect(net.session("second")).toMatchObject({
      state: "degraded",
      assessment: { unserved: [{ id: "q", limit: "radios" }], unreachable: [] },
    });
    makeRoom(net);
    net.run(200);
    expect(net.session("second")).toMatchObject({ state: "converged", assessment: { unserved: [] } });
    expect(net.audit.fault()).toBeUndefined();
  });

  it("a receiver comes back when a primary user leaves", () => {
    const scenario = { ...KITE, sessions: [{ ...MAIN, maxHops: 2 }] };
    const net = new TestNetwork(scenario, options()).settled();
    net.field.setActive("tv", true);
    net.run(200);
    expect(net.told("repair")).toMatchObject([{ unserved: [{ id: "r", limit: "maxHops" }] }]);
    net.field.setActive("tv", false);
    expect(net.watch(200).at(-1)).toBe(SHORT_WAY);
  });

  it("a repair moves no session of the same priority", () => {
    const net = crossing(options(), "p-q@2 s-a@1 a-b@1 b-r@1").settled();
    net.field.setHearing("p", "q", false);
    expect(net.watch(1000, "first")).toEqual(["s>x@1 x>r@1"]);
    expect(net.session("second").state).toBe("degraded");
  });

  it("a higher priority moves another session out of its way, with no gap", () => {
    const net = crossing(options(), "s-a@1 a-b@1 b-r@1").settled();
    net.write({ type: "put-session", session: { ...SECOND, priority: 1 } });
    for (const links of net.watch(1000, "first")) expect(links).toMatch(/s>x@1 x>r@1|a>b@1 b>r@1 s>a@1/);
    expect([net.running("first"), net.running("second")]).toEqual(["a>b@1 b>r@1 s>a@1", "p>x@2 x>q@2"]);
    expect([net.told("retune"), net.told("refusal")]).toEqual([[], []]);
  });

  it.each([
    ["better", ["", "p>x@2 x>q@2"]],
    ["never", ["s>x@1 x>r@1", ""]],
  ])("with retune %s, a higher priority that needs another's radio leaves %j", (retune, running) => {
    const net = crossing(options({ retune })).settled();
    net.write({ type: "put-session", session: { ...SECOND, priority: 1 } });
    net.run(1000);
    expect([net.running("first"), net.running("second")]).toEqual(running);
    expect(net.audit.fault()).toBeUndefined();
  });

  it.each(["better", "never"])("a node that loses a radio keeps the higher priority, with retune %s", (retune) => {
    const net = crossing(options({ retune }), "", [FIRST, { ...SECOND, priority: 1 }]);
    net.field.setRadios("x", 2);
    net.settled().field.setRadios("x", 1);
    net.run(200);
    expect([net.running("first"), net.running("second")]).toEqual(["", "p>x@2 x>q@2"]);
  });

  it("a reload that changes a capacity is planned for", () => {
    const net = new TestNetwork({ ...KITE, sessions: [{ ...MAIN, rateKbps: 600 }] }, options()).settled();
    reload(net, { channels: [{ id: 1, capacityKbps: 1000 }] });
    net.run(200);
    expect([net.running(), net.session().assessment.unserved]).toEqual(["", [{ id: "r", limit: "airtime" }]]);
    reload(net, { channels: [{ id: 1, capacityKbps: 1200 }] });
    net.run(200);
    expect(net.running()).toBe(SHORT_WAY);
  });

  it("a path that comes to deliver too little is left, with no gap", () => {
    const net = new TestNetwork({ ...KITE, sessions: [{ ...MAIN, minDelivery: 0.8 }] }, options()).settled();
    net.field.setDelivery("a", "r", 0.7);
    for (const links of net.watch(1000)) expect(links).toMatch(/a>r@1.* s>a@1|b>c@1 c>r@1.* s>b@1/);
    expect(net.running()).toBe(LONG_WAY);
  });

  it("a session that loses its last limit is planned alone again", () => {
    const net = new TestNetwork({ ...KITE, sessions: [{ ...MAIN, maxHops: 1 }] }, options()).settled();
    net.write({ type: "put-session", session: MAIN });
    net.run(200);
    expect([net.running(), net.did("solve-jointly")]).toEqual([SHORT_WAY, []]);
  });
});

describe("a group", () => {
  const many = (count: number): Scenario => ({
    ...KITE,
    radios: 1,
    sessions: Array.from({ length: count }, (_, i) => ({ ...MAIN, id: `s${i}` })),
  });

  it("is repaired by one job, whose answer is taken over several events", () => {
    const net = new TestNetwork(many(100), { planningMs: 10, settings: { inlineArcs: 0, algorithm: "greedy" } });
    net.settled();
    let most = 0;
    net.watchers.push({
      controllerStepped: (_controller, _event, effects) => {
        most = Math.max(most, effects.filter(({ type }) => type === "store-tree").length);
      },
    });
    net.write({ type: "put-primary-user", user: { ...userOver("tv", "a"), active: true } });
    net.run(1000);
    expect(net.did("solve-jointly").filter(({ job }) => job.members[0].installed)).toHaveLength(1);
    expect([net.did("store-tree").length, net.running("s99")]).toEqual([100, LONG_WAY]);
    expect(most).toBeLessThan(50);
  });

  it("with an unserved receiver is still improved in the worker while changes go on", () => {
    const sessions = [MAIN, { ...MAIN, id: "near", maxHops: 1 }];
    const scenario = { ...meshOf("s-a a-r s-b b-c c-r s-x x-y", sessions), radios: 1 };
    const net = new TestNetwork(scenario, { settings: { inlineArcs: 0 } }).settled();
    net.lags = { ...net.lags, leastSolvingMs: 500 };
    let hears = true;
    net.controller.host.every(100, () => {
      hears = !hears;
      net.field.setHearing("x", "y", hears);
    });
    net.write({ type: "put-primary-user", user: userOver("tv", "a") });
    net.run(3000);
    expect(net.running()).toBe(LONG_WAY);
  });

  it("is repaired inline when the worker fails", () => {
    const net = new TestNetwork(many(2), { settings: { inlineArcs: 0 } }).settled();
    net.solverFailure = 1;
    net.field.setActive("tv", true);
    net.run(100);
    expect([net.running("s0"), net.running("s1")]).toEqual([LONG_WAY, LONG_WAY]);
    expect(net.told("warning")[0].text).toBe("s0 and 1 more: The planner ran out of memory.");
  });

  it("keeps its bounds while its figures stay, and loses them when a better plan may exist", () => {
    const scenario = { ...many(2), primaryUsers: [userOver("tv", "a", "b")] };
    const net = new TestNetwork(scenario, { hidePrimaryUsers: false }).settled();
    const bounds = () => ["s0", "s1"].map((id) => net.session(id).lowerBound);
    net.controller.worker = { start() {}, startJointly() {}, cancel() {} };
    net.write({ type: "put-primary-user", user: userOver("radar", "r") });
    net.run(100);
    expect(bounds()).toEqual([1, 1]);
    net.field.setRadios("a", 2);
    net.run(100);
    expect(bounds()).toEqual([0, 0]);
  });

  it("comes to rest on a grid, with no more damage than G-MTMI's", () => {
    const scenario = { ...generateGrid({ size: 4, sessions: 2, receivers: 4, seed: 2 }), radios: 2 };
    const net = new TestNetwork(scenario, { hidePrimaryUsers: false, settings: { algorithm: "fast" } }).start();
    net.run(8000);
    net.forget().run(10_000);
    const { sessions } = net.controller.core.view;
    const saved = sessions.reduce((sum, { greedyDamage, assessment }) => sum + greedyDamage - assessment.damage, 0);
    expect([net.audit.fault(), net.did("solve-jointly")]).toEqual([undefined, []]);
    expect(saved).toBeGreaterThanOrEqual(0);
  });
});

describe("polishing", () => {
  /** On the long way, after the short one has come back. */
  function detoured(scenario: Scenario, settings = {}): TestNetwork {
    const net = new TestNetwork(scenario, { settings });
    net.field.setActive("tv", true);
    net.settled().field.setActive("tv", false);
    return net;
  }

  it.each([
    ["with no limits", KITE],
    ["with limits", { ...KITE, radios: 1 }],
  ])("shortens a tree %s once it is idle, with no gap, and then rests", (_name, scenario) => {
    const net = detoured(scenario);
    expect(net.watch(1900)).toEqual([LONG_WAY]);
    for (const links of net.watch(1000)) expect(links).toMatch(/a>r@1.* s>a@1|b>c@1 c>r@1.* s>b@1/);
    expect([net.running(), net.told("improvement").length]).toEqual([SHORT_WAY, 1]);
    net.forget().run(10_000);
    expect([net.did("solve"), net.did("solve-jointly")]).toEqual([[], []]);
  });

  it.each([
    [11, 11],
    [9, 8],
  ])("of a path of %i hops that could lose one leaves %i, since it must gain a tenth", (hops, left) => {
    const chain = Array.from({ length: hops - 3 }, (_, i) => `n${i}-n${i + 1}`).join(" ");
    const session = { ...MAIN, receivers: [`n${hops - 3}`] };
    const net = detoured(meshOf(`s-a a-n0 s-b b-c c-n0 ${chain}`, [session], KITE.primaryUsers));
    net.run(4000);
    expect(net.session().links).toHaveLength(left);
  });

  it.each<[string, Scenario]>([
    [
      "retune a radio",
      { ...tunedMeshOf("s-a@1 a-r@1 s-b@2 b-c@2 c-r@2", { r: 1 }, [MAIN]), primaryUsers: KITE.primaryUsers },
    ],
    [
      "fill the channel",
      { ...KITE, channels: [{ id: 1, capacityKbps: 1000 }], sessions: [{ ...MAIN, rateKbps: 300 }] },
    ],
  ])("is left undone if the changeover would %s", (_name, scenario) => {
    const net = detoured(scenario);
    expect(net.watch(5000)).toHaveLength(1);
    expect(net.did("solve-jointly").some(({ job }) => job.polishOnly)).toBe(true);
    net.forget().run(10_000);
    expect(net.did("solve-jointly")).toEqual([]);
  });

  it("keeps to the channels that a node is on, where the shortest tree would retune it", () => {
    const links = "s-a@1 a-r@1 s-b@2 b-c@2 c-d@2 d-e@2 e-r@2 s-u@2 u-v@2 v-r@2";
    const primaryUsers = [{ ...userOver("tv", "a", "u"), channels: [1, 2] }];
    const net = detoured({ ...tunedMeshOf(links, { r: 1 }, [MAIN]), primaryUsers });
    net.run(5000);
    expect([net.running(), net.told("retune")]).toEqual(["s>u@2 u>v@2 v>r@2", []]);
  });

  it("is taken for one session, though another's would need a gap", () => {
    const links = "s-a@1 a-r@1 s-b@2 b-c@2 c-r@2 s-x@1 x-q@1 s-y@1 y-z@1 z-q@1";
    const sessions = [MAIN, { id: "side", source: "s", receivers: ["q"] }];
    const net = detoured({ ...tunedMeshOf(links, { r: 1 }, sessions), primaryUsers: [userOver("tv", "a", "x")] });
    net.run(5000);
    expect([net.running(), net.running("side")]).toEqual(["b>c@2 c>r@2 s>b@2", "s>x@1 x>q@1"]);
  });
});

describe("paper-ilp", () => {
  it.each([
    ["with no limits", KITE],
    ["with limits", { ...KITE, radios: 1 }],
  ])("%s, runs G-MTMI at once, the integer program when idle, and nothing else", async (_name, scenario) => {
    await loadSolvers("paper-ilp");
    const net = new TestNetwork(scenario, { settings: { algorithm: "paper-ilp" } }).settled();
    net.write({ type: "put-primary-user", user: userOver("tv", "a") });
    expect(net.watch(1900)).toEqual([SHORT_WAY]);
    net.run(5000);
    expect([net.running(), net.session().algorithm]).toEqual([LONG_WAY, "paper-ilp"]);
    const jobs = [...net.did("solve"), ...net.did("solve-jointly")];
    expect(jobs.map(({ job }) => job.algorithm)).toEqual(["greedy", "paper-ilp"]);
  });
});
