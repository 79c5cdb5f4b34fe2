import type { JointInstance } from "../state/instance.js";
import type { RoutePrices } from "./constrained-route.js";

/** The fewest hops from the source, and then the fewest radios, blind to primary users. */
export function hopPrices({ slots, graph }: JointInstance): RoutePrices {
  return {
    hop: 0.01,
    carriedHop: 1,
    radio: 0.001,
    channel: new Float64Array(slots),
    patience: Number.POSITIVE_INFINITY,
    airtimeWindow: graph.limits.interferenceHops + 1,
    select: () => undefined,
    priceOf: () => 0,
  };
}
