import type { Report } from "../../../shared/wire/messages.js";
import type { LiveNetwork } from "../../planner/graph/live-network.js";
import { NO_LIMITS } from "../../planner/model.js";
import type { Site } from "../events.js";
import type { OpenDelta } from "./delta.js";
import type { SensedNode } from "./sensed-node.js";

/** What a node's agent says of its own limits. */
interface Stated {
  readonly radios: number | undefined;
  /** By neighbour. */
  readonly deliveries: ReadonlyMap<string, number>;
}

/** Keeps the network's limits in step with the scenario and with the reports, which win over it. */
export class NodeLimits {
  private defaultRadios: number | undefined;
  private sitedRadios = new Map<string, number>();
  /** By each end, and then by the other. */
  private sitedDeliveries = new Map<string, Map<string, number>>();
  private readonly stated = new Map<string, Stated>();

  constructor(
    private readonly nodes: ReadonlyMap<string, SensedNode>,
    private readonly network: LiveNetwork,
  ) {}

  /** Every node must be updated after it. */
  setSite(site: Site, delta: OpenDelta): void {
    this.defaultRadios = site.radios;
    this.sitedRadios = new Map();
    for (const { id, radios } of site.nodes) if (radios !== undefined) this.sitedRadios.set(id, radios);
    const deliveries = new Map<string, Map<string, number>>();
    for (const { from, to, delivery = 1 } of site.deliveries ?? []) {
      if (delivery === 1) continue;
      deliveries.set(from, (deliveries.get(from) ?? new Map<string, number>()).set(to, delivery));
      deliveries.set(to, (deliveries.get(to) ?? new Map<string, number>()).set(from, delivery));
    }
    this.sitedDeliveries = deliveries;
    this.setAirtime(site, delta);
  }

  /** Its node must be updated after it. */
  take({ node, radios, neighbors }: Report): void {
    const deliveries = new Map<string, number>();
    for (const { id, delivery } of neighbors) if (delivery !== undefined) deliveries.set(id, delivery);
    if (radios === undefined && deliveries.size === 0) this.stated.delete(node);
    else this.stated.set(node, { radios, deliveries });
  }

  /** Call once it is gone from the nodes. */
  forget(node: SensedNode, delta: OpenDelta): void {
    this.stated.delete(node.id);
    for (const other of [...(this.network.limits.neighbors.get(node.id)?.keys() ?? [])])
      this.updatePair(node, other, delta);
  }

  /** Brings one node's radios and neighbours up to date. True if its radios have changed. */
  update(node: SensedNode, delta: OpenDelta): boolean {
    const { id } = node;
    const { radios, neighbors, capacityKbps } = this.network.limits;
    const known = neighbors.get(id);
    if (known || capacityKbps.size > 0 || this.stated.size > 0 || this.sitedDeliveries.has(id)) {
      for (const other of new Set([...node.neighbors.keys(), ...(known?.keys() ?? [])])) {
        this.updatePair(node, other, delta);
      }
    }
    const [before, after] = [
      radios.get(id),
      this.stated.get(id)?.radios ?? this.sitedRadios.get(id) ?? this.defaultRadios,
    ];
    if (before === after) return false;
    this.network.setRadios(id, after);
    delta.limits.push({ node: id, limit: "radios", eased: (after ?? Infinity) > (before ?? Infinity) });
    return true;
  }

  private setAirtime({ capacities = [], interferenceHops = NO_LIMITS.interferenceHops }: Site, delta: OpenDelta): void {
    const before = this.network.limits;
    const capacityKbps = new Map<number, number>();
    for (const { id, capacityKbps: kbps } of capacities) if (kbps !== undefined) capacityKbps.set(id, kbps);
    const easings = new Set<boolean>();
    if (interferenceHops !== before.interferenceHops) easings.add(interferenceHops < before.interferenceHops);
    for (const channel of [...capacityKbps.keys(), ...before.capacityKbps.keys()]) {
      const [was, is] = [before.capacityKbps.get(channel) ?? Infinity, capacityKbps.get(channel) ?? Infinity];
      if (was !== is) easings.add(is > was);
    }
    if (easings.size > 0) this.network.setAirtime({ capacityKbps, interferenceHops });
    for (const eased of easings)
      for (const node of this.nodes.keys()) delta.limits.push({ node, limit: "airtime", eased });
  }

  /** Where no channel has a capacity, only the links that lose packets are kept, since no others are asked for. */
  private updatePair(node: SensedNode, other: string, delta: OpenDelta): void {
    const { neighbors, capacityKbps } = this.network.limits;
    const before = neighbors.get(node.id)?.get(other);
    const delivery = this.deliveryBetween(node, this.nodes.get(other));
    const after = delivery === 1 && capacityKbps.size === 0 ? undefined : delivery;
    if (before === after) return;
    this.network.setNeighbors(node.id, other, after);
    const [was, is] = [before ?? 1, after ?? 1];
    const changesRange = capacityKbps.size > 0 && (before === undefined || after === undefined);
    for (const end of [node.id, other]) {
      if (changesRange) delta.limits.push({ node: end, limit: "airtime", eased: after === undefined });
      if (was !== is && delivery !== undefined) delta.limits.push({ node: end, limit: "minDelivery", eased: is > was });
    }
  }

  /**
   * Undefined unless each one's last report lists the other. They need have no channel in common, and need not be
   * online: a transmission carries as far whether or not the node in between is up.
   */
  private deliveryBetween(a: SensedNode, b: SensedNode | undefined): number | undefined {
    if (a === b || !this.nodes.has(a.id) || !b || !a.neighbors.has(b.id) || !b.neighbors.has(a.id)) return undefined;
    const [byA, byB] = [this.stated.get(a.id)?.deliveries.get(b.id), this.stated.get(b.id)?.deliveries.get(a.id)];
    if (byA === undefined && byB === undefined) return this.sitedDeliveries.get(a.id)?.get(b.id) ?? 1;
    return Math.min(byA ?? 1, byB ?? 1);
  }
}
