// Large neighbourhood search with simulated annealing, over the trees of all the sessions that compete. Its energy is
// the sum of the sessions' terms, plus a price for each receiver that is not served.
import { type Random, randomBelow } from "../../../shared/random.js";
import { NONE, type Tree } from "../graph/tree.js";
import { Moves, type Receiver } from "./moves.js";
import { DamagePrices } from "./route/damage-prices.js";
import { SessionEnergy } from "./session-energy.js";
import type { JointSolution } from "./state/joint-solution.js";
import { compareScores, compareServed, type Score, scoreOf } from "./state/score.js";
import type { SessionForest } from "./state/session-forest.js";

/** The temperature falls from the first of these to the second, in units of damage. */
const HOTTEST = 0.12;
const COLDEST = 0.04;
/** For this share of a run, while some receivers are not served, only their number counts and routes are frugal. */
const SERVING_SHARE = 0.6;
const SERVING_TEMPERATURE = 0.2;
/** The energy of an unserved receiver then, and later. It spares at most 1 of damage, so it must cost more. */
const UNSERVED = { serving: 0.7, later: 2 };
/** A round that may raise the energy by less than this is given up as soon as it loses a receiver. */
const LEAST_ALLOWANCE_TO_LOSE = 0.3;
const UNSERVED_PER_ROUND = 3;
const ROUNDS_PER_PENALTY_UPDATE = 20;

/** The share of rounds that make room for an unserved receiver, while there is one. */
const FOR_UNSERVED = 0.6;
/** Of the other rounds, the shares that clear a patch in all sessions, and in one. The rest cut subtrees. */
const PATCH_IN_ALL = 0.4;
const PATCH_IN_ONE = 0.2;
const PATCH_AT_SOURCE = 0.1;
/** A patch has 1 node, doubled up to this many times. */
const PATCH_DOUBLINGS = 2.5;
/** The share of cuts that are made on a path that the worst primary user hits. */
const ON_WORST = 0.7;
/** The share of cut subtrees that are rejoined in one piece. The others' pieces have at most half the receivers. */
const WHOLE = 0.5;

export class DamageSearch {
  best: Tree[];
  bestScore: Score;
  private readonly moves: Moves;
  private readonly prices: DamagePrices;
  private readonly energies: Map<SessionForest, SessionEnergy>;
  /** Those of the sessions that have a receiver to serve. */
  private readonly active: SessionEnergy[];
  /** Of the last plan that was accepted. */
  private score: Score;
  private unserved: Receiver[] = [];
  private isEarly = true;
  private rounds = 0;

  /** Starts from the solution's trees, of which one at least must have a receiver to serve. `bounds` is by session. */
  constructor(
    private readonly solution: JointSolution,
    bounds: readonly number[],
    private readonly random: Random,
  ) {
    this.moves = new Moves(solution, random);
    this.score = this.bestScore = scoreOf(solution);
    this.best = solution.trees();
    this.energies = new Map(solution.forests.map((forest, i) => [forest, new SessionEnergy(forest, bounds[i])]));
    this.active = [...this.energies.values()].filter(({ forest }) => forest.demand.receivers.length > 0);
    this.prices = new DamagePrices(solution.instance, (forest) => this.energyOf(forest));
    this.returnToBest();
  }

