// Proofs. Each program asks one question: can the first open priority serve one receiver more? Once none can: is there
// a plan whose damage equals the lower bound? No settles the priority, or raises the bound by 1. So no program admits
// the best plan so far, and each has the smallest capacities that could do (see flow-program.ts).
//
// The cause of a No mostly lies close to the source, so the question goes to a sequence of ever larger relaxations. A
// Yes from one of them only moves on to the next. The last is the whole program, whose Yes is a better plan.
import type { Highs } from "highs";
import { interferenceRange } from "../limits/usage.js";
import { type Arc, arcsAt, nodesAround, withoutDominated } from "./arcs.js";
import { runChecked } from "./checked-run.js";
import { type FlowProgram, flowProgram, type TreeRequest } from "./flow-program.js";
import { type Incumbent, sumOf } from "./incumbent.js";
import { type RunResult, runProgram } from "./run-program.js";

/** HiGHS settles few larger programs in a minute, and is slow to stop in them. */
const MOST_NONZEROS = 100_000;
/** An arc brings at least this many entries. */
const NONZEROS_PER_ARC = 10;
const FIRST_SIZE = 3;
const GROWTH = 1.6;
const FIRST_BUDGET = 25_000;
const BUDGET_GROWTH = 4;
/**
 * Most programs have no solution, so heuristics that look for one are wasted. With no objective, stored cuts and strong
 * branching cost more than they save.
 */
const OPTIONS = {
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_allow_restart: false,
  mip_lp_age_limit: 1,
  mip_pool_soft_limit: 1,
  mip_pscost_minreliable: 0,
};

/** What a sequence of relaxations keeps. Its size is the count of nodes around each source that are modelled in full. */
export interface Shape {
  /** Beyond those nodes: nothing, or the trees and primary users but no radios or airtime. */
  readonly beyond: "nothing" | "loads";
  /** Only this member, whose own bound it raises. Otherwise all of them. */
  readonly member?: number;
}

/** Keeps the counts of receivers at the levels before `end`. Levels that are full must be asked for by `servesAll`. */
export function keepServed({ program, trees }: FlowProgram, incumbent: Incumbent, end: number): void {
  incumbent.levels.slice(0, end).forEach((members, level) => {
    const served = members.flatMap((i) => trees[i].served);
    program.atLeast(served, incumbent.servedAt(level));
  });
}

/** Asks for one receiver more at a level, at the cost of any at later levels. */
export function serveMore(flow: FlowProgram, incumbent: Incumbent, level: number): void {
  keepServed(flow, incumbent, level);
  const served = incumbent.levels[level].flatMap((i) => flow.trees[i].served);
  flow.program.atLeast(served, incumbent.servedAt(level) + 1);
}

export class Relaxations {
  private size = FIRST_SIZE;
  /** Smaller relaxations have said Yes. They would for a higher bound too. */
  private firstOpenSize = FIRST_SIZE;
  private budget = FIRST_BUDGET;
  private isExhausted = false;
  /** The open level and its count of served receivers, for which the sizes hold. */
  private subject = "";

  constructor(
    private readonly highs: Highs,
    private readonly incumbent: Incumbent,
    private readonly shape: Shape,
    private readonly shouldStop: () => boolean,
  ) {}

  /** Whether a step could prove something. When the question changes in kind, the sizes start again. */
  canRun(): boolean {
    const { incumbent, shape } = this;
    const level = incumbent.openLevel;
    const subject = level === undefined ? "damage" : `${level} ${incumbent.servedAt(level)}`;
    if (subject !== this.subject) {
      [this.size, this.firstOpenSize, this.isExhausted, this.subject] = [FIRST_SIZE, FIRST_SIZE, false, subject];
    }
    if (this.isExhausted) return false;
    if (level !== undefined) return shape.member === undefined && shape.beyond === "nothing";
    if (shape.member === undefined) return true;
    const hasGap = incumbent.floorOf(shape.member) < incumbent.trees[shape.member].damage;
    return hasGap && incumbent.isFull(incumbent.levelOf(shape.member));
  }

