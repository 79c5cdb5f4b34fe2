import type { Random } from "../../../../shared/random.js";
import type { JointInstance } from "../state/instance.js";
import type { SessionForest } from "../state/session-forest.js";
import type { RoutePrices } from "./constrained-route.js";

/** Each round draws the base from this range. */
const LEAST_BASE = 1.3;
const GREATEST_BASE = 3.8;
/** Above this damage the exponent is scaled down, or every primary user but the worst would cost nearly nothing. */
const PRICE_SCALE = 12;
const GREATEST_EXPONENT = 64;
/** The least price of a hop, and the greatest of a radio. A primary user that costs half a hop counts as free. */
const HOP = 0.002;
const RADIO = 0.1;
/** Prices for routes that take little and all but ignore primary users. */
const FRUGAL = { hop: 1, radio: 0.5, exponent: 0.1 };
/** A route settles this many more labels in search of a cheaper one, and sometimes up to 16 times as many. */
const PATIENCE = 40;
const PATIENCE_DOUBLINGS = 4;

/** The damage that a session is to get below, and how much each primary user has stood in the way. */
export interface Aim {
  readonly damage: number;
  readonly penalty?: Float64Array;
}

/** A primary user costs `penalty × base^(load - damage)`, so the most loaded one all but decides, as in G-MTMI. */
export class DamagePrices implements RoutePrices {
  hop = HOP;
  readonly carriedHop = 0;
  radio = RADIO;
  patience = PATIENCE << PATIENCE_DOUBLINGS;
  airtimeWindow: number;
  readonly channel: Float64Array;
  private logBase = Math.log(3);
  private slope = 0;
  private load: Int32Array = new Int32Array();
  private aim: Aim = { damage: 0 };

  constructor(
    private readonly instance: JointInstance,
    private readonly aimOf: (forest: SessionForest) => Aim,
  ) {
    this.channel = new Float64Array(instance.slots);
    this.airtimeWindow = instance.graph.limits.interferenceHops + 1;
  }

  /** Other prices for each round, so that the search does not repeat itself. */
  draw(random: Random, isFrugal = false): void {
    const { interferenceHops } = this.instance.graph.limits;
    this.logBase = Math.log(LEAST_BASE + (GREATEST_BASE - LEAST_BASE) * random()) * (isFrugal ? FRUGAL.exponent : 1);
    this.hop = isFrugal ? FRUGAL.hop : HOP * 10 ** random();
    this.radio = isFrugal ? FRUGAL.radio * random() : RADIO * random() ** 2;
    this.patience = Math.floor(PATIENCE * 2 ** (PATIENCE_DOUBLINGS * random() ** 2));
    this.airtimeWindow = interferenceHops + Math.floor((interferenceHops + 1) * random() ** 3);
    for (let slot = 0; slot < this.channel.length; slot++) this.channel[slot] = this.hop * random();
  }

  select(forest: SessionForest): void {
    this.load = forest.load;
    this.aim = this.aimOf(forest);
    this.slope = this.logBase * Math.min(1, PRICE_SCALE / this.aim.damage);
  }

  priceOf(user: number, size: number, inside: number): number {
    const { slope, aim } = this;
    const before = Math.min(slope * (this.load[user] - aim.damage), GREATEST_EXPONENT);
    const after = before + Math.min(slope * (size - inside), GREATEST_EXPONENT);
    const price = (aim.penalty?.[user] ?? 1) * (Math.exp(after) - Math.exp(before));
    return price < HOP / 2 ? 0 : price;
  }
}
