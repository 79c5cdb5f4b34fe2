import { type Random, seededRandom } from "../../../shared/random.js";
import type { Graph } from "../graph/graph.js";
import { emptyTree, type Tree, usablePart } from "../graph/tree.js";
import type { Control, JointJob } from "../job.js";
import type { SessionPlan } from "../model.js";
import { leastDamage } from "../search/optimise.js";
import { compareScores, DamageSearch, type Score, scoreOf } from "./damage-search.js";
import { install, markInstalled } from "./install.js";
import { type Demand, instanceOf, type JointInstance } from "./instance.js";
import { JointSolution } from "./joint-solution.js";
import { plansOf, servesAll } from "./plans.js";
import { polish, polishingTime } from "./polish.js";
import { greedyPrices, Repair } from "./repair.js";

const T = (globalThis as { T?: Record<string, number> }).T ?? {};
const ROUNDS_PER_CHECK = 16;
/** In units of total load: each link that changes disturbs two agents. */
const CHANGE_COST = 1;
/** Polishing after the time limit, in deterministic time. It takes about as long as a caller waits. */
const LATE_POLISHING = 500_000;

/** The search's deterministic time when `fast` has no time limit, unless the bounds end it sooner. */
function defaultSearchTime({ graph, demands }: JointInstance): number {
  const receivers = demands.reduce((sum, demand) => sum + demand.receivers.length, 0);
  return (T.x ?? 1) * Math.min((T.sb ?? 3000) * graph.nodeIds.length * receivers, 100_000_000);
}

/** The best tree of one session with no limits, and a bound for trees that serve all who might be served. */
function unlimited(
  graph: Graph,
  demand: Demand,
  job: JointJob,
  share: number,
  control: Control<SessionPlan[]>,
): { tree: Tree; bound: number } {
  const session = { ...demand.session, receivers: demand.receivers.map((node) => graph.nodeIds[node]) };
  const { shouldStop } = control;
  return leastDamage({ graph, session, algorithm: "fast", seed: job.seed }, share, { shouldStop, improved() {} });
}

/** One run of `fast` on sessions with limits. */
class JointRun {
  private readonly instance: JointInstance;
  private readonly solution: JointSolution;
  private readonly random: Random;
  private readonly installed: Tree[];
  private readonly hasInstalled: boolean;
  /** By session: no tree that serves all of its demand's receivers has less damage. */
  private bounds: number[];
  private best: Tree[];
  private score: Score;
  /** The installed trees are valid, and nothing better has been found. */
  private isInstalled: boolean;

  constructor(
    private readonly job: JointJob,
    private readonly control: Control<SessionPlan[]>,
  ) {
    const { graph, members } = job;
    this.hasInstalled = members.some(({ installed = [] }) => installed.length > 0);
    this.instance = instanceOf(
      graph,
      members.map(({ session }) => session),
      this.hasInstalled,
    );
    this.solution = new JointSolution(this.instance);
    this.random = seededRandom(job.seed ?? 1);
    const { demands } = this.instance;
    this.installed = demands.map(({ group }, i) => usablePart(graph, group.source, members[i].installed ?? []));
    this.bounds = demands.map(({ group, receivers }, i) =>
      receivers.length === group.receivers.length ? (members[i].lowerBound ?? 0) : 0,
    );
    markInstalled(this.solution, this.installed);
    if (job.polishOnly) this.holdInstalled();
    else this.rebuildFrom(this.installed);
    this.best = this.solution.trees();
    this.score = scoreOf(this.solution);
    this.isInstalled = this.hasInstalled && this.solution.forests.every(({ changes }) => changes === 0);
  }

  plans(): SessionPlan[] {
    const { job, instance, best } = this;
    const bounds = servesAll(instance, best) ? this.bounds : best.map(() => 0);
    return plansOf(job.graph, instance, best, job.algorithm, bounds);
  }

  private get isProven(): boolean {
    return (
      servesAll(this.instance, this.best) && this.score.damage <= this.bounds.reduce((sum, bound) => sum + bound, 0)
    );
  }

