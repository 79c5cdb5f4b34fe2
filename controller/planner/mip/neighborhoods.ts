// Large neighbourhood search with the integer program of flow-program.ts. The trees may use their present links, and any
// link at a patch of nodes. Around an unserved receiver the program asks to serve one more. Elsewhere it is
//
//   minimise    W Σ_s D_s + Σ_s Σ_u e_su
//   subject to  load_su - e_su ≤ d_s - 1,  D_s ≤ d_s,  0 ≤ e ≤ 1,  and as many receivers served
//
// where d_s is the damage now. Σ e counts the primary users at the top, so a step can gain without lowering the damage.
// W is larger than that count can be.
import type { Highs } from "highs";
import { type Random, randomBelow } from "../../../shared/random.js";
import { type Graph, hitsOn } from "../graph/graph.js";
import { NONE, type Tree, usablePart } from "../graph/tree.js";
import type { SessionPlan } from "../model.js";
import { type Arc, arcsAt, linksAt, nodesAround, withoutDominated } from "./arcs.js";
import { runChecked } from "./checked-run.js";
import { type FlowProgram, flowProgram, type TreeRequest } from "./flow-program.js";
import { type Incumbent, sumOf } from "./incumbent.js";
import { distancesFrom } from "./path-limits.js";
import type { Term } from "./program.js";
import { keepServed, serveMore } from "./relaxations.js";

const MOST_NONZEROS = 100_000;
const MOST_ARCS = 2000;
const FIRST_SIZE = 12;
/** A patch grows by this factor when HiGHS solves it within the budget, and shrinks twice as fast when not. */
const GROWTH = 1.1;
const BUDGET = 20_000;

function arcsOf(graph: Graph, { parent, channel }: Tree): Arc[] {
  return [...parent.keys()]
    .filter((to) => parent[to] !== NONE)
    .map((to) => ({ from: parent[to], to, channel: channel[to], hits: hitsOn(graph, parent[to], to, channel[to]) }));
}

function isIn({ parent, channel }: Tree, arc: Arc): boolean {
  return parent[arc.to] === arc.from && channel[arc.to] === arc.channel;
}

/** The nodes of a path of fewest hops from `node` to one of `targets`. */
function pathTo(graph: Graph, node: number, targets: readonly number[]): number[] {
  const hops = distancesFrom(graph, targets, () => 1);
  const path = [node];
  for (let at = node; hops[at] > 0; path.push(at)) {
    const next = hops[at] - 1;
    [at] = [...linksAt(graph, at).keys()].filter((other) => hops[other] === next);
  }
  return path;
}

export class Neighborhoods {
  private size = FIRST_SIZE;
  /** As good as the incumbent, which stays as it is until a plan is better. */
  private current: readonly SessionPlan[];

  constructor(
    private readonly highs: Highs,
    private readonly incumbent: Incumbent,
    private readonly random: Random,
    private readonly shouldStop: () => boolean,
  ) {
    this.current = incumbent.trees;
  }

  /** Solves one neighbourhood, and gives the work done. */
  step(): number {
    const { highs, incumbent, shouldStop } = this;
    const { graph, members } = incumbent;
    if (incumbent.compare(this.current) > 0) this.current = incumbent.trees;
    const trees = members.map(({ group }, i) => usablePart(graph, group.source, this.current[i].links));
    const triesServing = incumbent.openLevel !== undefined && (incumbent.damage === 0 || this.random() < 0.5);
    const flow = triesServing ? this.servingProgram(trees) : this.damageProgram(trees);
    const startOf = ({ choices }: FlowProgram["trees"][number], i: number): Term[] =>
      choices.map((choice) => [choice.column, Number(isIn(trees[i], choice))]);
    const { status, work } = flow
      ? runChecked(highs, graph, flow, {
          start: triesServing ? undefined : flow.trees.flatMap(startOf),
          budget: BUDGET,
          shouldStop,
          onTrees: (found) => {
            const plans = incumbent.assess(found);
            if (incumbent.compare(plans) <= 0) this.current = plans;
            incumbent.offer(plans);
          },
        })
      : { status: "undecided", work: BUDGET };
    const size = status === "undecided" ? this.size / GROWTH ** 2 : this.size * GROWTH;
    this.size = Math.min(Math.max(size, 1), graph.nodeIds.length);
    return work;
  }

