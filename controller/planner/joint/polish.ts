// Among plans that serve the same receivers with no more damage in any session, anneals on total load, hops and links.
import { type Random, randomBelow } from "../../../shared/random.js";
import { NONE, type Tree } from "../graph/tree.js";
import { HOP_COST, LINK_COST } from "../limits/ranking.js";
import { Moves, type Receiver } from "./moves.js";
import type { RoutePrices } from "./route/constrained-route.js";
import type { JointSolution } from "./state/joint-solution.js";
import type { SessionForest } from "./state/session-forest.js";

/** For each receiver by which a primary user's load passes the damage. */
const OVERLOAD = 1000;
/** The temperature falls from the first of these to the second, in units of total load. */
const HOTTEST = 2;
const COLDEST = 0.2;
/** A route settles this many more labels in search of a cheaper one, and sometimes up to 16 times as many. */
const PATIENCE = 20;
const PATIENCE_DOUBLINGS = 4;
/** The share of rounds that clear a patch, of 1 node doubled up to 3 times. The others cut one or two subtrees. */
const PATCHES = 0.5;
const PATCH_DOUBLINGS = 3;
/** The share of cut subtrees that are rejoined in one piece. */
const WHOLE = 0.6;
/** The price of a primary user varies by up to this share. */
const NOISE = 0.5;
const ROUNDS_PER_CHECK = 16;
/** In deterministic time: for the square of the number of links, at most, and once the job should have stopped. */
const TIME = { each: 400, most: 60_000_000, late: 500_000 };

export interface PolishSettings {
  /** For each link that is not installed. */
  readonly changeCost: number;
  readonly random: Random;
  shouldStop(): boolean;
}

class Polishing implements RoutePrices {
  hop = 0;
  carriedHop = HOP_COST;
  radio = 0;
  patience = 0;
  airtimeWindow = 0;
  readonly channel: Float64Array;
  private readonly moves: Moves;
  private readonly weights: readonly number[];
  /** By session: the damage that it must not pass, and its cost in the last plan that was accepted. */
  private readonly caps = new Map<SessionForest, number>();
  private readonly costs = new Map<SessionForest, number>();
  /** The served receivers of all sessions. */
  private readonly receivers: Receiver[];
  private load: Int32Array = new Int32Array();
  private cap = 0;
  private noise = 0;

  constructor(
    private readonly solution: JointSolution,
    private readonly settings: PolishSettings,
  ) {
    this.moves = new Moves(solution, settings.random);
    this.weights = solution.instance.graph.primaryUserWeights;
    this.channel = new Float64Array(solution.instance.slots);
    for (const forest of solution.forests) {
      this.caps.set(forest, solution.refreshed(forest).damage);
      this.costs.set(forest, this.costOf(forest));
    }
    this.receivers = solution.forests.flatMap((forest) =>
      forest.demand.receivers.filter((node) => forest.parent[node] !== NONE).map((node) => ({ forest, node })),
    );
  }

  run(budget: number, shouldStop: () => boolean): Tree[] {
    const { solution, settings, costs } = this;
    const { random } = settings;
    const served = solution.served().join();
    const started = solution.deterministicTime;
    let best = solution.trees();
    /** How far the accepted plan's cost is above the best one's. */
    let above = 0;
    for (let round = 1, spent = 0; spent < 1 && this.receivers.length > 0; round++) {
      if (round % ROUNDS_PER_CHECK === 0 && shouldStop()) break;
      const allowance = -HOTTEST * (COLDEST / HOTTEST) ** spent * Math.log(1 - random());
      this.ruin();
      this.drawPrices();
      const isValid = this.moves.rejoin(this, 0) && solution.served().join() === served;
      const changed = isValid ? solution.changedForests() : [];
      const next = changed.map((forest) => this.costOf(forest));
      const rise = changed.reduce((sum, forest, i) => sum + next[i] - (costs.get(forest) ?? 0), 0);
      if (isValid && rise <= allowance) {
        for (const [i, forest] of changed.entries()) costs.set(forest, next[i]);
        solution.commit();
        above += rise;
        if (above < -1e-6) [best, above] = [solution.trees(), 0];
      } else solution.undoTo(0);
      solution.deterministicTime += 20 + (this.weights.length >> 2);
      spent = (solution.deterministicTime - started) / budget;
    }
    return best;
  }

  select(forest: SessionForest): void {
    this.load = forest.load;
    this.cap = this.caps.get(forest) ?? 0;
  }

  priceOf(user: number, size: number, inside: number): number {
    const added = size - inside;
    const excess = Math.min(added, this.load[user] + added - this.cap);
    const noise = 1 + this.noise * (this.settings.random() - 0.5);
    return this.weights[user] * added * noise + (excess > 0 ? OVERLOAD * excess : 0);
  }

  private costOf(forest: SessionForest): number {
    const { load, totalHops, links, changes } = this.solution.refreshed(forest);
    const cap = this.caps.get(forest) ?? 0;
    let cost = HOP_COST * totalHops + LINK_COST * links + this.settings.changeCost * changes;
    for (let user = 0; user < load.length; user++) {
      if (load[user] > cap) return Number.POSITIVE_INFINITY;
      cost += this.weights[user] * load[user];
    }
    return cost;
  }

  private ruin(): void {
    const { solution, moves, receivers } = this;
    const { random } = this.settings;
    const { forest, node } = receivers[randomBelow(random, receivers.length)];
    if (random() < PATCHES) {
      const size = 2 ** (PATCH_DOUBLINGS * random());
      moves.clearPatch(random() < 0.5 ? solution.forests : [forest], moves.nodeAbove(forest, node), size);
      return;
    }
    const others = forest.demand.receivers;
    const tops = [moves.nodeAbove(forest, node)];
    if (random() < 0.5) tops.push(moves.nodeAbove(forest, others[randomBelow(random, others.length)]));
    for (const top of tops) moves.cut(forest, top, random() < WHOLE ? 1 : random());
  }

  private drawPrices(): void {
    const { random, changeCost } = this.settings;
    const { interferenceHops } = this.solution.instance.graph.limits;
    this.hop = LINK_COST + changeCost;
    this.radio = HOP_COST * random();
    this.noise = NOISE * random();
    this.patience = Math.floor(PATIENCE * 2 ** (PATIENCE_DOUBLINGS * random() ** 2));
    this.airtimeWindow = interferenceHops + randomBelow(random, interferenceHops + 1);
    for (let slot = 0; slot < this.channel.length; slot++) this.channel[slot] = (LINK_COST / 10) * random();
  }
}

/** Starts from the solution's trees, and gives the best that it found. The solution is left with others. */
export function polish(solution: JointSolution, settings: PolishSettings): Tree[] {
  const links = solution.forests.reduce((sum, forest) => sum + solution.refreshed(forest).links, 0);
  // A small plan is polished even after the time limit, since that takes less time than a caller waits.
  const isLate = settings.shouldStop();
  const budget = Math.min(TIME.each * links ** 2, isLate ? TIME.late : TIME.most);
  solution.commit();
  return new Polishing(solution, settings).run(budget, () => !isLate && settings.shouldStop());
}
