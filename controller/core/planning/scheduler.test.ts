import { describe, expect, it } from "vitest";
import { generateGrid } from "../../../shared/scenario/grid.js";
import type { Job, LiveJob } from "../../planner/job.js";
import type { SessionPlan } from "../../planner/model.js";
import { loadAlgorithm } from "../../planner/solve.js";
import { KITE, LONG_WAY, MAIN, meshOf, SHORT_WAY, type StageOptions, TestNetwork, userOver } from "../core.fixture.js";

const BOTH_WAYS = "a>r@1 b>c@1 c>r@1 s>a@1 s>b@1";

/** Takes the worker's place: a run ends when the test says so. */
class HeldWorker {
  current: { run: number; job: Job; cancelled: boolean } | undefined;

  constructor(private readonly net: TestNetwork) {
    net.controller.worker = this;
  }

  start(run: number, { network, avoid, ...given }: LiveJob): void {
    const job = { ...given, graph: network.pack(avoid) };
    expect(this.current).toBeUndefined();
    this.current = { run, job, cancelled: false };
  }

  cancel(run: number): void {
    expect(this.current?.run).toBe(run);
    this.current.cancelled = true;
  }

  /** With the real planner's answer, changed as given. */
  async finish(change: (job: Job) => Partial<SessionPlan> = () => ({})): Promise<void> {
    const { run, job } = this.current;
    const plan = (await loadAlgorithm(job.algorithm))(job, { shouldStop: () => false, improved: () => undefined });
    this.current = undefined;
    this.net.controller.handle({ type: "solved", run, plan: { ...plan, ...change(job) }, final: true });
  }

  /** As on a hard session: it finds nothing better, and proves nothing. */
  giveUp(): Promise<void> {
    return this.finish(({ installed }) => ({ links: installed, damage: 99, lowerBound: 0 }));
  }
}

/** The short way is installed, and a declaration has just made the long way the better one. */
function improvable(scenario = KITE, options: StageOptions = {}) {
  const net = new TestNetwork(scenario, options).settled();
  const worker = new HeldWorker(net);
  net.write({ type: "put-primary-user", user: userOver("tv", "a") });
  net.run(20);
  return { net, worker };
}

describe("a better tree", () => {
  it("is made before the old one is broken", async () => {
    const { net, worker } = improvable();
    expect(net.session()).toMatchObject({ assessment: { damage: 1 }, lowerBound: 0, state: "converged" });
    net.lose("assignment", "c", 2);
    await worker.finish();
    net.run(1000);
    expect(net.running()).toBe("a>r@1 s>a@1 s>b@1");
    while (net.running() !== BOTH_WAYS) net.run(1);
    expect(net.agent("r").routes[0].upstream.map(({ node }) => node)).toEqual(["c", "a"]);
    expect(net.watch(200)).toEqual([BOTH_WAYS]);
    expect(net.session().state).toBe("installing");
    net.run(100);
    expect(net.running()).toBe(LONG_WAY);
    expect(net.session()).toMatchObject({ state: "converged", algorithm: "fast", assessment: { damage: 0 } });
    expect(net.told("improvement")).toMatchObject([{ immunityBefore: 0, immunityAfter: 1 }]);
  });

  it("gives way to the old one, which never stopped, when a radio refuses it", async () => {
    const { net, worker } = improvable();
    net.field.objection = (node) => (node === "c" ? "no second transmitter" : undefined);
    await worker.finish();
    for (const links of net.watch(1000)) expect(links).toContain(SHORT_WAY);
    expect(net.running()).toBe(SHORT_WAY);
    expect(net.session()).toMatchObject({ state: "converged", algorithm: "greedy", assessment: { damage: 1 } });
  });

  it("is finished by the next controller, with no gap, if this one dies in the changeover", async () => {
    const { net, worker } = improvable();
    await worker.finish();
    net.run(50);
    net.controller.kill();
    expect(net.running()).toBe(BOTH_WAYS);
    for (const links of net.watch(8000)) expect(links).toMatch(/b>c@1 c>r@1.* s>b@1/);
    expect(net.running()).toBe(LONG_WAY);
  });

  it("must be strictly better", async () => {
    const { net, worker } = improvable();
    await worker.finish(() => ({ damage: 1 }));
    expect(net.watch(500)).toEqual([SHORT_WAY]);
    expect(net.did("store-tree")).toEqual([]);
  });

  it("is not looked for under `greedy`", async () => {
    const { net, worker } = improvable(KITE, { settings: { algorithm: "greedy" } });
    await worker.finish();
    expect(net.watch(5000)).toEqual([SHORT_WAY]);
    expect(net.session().greedyDamage).toBe(0);
    expect(net.did("solve").map(({ job }) => job.algorithm)).toEqual(["greedy"]);
  });

  it("is reached, and proven, by an idle controller with the real planner", () => {
    const gains = [1, 2, 3, 4].map((seed) => {
      const net = new TestNetwork(generateGrid({ size: 5, seed }), { hidePrimaryUsers: false }).start();
      net.run(4000);
      const { assessment, lowerBound, greedyDamage } = net.session();
      expect(lowerBound).toBe(assessment.damage);
      expect(net.audit.fault()).toBeUndefined();
      return greedyDamage - assessment.damage;
    });
    expect(Math.max(...gains)).toBeGreaterThan(0);
  });
});

