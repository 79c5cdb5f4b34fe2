import { asNumber } from "../../shared/files/scalars.js";

/** A share of the packets above 0, if the value is one. */
export function shareOf(value: unknown): number | undefined {
  const share = asNumber(value);
  return typeof share === "number" && share > 0 && share <= 1 ? share : undefined;
}

/** A link's delivery holds for both directions, so it is that of the worse one. */
export function worseOf(...shares: (number | undefined)[]): number | undefined {
  const known = shares.filter((share) => share !== undefined);
  return known.length > 0 ? Math.min(...known) : undefined;
}

/** The delivery that a routing protocol's cost stands for. Undefined for a metric that is not made from loss alone. */
export function deliveryOfCost(metric: unknown, value: unknown): number | undefined {
  const cost = asNumber(value);
  if (typeof metric !== "string" || typeof cost !== "number" || !Number.isFinite(cost) || cost < 1) return undefined;
  // ETX is 1 / (forward × reverse), and the two are taken to be equal. batadv-vis gives TQ as 1 / quality.
  if (/^etx(_|$)/i.test(metric.trim())) return 1 / Math.sqrt(cost);
  return /^tq$/i.test(metric.trim()) ? 1 / cost : undefined;
}