  /** Puts the question to one relaxation, and gives the work done. */
  step(): number {
    const { incumbent, shape } = this;
    const { graph, members } = incumbent;
    const level = incumbent.openLevel;
    const bound = shape.member === undefined ? incumbent.bound : incumbent.floorOf(shape.member);
    const indices = shape.member === undefined ? [...members.keys()] : [shape.member];
    const cores = indices.map((i) =>
      members[i].group.receivers.length > 0 ? nodesAround(graph, members[i].group.source, this.size) : [],
    );
    const isLast = cores.every((core) => core.length < this.size);
    const flow = this.programFor(indices, cores, level, bound);
    if (!flow) {
      this.isExhausted = this.size === this.firstOpenSize;
      this.moveOn("undecided", true);
      return MOST_NONZEROS / 100;
    }
    const { status, work } = this.solve(flow, isLast && shape.member === undefined, level);
    if (status !== "infeasible") this.moveOn(status, isLast);
    else if (level === undefined) incumbent.raise(bound + 1, shape.member);
    else incumbent.settle(level);
    return work;
  }

  /** After the last size, those that are undecided get another turn, with more work. */
  private moveOn(status: RunResult["status"], isLast: boolean): void {
    const next = Math.ceil(this.size * GROWTH);
    if (status === "optimal") this.firstOpenSize = next;
    // More limits seldom make a relaxation with loads any easier, so it stays at one size until that is decided.
    if (!isLast && (status === "optimal" || this.shape.beyond === "nothing")) this.size = next;
    else if (status === "optimal") this.isExhausted = true;
    else [this.size, this.budget] = [this.firstOpenSize, BUDGET_GROWTH * this.budget];
  }

  private solve(flow: FlowProgram, isWhole: boolean, level?: number): RunResult {
    const { highs, incumbent, budget, shouldStop } = this;
    const run = { options: OPTIONS, budget, shouldStop };
    if (!isWhole) return runProgram(highs, flow.program, { ...run, onSolution() {} });
    // Any solution would do, but one that serves as many as possible saves further questions.
    for (const i of level === undefined ? [] : incumbent.levels[level]) flow.program.addCost(flow.trees[i].served, -1);
    return runChecked(highs, incumbent.graph, flow, {
      ...run,
      onTrees: (trees) => incumbent.offer(incumbent.assess(trees)),
    });
  }

  /** The limited nodes, those within range of them, and all nodes that are unsafe for the member. */
  private regionWithLoads(member: number, limited: ReadonlySet<number>): Set<number> {
    const { graph, members } = this.incumbent;
    const { session, group, isSafe } = members[member];
    const near = new Set(
      [...limited].flatMap((node) =>
        session.rateKbps ? interferenceRange(graph.limits, graph.nodeIds[node]) : [graph.nodeIds[node]],
      ),
    );
    const nodes = group.receivers.length > 0 ? nodesAround(graph, group.source) : [];
    return new Set(nodes.filter((node) => !isSafe[node] || near.has(graph.nodeIds[node])));
  }

  /** Undefined if it is too large. */
  private programFor(
    indices: readonly number[],
    cores: readonly number[][],
    level: number | undefined,
    bound: number,
  ): FlowProgram | undefined {
    const { incumbent, shape } = this;
    const { graph, levels } = incumbent;
    const members = indices.map((i) => incumbent.members[i]);
    const limited = shape.beyond === "loads" ? new Set(cores.flat()) : undefined;
    const regions = indices.map((i, k) => (limited ? this.regionWithLoads(i, limited) : new Set(cores[k])));
    const all: Arc[][] = [];
    let room = MOST_NONZEROS / NONZEROS_PER_ARC;
    for (const [k, member] of members.entries()) {
      // Sessions after the open level need serve nobody.
      const isLeftOut = level !== undefined && incumbent.levelOf(indices[k]) > level;
      const arcs = isLeftOut ? [] : arcsAt(graph, member, regions[k], room);
      if (!arcs) return undefined;
      room -= arcs.length;
      all.push(level === undefined ? arcs : arcs.map((arc) => ({ ...arc, hits: [] })));
    }
    const arcs = withoutDominated(graph, members, all, limited);

    const spare = bound - sumOf(indices.map((i) => incumbent.floorOf(i)));
    const requests = indices.map((i, k): TreeRequest => {
      const own = incumbent.levelOf(i);
      const most = incumbent.floorOf(i) + spare;
      return {
        member: members[k],
        arcs: arcs[k],
        region: regions[k],
        servesAll: own < (level ?? levels.length) && incumbent.isFull(own),
        damage: level === undefined ? { least: indices.length > 1 ? most - spare : most, most } : undefined,
      };
    });
    const flow = flowProgram(graph, requests, MOST_NONZEROS, limited);
    if (!flow || shape.member !== undefined) return flow;
    if (level !== undefined) {
      serveMore(flow, incumbent, level);
    } else {
      keepServed(flow, incumbent, levels.length);
      const damage = flow.trees.flatMap((tree) => tree.damage);
      flow.program.row(damage, bound, bound);
    }
    return flow;
  }
}