describe("a late result", () => {
  it("is installed if it is still valid and better", async () => {
    const { net, worker } = improvable(meshOf("s-a a-r s-b b-c c-r s-x x-y", [MAIN]));
    for (const hears of [false, true, false]) {
      net.field.setHearing("x", "y", hears);
      net.run(20);
    }
    expect(worker.current.cancelled).toBe(false);
    await worker.finish();
    expect(net.watch(500).at(-1)).toBe(LONG_WAY);
  });

  it.each<[string, (net: TestNetwork) => void]>([
    ["a link of it is lost", (net) => net.field.setHearing("b", "c", false)],
    ["a new primary user hits it", (net) => net.write({ type: "put-primary-user", user: userOver("radar", "b") })],
  ])("is not installed, and the search starts again, when %s", async (_name, change) => {
    const { net, worker } = improvable();
    change(net);
    net.run(20);
    await worker.finish();
    expect(net.watch(500)).toEqual([SHORT_WAY]);
    expect(worker.current).toMatchObject({ cancelled: false, job: { algorithm: "fast" } });
  });

  it("is cancelled, and not installed, when the session has changed", async () => {
    const { net, worker } = improvable();
    net.write({ type: "put-session", session: { ...MAIN, receivers: ["r", "a"] } });
    net.run(20);
    expect(worker.current.cancelled).toBe(true);
    await worker.finish();
    expect(net.watch(500)).toEqual([SHORT_WAY]);
    expect(worker.current).toMatchObject({ cancelled: false, job: { algorithm: "fast" } });
  });

  it("does not bring back a deleted session", async () => {
    const { net, worker } = improvable();
    net.write({ type: "delete-session", id: "main" });
    net.run(20);
    await worker.finish();
    expect(net.watch(500)).toEqual([""]);
    expect(worker.current).toBeUndefined();
  });

  it("leaves no bound behind", async () => {
    const net = new TestNetwork(
      { ...KITE, primaryUsers: [userOver("tv", "a", "b")] },
      { hidePrimaryUsers: false },
    ).settled();
    expect(net.session().lowerBound).toBe(1);
    new HeldWorker(net);
    net.write({ type: "put-primary-user", user: userOver("tv", "a") });
    net.run(20);
    expect(net.session().lowerBound).toBe(0);
  });
});

