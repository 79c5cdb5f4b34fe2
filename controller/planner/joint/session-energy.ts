import type { Random } from "../../../shared/random.js";
import { NONE } from "../graph/tree.js";
import type { Aim } from "./route/damage-prices.js";
import type { SessionForest } from "./state/session-forest.js";

const BASE = 3;
/** Above this bound the base is lowered, so that more than the worst primary user counts. */
const SCALE = 12;
const PENALTY_RISE = 1.3;
const PENALTY_DECAY = 0.9;
const GREATEST_PENALTY = 1000;
/** Keeps a sum of many terms finite. */
const GREATEST_EXPONENT = 600;

/**
 * One session's term of the search's energy: log(1 + Σ penalty × base^(load - bound)) over the primary users. It follows
 * the damage, but also rewards a step towards less. The 1 keeps a session that is at its bound from taking radios that
 * others need. The fields are those of the last plan that the search accepted.
 */
export class SessionEnergy implements Aim {
  damage = 0;
  value = 0;
  /** By primary user: at least 1, and higher the longer it has stayed the worst. */
  readonly penalty: Float64Array;
  private readonly load: Int32Array;
  private readonly slope: number;
  /** By load. */
  private readonly curve: Float64Array;

  /** No tree that serves all the session's receivers has less damage than `bound`. */
  constructor(
    readonly forest: SessionForest,
    readonly bound: number,
  ) {
    this.penalty = new Float64Array(forest.load.length).fill(1);
    this.load = new Int32Array(forest.load.length);
    this.slope = Math.log(BASE) * Math.min(1, SCALE / Math.max(bound, 1));
    this.curve = Float64Array.from({ length: forest.demand.receivers.length + 1 }, (_, load) =>
      load === 0 ? 0 : Math.exp(Math.min(this.slope * (load - bound), GREATEST_EXPONENT)),
    );
  }

  /** From the accepted plan to the forest as it is. */
  get rise(): number {
    return this.energyAt(this.forest.load) - this.value;
  }

  accept(): void {
    this.load.set(this.forest.load);
    this.damage = this.forest.damage;
    this.value = this.energyAt(this.load);
  }

  /** A primary user that stays the worst costs more and more, which drives the search elsewhere. */
  updatePenalties(): void {
    const { penalty, load, damage, bound } = this;
    for (let user = 0; user < penalty.length; user++) {
      if (load[user] >= damage && damage > bound)
        penalty[user] = Math.min(penalty[user] * PENALTY_RISE, GREATEST_PENALTY);
      else penalty[user] = 1 + (penalty[user] - 1) * PENALTY_DECAY;
    }
    this.value = this.energyAt(load);
  }

  /** A random one of those whose load is the damage. */
  worstUser(random: Random): number {
    const { load, damage } = this;
    let worst = NONE;
    for (let user = 0, count = 0; user < load.length; user++) {
      if (load[user] >= damage && random() * ++count < 1) worst = user;
    }
    return worst;
  }

  private energyAt(load: Int32Array): number {
    const { penalty, curve } = this;
    let sum = 1;
    for (let user = 0; user < load.length; user++) sum += penalty[user] * curve[load[user]];
    return Math.log(sum) / this.slope;
  }
}