  /** One round, when the run is `progress` of the way from 0 to 1. True if it found the best plan so far. */
  step(progress: number): boolean {
    const { solution, random, moves, prices } = this;
    if (this.isEarly && progress >= SERVING_SHARE) {
      this.isEarly = false;
      if (this.unserved.length > 0) this.returnToBest();
    }
    if (++this.rounds % ROUNDS_PER_PENALTY_UPDATE === 0) for (const energy of this.active) energy.updatePenalties();
    const isServing = this.isEarly && this.unserved.length > 0;
    const temperature = isServing ? SERVING_TEMPERATURE : HOTTEST * (COLDEST / HOTTEST) ** progress;
    const allowance = -temperature * Math.log(1 - random());
    const retried = this.ruin();
    prices.draw(random, isServing);
    solution.deterministicTime += 20 + this.active.length;
    if (!moves.rejoin(prices, retried + (allowance > LEAST_ALLOWANCE_TO_LOSE ? 1 : 0))) {
      solution.undoTo(0);
      return false;
    }

    const served = solution.served();
    const changed = solution.changedForests().map((forest) => this.energyOf(forest));
    let rise = this.riseFor(served, isServing ? UNSERVED.serving : UNSERVED.later);
    let { damage } = this.score;
    for (const energy of changed) {
      damage += energy.forest.damage - energy.damage;
      if (!isServing) rise += energy.rise;
      solution.deterministicTime += energy.penalty.length >> 2;
    }
    const score = { served, damage };
    const isBest = compareScores(score, this.bestScore) < 0;
    if (isBest) [this.best, this.bestScore] = [solution.trees(), score];
    if (isBest || rise <= allowance) this.accept(changed, score);
    else solution.undoTo(0);
    return isBest;
  }

  private energyOf(forest: SessionForest): SessionEnergy {
    return this.energies.get(forest) ?? this.active[0];
  }

  private returnToBest(): void {
    this.solution.setTrees(this.best);
    this.accept(this.active, scoreOf(this.solution));
    this.unserved = this.moves.unserved();
  }

  private accept(changed: readonly SessionEnergy[], score: Score): void {
    for (const energy of changed) energy.accept();
    if (this.unserved.length > 0 || compareServed(score.served, this.score.served) !== 0) {
      this.unserved = this.moves.unserved();
    }
    this.score = score;
    this.solution.commit();
  }

  /** Any change at a higher priority outweighs all others. */
  private riseFor(served: readonly number[], price: number): number {
    const level = served.findIndex((count, i) => count !== this.score.served[i]);
    if (level < 0) return 0;
    const lost = this.score.served[level] - served[level];
    return lost * (level === served.length - 1 ? price : Number.POSITIVE_INFINITY);
  }

  /** Gives how many unserved receivers it has added to the pieces. */
  private ruin(): number {
    const { solution, random, moves, unserved } = this;
    const size = 2 ** (PATCH_DOUBLINGS * random());
    const first = randomBelow(random, unserved.length);
    if (unserved.length > 0 && random() < FOR_UNSERVED) moves.clearWayTo(unserved[first], size);
    else {
      const energy = this.pickSession();
      const { forest } = energy;
      const worst = energy.worstUser(random);
      const kind = random();
      if (kind < PATCH_IN_ALL + PATCH_IN_ONE) {
        const node = random() < PATCH_AT_SOURCE ? NONE : this.pickNode(forest, worst);
        moves.clearPatch(kind < PATCH_IN_ALL ? solution.forests : [forest], node === NONE ? forest.source : node, size);
      } else {
        const tops = Array.from({ length: 1 + randomBelow(random, 3) }, () => this.pickNode(forest, worst));
        for (const top of tops) moves.cut(forest, top, random() < WHOLE ? 1 : random() / 2);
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
  private pickSession(): SessionEnergy {
    const { active, random } = this;
    for (let tries = 3; ; tries--) {
      const energy = active[randomBelow(random, active.length)];
      if (energy.damage > energy.bound || tries === 1) return energy;
    }
  }

  /** A node on the path to a served receiver, usually to one that `worst` takes. NONE if a few tries find none. */
  private pickNode(forest: SessionForest, worst: number): number {
    const { random } = this;
    const { parent, edge, demand } = forest;
    const { hitStart, hits } = this.solution.instance.graph;
    let isFound = random() >= ON_WORST;
    let picked = NONE;
    for (let tries = 0; tries < 12 && (picked === NONE || !isFound); tries++) {
      const receiver = demand.receivers[randomBelow(random, demand.receivers.length)];
      if (parent[receiver] !== NONE) picked = receiver;
      for (let node = receiver; parent[node] !== NONE && !isFound; node = parent[node]) {
        for (let i = hitStart[edge[node]]; i < hitStart[edge[node] + 1]; i++) if (hits[i] === worst) isFound = true;
      }
    }
    return picked === NONE ? NONE : this.moves.nodeAbove(forest, picked);
  }
}
