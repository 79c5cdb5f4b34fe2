import { type Random, seededRandom } from "../../../shared/random.js";
import { greedyTree } from "../g-mtmi/greedy.js";
import { planOf } from "../graph/assess.js";
import { withEdgesFor } from "../graph/dominated-channels.js";
import type { Graph } from "../graph/graph.js";
import { damageOf } from "../graph/load.js";
import { branchesOf, emptyTree, type Group, groupOf, isEmpty, NONE, type Tree, usablePart } from "../graph/tree.js";
import type { Control, Job } from "../job.js";
import { polish } from "../joint/polish.js";
import { JointInstance } from "../joint/state/instance.js";
import { JointSolution } from "../joint/state/joint-solution.js";
import { NO_LIMITS, type SessionPlan } from "../model.js";
import { SearchDriver } from "./driver.js";
import { fewestChanges } from "./fewest-changes.js";
import { type SourceRegion, sourceRegionOf } from "./source-region.js";
import { growFromTrunks } from "./trunk-restart.js";

/** With more exits from the roots than this, the trunks do not limit the damage, and restarts do not help. */
const MOST_EXITS_FOR_RESTARTS = 12;
/** The search's deterministic time with no improvement, after which it restarts from new trunks. It then doubles. */
const FIRST_STALL = 1_500_000;
/** Finishing a larger tree takes long enough to overrun a time limit. */
const MOST_ARCS_TO_FINISH_LATE = 20_000;

/** The search's deterministic time when `fast` has no time limit, unless the bound ends it sooner. */
function defaultSearchTime(graph: Graph): number {
  return Math.min(Math.max(1000 * graph.size, 1_500_000), 10_000_000);
}

/** G-MTMI, then search and bound in turns, for one session with no limits. Only `exact` branches. */
class Descent {
  readonly group: Group;
  readonly installed: Tree;
  readonly driver: SearchDriver;
  readonly random: Random;
  /** The installed tree's damage, if it is valid. */
  readonly toBeat: number;
  private readonly region: SourceRegion | undefined;
  private stall: number;

  constructor(
    private readonly job: Job,
    private readonly control: Control,
  ) {
    const { graph } = job;
    const group = groupOf(graph, job.session);
    const empty = emptyTree(graph.nodeIds.length);
    const installed = usablePart(graph, group.source, job.installed ?? []);
    const isValid = branchesOf(group, installed).served === group.receivers.length;
    const start = (isEmpty(installed) ? [empty] : [installed, empty])
      .map((from) => greedyTree(graph, group, from, control.shouldStop))
      .reduce((a, b) => (damageOf(graph, group, b) < damageOf(graph, group, a) ? b : a));
    this.group = group;
    this.installed = installed;
    this.toBeat = isValid ? damageOf(graph, group, installed) : Number.POSITIVE_INFINITY;
    this.random = seededRandom(job.seed ?? 1);
    this.driver = new SearchDriver(graph, group, start, {
      isExact: job.algorithm === "exact",
      bound: job.lowerBound ?? 0,
      searchTime: defaultSearchTime(graph),
      installed,
      random: this.random,
    });
    const { hasGap, exits, instance } = this.driver;
    this.region = hasGap && exits <= MOST_EXITS_FOR_RESTARTS ? sourceRegionOf(graph, instance.isRoot) : undefined;
    // A valid installed tree is searched first, since trees derived from it change fewer links.
    this.stall = isValid ? FIRST_STALL : 0;
  }

  /** Goes on until the gap is closed, or the search has had this much deterministic time in all. */
  runUntil(budget: number, onProgress?: () => void): void {
    const { job, driver, region, control } = this;
    while (driver.hasGap && driver.searchTime < budget && !control.shouldStop()) {
      const gap = driver.damage - driver.bound;
      if (region && driver.stalledFor >= this.stall) {
        driver.restartFrom(growFromTrunks(job, region, this.random, control));
        this.stall = Math.max(2 * this.stall, FIRST_STALL);
      } else {
        driver.step();
      }
      if (driver.damage - driver.bound < gap) onProgress?.();
    }
  }
}

/** The best tree that this much deterministic time finds, unpolished, and a lower bound. */
export function leastDamage(job: Job, budget: number, control: Control): { tree: Tree; bound: number } {
  if (job.session.receivers.length === 0) return { tree: emptyTree(job.graph.nodeIds.length), bound: 0 };
  const descent = new Descent(job, control);
  descent.runUntil(Math.min(budget, defaultSearchTime(job.graph)));
  return { tree: descent.driver.tree(), bound: descent.driver.bound };
}

/** A tree of no more damage, with less total load and fewer hops. */
function polished({ graph, session }: Job, group: Group, whole: Tree, random: Random, control: Control): Tree {
  const { below } = branchesOf(group, whole);
  const tree = { ...whole, parent: whole.parent.map((parent, node) => (below[node] > 0 ? parent : NONE)) };
  const solution = new JointSolution(new JointInstance({ ...withEdgesFor(graph, tree), limits: NO_LIMITS }, [session]));
  solution.setTrees([tree]);
  return polish(solution, { changeCost: 0, random, shouldStop: control.shouldStop })[0];
}

/** `fast` and `exact` for a session with no limits. Each better tree is offered at once, before any polishing. */
export function optimise(job: Job, control: Control): SessionPlan {
  const { graph, session, algorithm } = job;
  const group = groupOf(graph, session);
  const finish = (tree: Tree, bound: number): SessionPlan => planOf(graph, session, algorithm, tree, bound);
  if (group.receivers.length === 0) return finish(emptyTree(graph.nodeIds.length), 0);
  if (job.polishOnly) {
    const tree = usablePart(graph, group.source, job.installed ?? []);
    const isValid = branchesOf(group, tree).served === group.receivers.length;
    if (isValid) return finish(polished(job, group, tree, seededRandom(job.seed ?? 1), control), job.lowerBound ?? 0);
  }

  const descent = new Descent(job, control);
  const { driver, installed, toBeat, random } = descent;
  /** The last tree that was kept or polished, which stands until the search finds less damage. */
  let kept = { tree: installed, damage: toBeat };
  const bestPlan = (): SessionPlan => finish(driver.damage < kept.damage ? driver.tree() : kept.tree, driver.bound);
  const offer = (): void => control.improved(bestPlan);
  const finishTree = (): void => {
    if (job.damageOnly || driver.damage >= kept.damage) return;
    if (graph.size > MOST_ARCS_TO_FINISH_LATE && control.shouldStop()) return;
    const tree = isEmpty(installed)
      ? polished(job, group, driver.tree(), random, control)
      : fewestChanges(graph, group, driver.tree(), installed, random);
    kept = { tree, damage: damageOf(graph, group, tree) };
  };
  offer();
  descent.runUntil(defaultSearchTime(graph), offer);
  finishTree();
  if (algorithm === "exact" || job.timeLimitMs !== undefined) {
    offer();
    descent.runUntil(Number.POSITIVE_INFINITY, offer);
    finishTree();
  }
  return bestPlan();
}
