import type { TreeLink } from "../../planner/model.js";

export type Reason = "join" | "report" | "offline" | "refusal" | "retry" | "declaration" | "learning" | "scenario";

/** A limit has changed at a node. If it is `eased`, more may fit; if not, what ran may no longer fit. */
export interface LimitChange {
  readonly node: string;
  readonly limit: "radios" | "airtime" | "minDelivery";
  readonly eased: boolean;
}

/** What has changed in the graph. Links count in both directions. */
export interface Delta {
  readonly lost: readonly TreeLink[];
  readonly gained: readonly TreeLink[];
  /** Nodes that a dormant primary user has come to cover, or covers with another weight. */
  readonly covered: readonly string[];
  /** Nodes that a dormant primary user no longer covers as it did. */
  readonly uncovered: readonly string[];
  readonly limits: readonly LimitChange[];
  readonly reasons: readonly Reason[];
}

/** A delta that is still being gathered. */
export type OpenDelta = { readonly [Key in keyof Delta]: Delta[Key][number][] };

export function openDelta(...reasons: Reason[]): OpenDelta {
  return { lost: [], gained: [], covered: [], uncovered: [], limits: [], reasons };
}

export const NO_CHANGE: Delta = openDelta();

export function isEmpty({ lost, gained, covered, uncovered, limits }: Delta): boolean {
  return lost.length + gained.length + covered.length + uncovered.length + limits.length === 0;
}

/** A link that came and went stays in both lists, since the worker may have seen the graph in between. */
export function mergeInto(sum: OpenDelta, delta: Delta): OpenDelta {
  if (isEmpty(delta)) return sum;
  for (const link of delta.lost) sum.lost.push(link);
  for (const link of delta.gained) sum.gained.push(link);
  for (const node of delta.covered) sum.covered.push(node);
  for (const node of delta.uncovered) sum.uncovered.push(node);
  for (const change of delta.limits) sum.limits.push(change);
  for (const reason of delta.reasons) if (!sum.reasons.includes(reason)) sum.reasons.push(reason);
  return sum;
}
