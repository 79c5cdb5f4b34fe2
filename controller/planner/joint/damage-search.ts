// Large neighbourhood search with simulated annealing, over the trees of all the sessions that compete. Plans are
// compared by the receivers that they serve, and by Σ over sessions of log Σ over primary users of base^load, which
// follows the summed damage but also rewards a step towards less.
import { type Random, randomBelow } from "../../../shared/random.js";
import { NONE, type Tree } from "../graph/tree.js";
import { type Aim, DamagePrices } from "./damage-prices.js";
import type { JointSolution } from "./joint-solution.js";
import { Moves } from "./moves.js";
import type { SessionForest } from "./session-forest.js";

const T = (globalThis as { T?: Record<string, number> }).T ?? {};
const ENERGY_BASE = T.eb ?? 3;
/** Above this damage the energy's base is lowered, so that more than the worst primary user counts. */
const ENERGY_SCALE = T.es ?? 12;
/** A receiver that is not served spares at most 1 of damage, so it must cost more. */
const UNSERVED = T.uns ?? 2;
const TEMPERATURE = T.t ?? 0.15;
const ROUNDS_PER_PENALTY_UPDATE = T.rp ?? 20;
const PENALTY_RISE = T.rise ?? 1.3;
const PENALTY_DECAY = T.decay ?? 0.9;
const GREATEST_PENALTY = T.gp ?? 1000;
const ON_WORST = T.ow ?? 0.7;
/** The shares of rounds that clear a patch in all sessions, and in one. The others cut subtrees. */
const PATCH_IN_ALL = T.pa ?? 0.4;
const PATCH_IN_ONE = T.po ?? 0.2;
const PATCH_DOUBLINGS = T.pd ?? 3;
const WHOLE = T.wh ?? 0.5;
/** Each round tries to serve this many of the receivers that are not. */
const UNSERVED_PER_ROUND = 3;

/** By level of priority, the receivers served; and the summed damage. */
export interface Score {
  readonly served: readonly number[];
  readonly damage: number;
}

/** Negative if `a` serves more, higher priorities first. */
export function compareServed(a: readonly number[], b: readonly number[]): number {
  for (let level = 0; level < a.length; level++) if (a[level] !== b[level]) return b[level] - a[level];
  return 0;
}

export function compareScores(a: Score, b: Score): number {
  return compareServed(a.served, b.served) || a.damage - b.damage;
}

export function scoreOf(solution: JointSolution): Score {
  const served = solution.served();
  return { served, damage: solution.forests.reduce((sum, forest) => sum + forest.damage, 0) };
}

/** What the search knows of one session, as of the last plan that it accepted. */
interface Standing extends Aim {
  readonly forest: SessionForest;
  readonly penalty: Float64Array;
  readonly load: Int32Array;
  /** No tree that serves all its receivers has less damage. */
  readonly bound: number;
  /** By load: its term of the energy, with a penalty of 1. */
  readonly curve: Float64Array;
  readonly slope: number;
  energy: number;
}

export class DamageSearch {
  best: Tree[];
  bestScore: Score;
  temperature = TEMPERATURE;
  private readonly moves: Moves;
  private readonly prices: DamagePrices;
  private readonly standings: Map<SessionForest, Standing>;
  private readonly live: Standing[];
  private served: readonly number[];
  private unserved: ReturnType<Moves["unserved"]> = [];
  private rounds = 0;

  /** Starts from the solution's trees. `bounds` is by session. */
  constructor(
    private readonly solution: JointSolution,
    bounds: readonly number[],
    private readonly random: Random,
  ) {
    this.moves = new Moves(solution, random);
    this.bestScore = scoreOf(solution);
    this.best = solution.trees();
    this.served = this.bestScore.served;
    this.standings = new Map(solution.forests.map((forest, i) => [forest, standingOf(forest, bounds[i])]));
    this.live = [...this.standings.values()].filter(({ forest }) => forest.demand.receivers.length > 0);
    this.prices = new DamagePrices(solution.instance, (forest) => this.standingOf(forest));
    this.accept(this.live, this.served);
  }

  /** One round. True if it found the best plan so far. */
  step(): boolean {
    const { solution, random, moves, prices } = this;
    const allowance = -this.temperature * Math.log(1 - random());
    const retried = this.ruin();
    prices.draw(random);
    moves.farFirst = (T.ff ?? 0) * random();
    const isJoined = moves.rejoin(prices, retried + (allowance > (T.drop ?? 0.3) ? 1 : 0));
    const changed = isJoined ? this.live.filter(({ forest }) => solution.hasChanged(forest)) : [];
    const served = isJoined ? solution.served() : this.served;
    let rise = isJoined ? this.costOfServing(served) : Number.POSITIVE_INFINITY;
    for (const standing of changed) rise += energyOf(standing, standing.forest.load) - standing.energy;
    const isBest = isJoined && this.keepIfBest(served);
    if (isBest || rise <= allowance) this.accept(changed, served);
    else solution.undoTo(0);
    solution.deterministicTime += 20 + ((changed.length * solution.instance.graph.primaryUserIds.length) >> 2);
    if (++this.rounds % ROUNDS_PER_PENALTY_UPDATE === 0) this.updatePenalties();
    return isBest;
  }

  private standingOf(forest: SessionForest): Standing {
    return this.standings.get(forest) ?? this.live[0];
  }

