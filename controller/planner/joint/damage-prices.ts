import type { Random } from "../../../shared/random.js";
import type { RoutePrices } from "./constrained-route.js";
import type { JointInstance } from "./instance.js";
import type { SessionForest } from "./session-forest.js";

const T = (globalThis as { T?: Record<string, number> }).T ?? {};
const LEAST_BASE = T.b0 ?? 1.3;
const GREATEST_BASE = T.b1 ?? 3.8;
const HOP = T.hop ?? 0.002;
const RADIO = T.radio ?? 0.05;
const PATIENCE = T.pat ?? 40;
const PATIENCE_DOUBLINGS = 4;
/** Above this damage the exponent is scaled down, or every primary user but the worst would cost nearly nothing. */
const PRICE_SCALE = 12;
/** Loads further than this from the target have the price of this distance. */
const REACH = 64;

/** What one session is to get below, and how much each primary user has stood in the way. */
export interface Aim {
  damage: number;
  readonly penalty: Float64Array | undefined;
}

/** A primary user costs `penalty × base^(load - damage)`, so the most loaded one all but decides, as in G-MTMI. */
export class DamagePrices implements RoutePrices {
  hop = HOP;
  readonly carriedHop = 0;
  radio = 0;
  patience = PATIENCE << PATIENCE_DOUBLINGS;
  airtimeWindow: number;
  readonly channel: Float64Array;
  private logBase = Math.log(3);
  private slope = 0;
  private load: Int32Array = new Int32Array();
  private aim: Aim = { damage: 0, penalty: undefined };

  constructor(
    private readonly instance: JointInstance,
    private readonly aimOf: (forest: SessionForest) => Aim,
  ) {
    this.channel = new Float64Array(instance.slots);
    this.radio = RADIO;
    this.airtimeWindow = instance.graph.limits.interferenceHops + 1;
  }

  /** Other prices for each round, so that the search does not repeat itself. */
  draw(random: Random): void {
    const { interferenceHops } = this.instance.graph.limits;
    this.logBase = Math.log(LEAST_BASE + (GREATEST_BASE - LEAST_BASE) * random());
    this.hop = HOP * (T.hopR ?? 10) ** random();
    this.radio = RADIO * random() ** 2;
    this.patience = Math.floor(PATIENCE * 2 ** (PATIENCE_DOUBLINGS * random() ** 2));
    this.airtimeWindow = interferenceHops + Math.floor(random() * (interferenceHops + 1));
    for (let slot = 0; slot < this.channel.length; slot++) this.channel[slot] = this.hop * random();
  }

  select(forest: SessionForest): void {
    this.load = forest.load;
    this.aim = this.aimOf(forest);
    this.slope = this.logBase * Math.min(1, PRICE_SCALE / this.aim.damage);
  }

  priceOf(user: number, size: number, inside: number): number {
    const { slope, aim } = this;
    const now = slope * (this.load[user] - aim.damage);
    const rise = Math.exp(Math.min(now + slope * (size - inside), REACH)) - Math.exp(Math.min(now, REACH));
    const price = (aim.penalty?.[user] ?? 1) * rise;
    return price < HOP / 2 ? 0 : price;
  }
}