describe("the worker", () => {
  const three = { ...KITE, sessions: ["x", "y", "z"].map((id) => ({ ...MAIN, id })) };

  async function turns(net: TestNetwork, worker: HeldWorker): Promise<string[]> {
    const taken: string[] = [];
    for (net.run(100); worker.current; net.run(100)) {
      const { session, algorithm, timeLimitMs, polishOnly } = worker.current.job;
      taken.push([session.id, polishOnly ? "polish" : algorithm, timeLimitMs ?? []].flat().join(" "));
      await worker.giveUp();
    }
    return taken;
  }

  it("takes each session up one stage before any goes higher, and waits for idleness before `exact`", async () => {
    const { net, worker } = improvable(three);
    expect(await turns(net, worker)).toEqual(["x fast", "y fast", "z fast", "x greedy", "y greedy", "z greedy"]);
    net.run(1500);
    expect((await turns(net, worker)).join()).toBe(
      "x exact 2000,y exact 2000,z exact 2000,x polish,y polish,z polish,x exact 30000,y exact 30000,z exact 30000",
    );
  });

  it("goes round the sessions when every run is cut short by a change", async () => {
    const { net, worker } = improvable(three);
    const served: string[] = [];
    for (let i = 0; i < 6; i++) {
      served.push(worker.current.job.session.id);
      net.field.setHearing("b", "c", i % 2 === 1);
      net.run(20);
      await worker.giveUp();
    }
    expect(served.join("")).toBe("xyzxyz");
  });

  it("leaves a long proof for a new session, and returns to it", async () => {
    const { net, worker } = improvable();
    await turns(net, worker);
    net.run(2000);
    await worker.giveUp();
    await worker.giveUp();
    expect(worker.current.job.timeLimitMs).toBe(30_000);
    net.write({ type: "put-session", session: { id: "new", source: "s", receivers: ["b"] } });
    net.run(20);
    expect(worker.current.cancelled).toBe(true);
    expect(await turns(net, worker)).toEqual(["main exact 30000", "new greedy", "main exact 30000"]);
  });

  it("gives one scheduled run to each session that is unproven, each with a new seed", async () => {
    const { net, worker } = improvable({ ...KITE, sessions: [MAIN, { id: "safe", source: "s", receivers: ["b"] }] });
    net.run(2000);
    await turns(net, worker);
    for (let round = 0; round < 2; round++) {
      net.controller.handle({ type: "long-runs" });
      expect(await turns(net, worker)).toEqual(["main exact 300000"]);
    }
    const seeds = net.did("solve").flatMap(({ job }) => job.seed ?? []);
    expect(new Set(seeds).size).toBe(4);
  });

  it("may fail: the tree stays, the failure is told, and no run is repeated in a loop", () => {
    const net = new TestNetwork().settled();
    net.solverFailure = 1;
    net.write({ type: "put-primary-user", user: userOver("tv", "a") });
    expect(net.watch(5000)).toEqual([SHORT_WAY]);
    expect(net.told("warning")).toEqual(
      Array(5).fill({ kind: "warning", text: "main: The planner ran out of memory." }),
    );

    net.solverFailure = 0;
    net.controller.handle({ type: "long-runs" });
    net.run(500);
    expect(net.running()).toBe(LONG_WAY);
  });
});

describe("on a graph too large to repair inline", () => {
  const session = { ...MAIN, receivers: ["r", "q"] };
  const scenario = meshOf(
    "s-a a-r s-b b-c c-r s-p p-q s-u u-v v-q",
    [session],
    [userOver("tv", "a"), userOver("radar", "p")],
  );

  function broken() {
    const net = new TestNetwork(scenario, { settings: { inlineArcs: 0 } }).settled();
    const worker = new HeldWorker(net);
    net.field.setActive("tv", true);
    net.run(20);
    return { net, worker };
  }

  it("the worker repairs, while what survives of the tree runs on", async () => {
    const { net, worker } = broken();
    expect(net.running()).toBe("p>q@1 s>p@1");
    expect(net.session().state).toBe("installing");
    await worker.finish();
    net.run(20);
    expect(net.running()).toBe("b>c@1 c>r@1 p>q@1 s>b@1 s>p@1");
    expect(net.session().state).toBe("converged");
  });

  it("a repair that the graph has left behind gives only its usable links, and another follows", async () => {
    const { net, worker } = broken();
    net.field.setActive("radar", true);
    net.run(20);
    await worker.finish();
    net.run(20);
    expect(net.running()).toBe(LONG_WAY);
    expect(net.agent("s").tuned).toHaveLength(1);
    expect(net.session().state).toBe("installing");
    await worker.finish();
    net.run(20);
    expect(net.audit.fault()).toBeUndefined();
  });

  it("a tree that is valid again is kept, even if the repair comes before the review", async () => {
    const { net, worker } = broken();
    const { report } = net.node("a");
    net.hear({ ...report, seq: report.seq + 2, channels: [1] });
    await worker.finish();
    expect(net.did("store-tree")).toEqual([]);
  });

  it("a repair that fails in the worker is made inline", () => {
    const net = new TestNetwork(scenario, { settings: { inlineArcs: 0 } }).settled();
    net.solverFailure = 1;
    net.field.setActive("tv", true);
    net.run(50);
    expect(net.audit.fault()).toBeUndefined();
  });
});