  /** Gives how many unserved receivers it has added to the pieces. */
  private ruin(): number {
    const { solution, random, moves, unserved } = this;
    const kind = random();
    const size = 2 ** (PATCH_DOUBLINGS * random());
    const first = randomBelow(random, unserved.length);
    if (unserved.length > 0 && (random() < (T.uf ?? 0.6) || !this.served.some((count) => count > 0))) {
      const { forest, node } = unserved[first];
      const centre = moves.nodeOnWayTo(forest, node, random() < 0.5 ? 1 : random());
      moves.clearPatch(solution.forests, centre, size);
    } else {
      const standing = this.pickSession();
      const { forest } = standing;
      const worst = this.worstUser(standing);
      if (kind < PATCH_IN_ALL + PATCH_IN_ONE) {
        const centre = this.pickNode(forest, worst);
        const at = centre === NONE || random() < (T.src ?? 0.1) ? forest.source : centre;
        moves.clearPatch(kind < PATCH_IN_ALL ? solution.forests : [forest], at, size);
      } else {
        const tops = Array.from({ length: 1 + randomBelow(random, T.cuts ?? 3) }, () => this.pickNode(forest, worst));
        for (const top of tops) {
          if (top === NONE || forest.parent[top] === NONE) continue;
          const below = solution.refreshed(forest).below[top];
          moves.cut(forest, top, random() < WHOLE ? below : below * random() * (T.lp ?? 0.5));
        }
      }
    }
    const retried = Math.min(unserved.length, UNSERVED_PER_ROUND);
    for (let i = 0; i < retried; i++) {
      const { forest, node } = unserved[(first + i) % unserved.length];
      moves.enqueue(forest, node);
    }
    return retried;
  }

  /** Usually one whose damage is above its bound. */
  private pickSession(): Standing {
    const { live, random } = this;
    for (let tries = 0; ; tries++) {
      const standing = live[randomBelow(random, live.length)];
      if (standing.damage > standing.bound || tries === (T.ps ?? 2)) return standing;
    }
  }

  private worstUser({ load, damage }: Standing): number {
    let worst = NONE;
    for (let user = 0, count = 0; user < load.length; user++) {
      if (load[user] >= damage && this.random() * ++count < 1) worst = user;
    }
    return worst;
  }

  /** A node on the path to a served receiver, usually to one that `worst` takes. NONE if a few tries find none. */
  private pickNode({ parent, edge, demand }: SessionForest, worst: number): number {
    const { random } = this;
    const { hitStart, hits } = this.solution.instance.graph;
    const anyWillDo = random() >= ON_WORST;
    let path: number[] = [];
    for (let tries = 0; tries < 12; tries++) {
      const receiver = demand.receivers[randomBelow(random, demand.receivers.length)];
      if (parent[receiver] === NONE) continue;
      const hit: number[] = [];
      path = [];
      for (let node = receiver; parent[node] !== NONE; node = parent[node]) {
        path.push(node);
        for (let i = hitStart[edge[node]]; i < hitStart[edge[node] + 1]; i++) if (hits[i] === worst) hit.push(node);
      }
      if (hit.length > 0 && random() < (T.oh ?? 0)) return hit[randomBelow(random, hit.length)];
      if (anyWillDo || hit.length > 0) break;
    }
    return path.length > 0 ? path[randomBelow(random, path.length)] : NONE;
  }

  /** In units of energy. Any loss at a higher priority outweighs all gains at a lower one. */
  private costOfServing(served: readonly number[]): number {
    const level = served.findIndex((count, i) => count !== this.served[i]);
    if (level < 0) return 0;
    const lost = this.served[level] - served[level];
    return level === served.length - 1 ? UNSERVED * lost : lost * Number.POSITIVE_INFINITY;
  }

  private keepIfBest(served: readonly number[]): boolean {
    if (compareServed(served, this.bestScore.served) > 0) return false;
    const score = scoreOf(this.solution);
    if (compareScores(score, this.bestScore) >= 0) return false;
    this.bestScore = score;
    this.best = this.solution.trees();
    return true;
  }

  private accept(changed: readonly Standing[], served: readonly number[]): void {
    for (const standing of changed) {
      standing.load.set(standing.forest.load);
      standing.damage = standing.forest.damage;
      standing.energy = energyOf(standing, standing.load);
    }
    const mayDiffer = this.rounds === 0 || this.unserved.length > 0 || compareServed(served, this.served) !== 0;
    if (mayDiffer) this.unserved = this.moves.unserved();
    this.served = served;
    this.solution.commit();
  }

  /** A primary user that stays at the top of a session costs more and more, which drives the search elsewhere. */
  private updatePenalties(): void {
    for (const standing of this.live) {
      const { penalty, load, damage, bound } = standing;
      for (let user = 0; user < penalty.length; user++) {
        const isTop = load[user] >= damage && damage > bound;
        penalty[user] = isTop
          ? Math.min(penalty[user] * PENALTY_RISE, GREATEST_PENALTY)
          : 1 + (penalty[user] - 1) * PENALTY_DECAY;
      }
      standing.energy = energyOf(standing, load);
    }
  }
}

function standingOf(forest: SessionForest, bound: number): Standing {
  const users = forest.load.length;
  const slope = Math.log(ENERGY_BASE) * Math.min(1, ENERGY_SCALE / Math.max(bound, 1));
  const curve = Float64Array.from({ length: forest.demand.receivers.length + 1 }, (_, load) =>
    load === 0 ? 0 : Math.exp(Math.min(slope * (load - bound), 600)),
  );
  return {
    forest,
    bound,
    slope,
    curve,
    damage: 0,
    energy: 0,
    penalty: new Float64Array(users).fill(1),
    load: new Int32Array(users),
  };
}

/** The constant term keeps a session that is at its bound from taking radios that others need. */
function energyOf({ penalty, curve, slope }: Standing, load: Int32Array): number {
  let sum = T.fl ?? 1;
  for (let user = 0; user < load.length; user++) sum += penalty[user] * curve[load[user]];
  return Math.log(sum) / slope;
}
