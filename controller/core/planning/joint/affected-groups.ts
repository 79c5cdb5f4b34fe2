import type { Delta, LimitChange } from "../../topology/delta.js";
import type { ReadonlyTopology } from "../../topology/topology.js";
import type { PlannedSession } from "../planned-session.js";
import type { TreeIndex } from "../tree-index.js";
import type { Grouping } from "./grouping.js";
import type { PlannedGroup } from "./planned-group.js";

/** What a delta means for the sessions that have limits. */
export interface AffectedGroups {
  /** They have a `minDelivery`, and a link of theirs may have come to deliver less. */
  readonly lossier: ReadonlySet<PlannedSession>;
  /** A better plan may exist. */
  readonly widened: ReadonlySet<PlannedGroup>;
  /** Their trees may need more radios or airtime than there is now. */
  readonly narrowed: ReadonlySet<PlannedGroup>;
}

/** `improvable` are the sessions that the delta's links and primary users give a chance of a better tree. */
export function affectedGroups(
  delta: Delta,
  topology: ReadonlyTopology,
  index: TreeIndex<PlannedSession>,
  grouping: Grouping,
  improvable: readonly PlannedSession[],
): AffectedGroups {
  const nodesWith = (limit: LimitChange["limit"], eased: boolean): Set<string> =>
    new Set(delta.limits.flatMap((change) => (change.limit === limit && change.eased === eased ? [change.node] : [])));
  const reachOf = (nodes: Set<string>): Set<unknown> =>
    new Set([...nodes].flatMap((id) => topology.componentOf(id) ?? []));
  const widened = new Set(improvable.flatMap((session) => grouping.of(session) ?? []));
  const narrowed = new Set<PlannedGroup>();
  const entering = (nodes: Set<string>): PlannedSession[] => [...nodes].flatMap((node) => index.entering(node));
  const lossier = new Set(entering(nodesWith("minDelivery", false)).filter(({ plan }) => plan.spec.minDelivery));
  if (delta.limits.length === 0) return { lossier, widened, narrowed };

  const fewerRadios = nodesWith("radios", false);
  const onFewerRadios = new Set(entering(fewerRadios));
  const [moreRadios, moreDelivery] = [reachOf(nodesWith("radios", true)), reachOf(nodesWith("minDelivery", true))];
  // Interference also crosses links with no free channel, so a change of airtime may reach into any component.
  const [hasMoreAirtime, hasLessAirtime] = [true, false].map((eased) => nodesWith("airtime", eased).size > 0);
  for (const group of grouping.groups) {
    for (const member of group.members) {
      const { source, rateKbps, minDelivery } = member.plan.spec;
      const reach = topology.componentOf(source);
      if (moreRadios.has(reach) || (minDelivery && moreDelivery.has(reach)) || (rateKbps && hasMoreAirtime))
        widened.add(group);
      if (onFewerRadios.has(member) || fewerRadios.has(source) || (rateKbps && hasLessAirtime)) narrowed.add(group);
    }
  }
  return { lossier, widened, narrowed };
}