  /** Searches for a fixed amount of work and polishes. With `goesOn`, it then repeats that for ever longer. */
  optimise(goesOn: boolean): void {
    const { job, control, instance } = this;
    control.improved(() => this.plans());
    if (this.isProven) {
      if (!this.isInstalled) this.polish();
      return;
    }
    let budget = defaultSearchTime(instance);
    const share = ((T.ub ?? 0.1) * budget) / instance.demands.length;
    const relaxed = instance.demands.map((demand) => unlimited(job.graph, demand, job, share, control));
    this.bounds = relaxed.map(({ bound }, i) => Math.max(bound, this.bounds[i]));
    control.improved(() => this.plans());
    const starts = relaxed.map(({ tree }) => tree);
    for (let polished: Tree[] | undefined, cycle = 0; ; cycle++) {
      const runs = T.runs ?? 1;
      for (let run = 0; run < runs && !this.isProven && !control.shouldStop(); run++) {
        // Trees derived from the installed ones change fewer links, so those are searched first.
        if (this.hasInstalled && cycle + run === 0) this.solution.setTrees(this.best);
        else this.rebuildFrom(starts);
        this.search(budget / runs);
      }
      if (this.best !== polished && !this.isInstalled) this.polish();
      polished = this.best;
      if (!goesOn || this.isProven || control.shouldStop()) return;
      budget *= 1.5;
    }
  }

  polish(): void {
    const { solution, random, control, job } = this;
    solution.setTrees(this.best);
    const isLate = control.shouldStop();
    this.best = polish(solution, {
      budget: Math.min((T.lpb ?? 0.3) * polishingTime(solution), isLate ? LATE_POLISHING : Number.POSITIVE_INFINITY),
      changeCost: this.hasInstalled && !job.polishOnly ? CHANGE_COST : 0,
      random,
      shouldStop: () => !isLate && control.shouldStop(),
    });
    solution.setTrees(this.best);
    this.score = scoreOf(solution);
    control.improved(() => this.plans());
  }

  private search(budget: number): void {
    const { solution, control } = this;
    const search = new DamageSearch(solution, this.bounds, this.random);
    const started = solution.deterministicTime;
    const offer = (): boolean => {
      if (compareScores(search.bestScore, this.score) >= 0) return false;
      [this.best, this.score, this.isInstalled] = [search.best, search.bestScore, false];
      control.improved(() => this.plans());
      return this.isProven;
    };
    if (offer()) return;
    for (let round = 1; solution.deterministicTime < started + budget; round++) {
      const t0 = T.t0 ?? 0.3,
        t1 = T.t1 ?? 0.1;
      search.temperature = t0 * (t1 / t0) ** ((solution.deterministicTime - started) / budget);
      if (search.step() && offer()) return;
      if (round % ROUNDS_PER_CHECK === 0 && control.shouldStop()) return;
    }
  }

  private rebuildFrom(trees: readonly Tree[]): void {
    const { solution } = this;
    const empty = emptyTree(this.job.graph.nodeIds.length);
    solution.setTrees(trees.map(() => empty));
    new Repair(solution, greedyPrices(solution), this.random).run(trees);
  }

  /** Takes those paths of the installed trees that are valid, and adds none. */
  private holdInstalled(): void {
    const { solution } = this;
    let paths: Tree[] = [];
    install(solution, solution.forests, this.installed, () => {
      paths = solution.trees();
    });
    for (const forest of solution.forests) forest.tops = [];
    solution.setTrees(paths);
  }
}

/** `fast` under limits. With `goesOn` it searches until the bounds are met or it is stopped. */
export function optimiseJointly(
  job: JointJob,
  control: Control<SessionPlan[]>,
  goesOn = job.timeLimitMs !== undefined,
): SessionPlan[] {
  const run = new JointRun(job, control);
  if (job.polishOnly) run.polish();
  else run.optimise(goesOn);
  return run.plans();
}