  private pick<T>(items: readonly T[]): T {
    return items[randomBelow(this.random, items.length)];
  }

  /** The patch is a path from an unserved receiver to its tree, and the nodes around one node of that path. */
  private servingProgram(trees: readonly Tree[]): FlowProgram | undefined {
    const { incumbent } = this;
    const { graph, members, levels, openLevel = 0 } = incumbent;
    const waiting = members.flatMap(({ group }, i) =>
      incumbent.levelOf(i) < openLevel
        ? []
        : group.receivers.filter((node) => trees[i].parent[node] === NONE).map((node) => [i, node]),
    );
    const [member, receiver] = this.pick(waiting);
    const { parent } = trees[member];
    const reached = [...parent.keys()].filter((node) => parent[node] !== NONE);
    const path = pathTo(graph, receiver, [members[member].group.source, ...reached]);
    const patch = new Set([...path, ...nodesAround(graph, this.pick(path), this.size)]);
    const flow = this.programFor(trees, patch, false);
    if (!flow) return undefined;
    const level = incumbent.levelOf(member);
    serveMore(flow, incumbent, level);
    for (const i of levels.slice(level).flat()) {
      flow.program.addCost(flow.trees[i].served, incumbent.levelOf(i) === level ? -10 : -1);
    }
    return flow;
  }

  /** The patch is where one of the worst primary users hits a path, and the nodes around one node of that path. */
  private damageProgram(trees: readonly Tree[]): FlowProgram | undefined {
    const { incumbent, current } = this;
    const { graph, levels } = incumbent;
    const improvable = [...current.keys()].filter((i) => current[i].damage > incumbent.floorOf(i));
    const member = this.pick(improvable);
    const user = graph.primaryUserIds.indexOf(this.pick(current[member].worstPrimaryUsers));
    const { parent } = trees[member];
    const hit = arcsOf(graph, trees[member]).flatMap(({ to, hits }) => (hits.includes(user) ? to : []));
    const path = [this.pick(hit)];
    for (let node = parent[path[0]]; node !== NONE; node = parent[node]) path.push(node);
    const centre = this.random() < 0.5 ? path[0] : this.pick(path);
    const patch = new Set([...path.filter((node) => hit.includes(node)), ...nodesAround(graph, centre, this.size)]);
    const flow = this.programFor(trees, patch, true);
    if (!flow) return undefined;

    const { program } = flow;
    keepServed(flow, incumbent, levels.length);
    const weight = 1 + sumOf(flow.trees.map(({ loads }) => loads.length));
    for (const i of improvable) {
      program.addCost(flow.trees[i].damage, weight);
      for (const load of flow.trees[i].loads) {
        const excess = program.variables(1, 1, "integer", 1);
        program.row([...load, [excess, -1]], current[i].damage - 1);
      }
    }
    return flow;
  }

  private programFor(trees: readonly Tree[], patch: ReadonlySet<number>, hasDamage: boolean): FlowProgram | undefined {
    const { incumbent, current } = this;
    const { graph, members } = incumbent;
    const free: Arc[][] = [];
    for (const member of members) {
      const arcs = arcsAt(graph, member, patch, MOST_ARCS);
      if (!arcs) return undefined;
      free.push(arcs);
    }
    const present = trees.map((tree) => arcsOf(graph, tree));
    const others = free.map((arcs, i) => arcs.filter((arc) => !isIn(trees[i], arc)));
    const all = present.map((arcs, i) => [...arcs, ...others[i]]);
    const kept = withoutDominated(graph, members, all);
    const requests = members.map(
      (member, i): TreeRequest => ({
        member,
        arcs: [...new Set([...present[i], ...kept[i]])],
        servesAll: hasDamage && incumbent.isFull(incumbent.levelOf(i)),
        damage: hasDamage ? { least: incumbent.floorOf(i), most: current[i].damage } : undefined,
      }),
    );
    return flowProgram(graph, requests, MOST_NONZEROS);
  }
}
