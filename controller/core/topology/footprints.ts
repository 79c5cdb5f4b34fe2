import { isWithin } from "../../../shared/scenario/geometry.js";
import type { PrimaryUser } from "../../../shared/scenario/scenario.js";
import type { LiveNetwork } from "../../planner/graph/live-network.js";
import { sameList } from "../membership/compare.js";
import type { OpenDelta } from "./delta.js";
import { RangeIndex } from "./range-index.js";
import type { Footprint, SensedNode } from "./sensed-node.js";

/** Above the rank of any declared primary user. */
const FIRST_LEARNED_RANK = 2 ** 48;
const NONE: ReadonlySet<never> = new Set();

interface OwnFootprint extends Footprint {
  user: PrimaryUser;
  readonly nodes: Set<SensedNode>;
}

function differInWeightAlone(a: PrimaryUser, b: PrimaryUser): boolean {
  return JSON.stringify({ ...a, weight: 0 }) === JSON.stringify({ ...b, weight: 0 });
}

export type ReadonlyFootprints = Pick<Footprints, "get" | "over">;

/** Knows which primary users cover which nodes, and keeps the dormant ones in the planner's network. */
export class Footprints {
  private readonly byId = new Map<string, OwnFootprint>();
  private readonly byNode = new Map<SensedNode, Set<OwnFootprint>>();
  /** Those that are given by a centre and a range. */
  private readonly discs = new RangeIndex<OwnFootprint>();
  /** By node id: those that name it in `covers`, whether or not it has reported. */
  private readonly naming = new Map<string, Set<OwnFootprint>>();
  private count = 0;

  constructor(
    private readonly nodes: ReadonlyMap<string, SensedNode>,
    private readonly network: LiveNetwork,
  ) {}

  get(id: string): Footprint | undefined {
    return this.byId.get(id);
  }

  /** In no order. */
  over(node: SensedNode): ReadonlySet<Footprint> {
    return this.byNode.get(node) ?? NONE;
  }

  /** Adds or replaces a primary user, or with undefined deletes it. */
  set(id: string, user: PrimaryUser | undefined, learned: boolean, delta: OpenDelta): void {
    const old = this.byId.get(id);
    if (old && user?.covers && old.learned === learned && differInWeightAlone(old.user, user)) {
      this.reweigh(old, user, delta);
      return;
    }
    const rank = old?.learned === learned ? old.rank : ++this.count + (learned ? FIRST_LEARNED_RANK : 0);
    const next = user && { id, rank, user, learned, nodes: new Set<SensedNode>() };
    const before = new Set(old?.user.active ? [] : old?.nodes);
    if (old) this.remove(old);
    if (next) this.add(next);
    const after: ReadonlySet<SensedNode> = next && !next.user.active ? next.nodes : NONE;
    const sameChannels = old && next && sameList(old.user.channels, next.user.channels);
    for (const node of before) if (!(sameChannels && after.has(node))) delta.uncovered.push(node.id);
    const sameRisk = sameChannels && old.user.weight === next.user.weight;
    for (const node of after) if (!(sameRisk && before.has(node))) delta.covered.push(node.id);
  }

  /** Call when a node is first seen or has moved. Gives the ids of the primary users that gained or lost it. */
  place(node: SensedNode, delta: OpenDelta): string[] {
    const inRange = this.discs.near(node.position).filter(({ user }) => isWithin(node.position, user, user.range ?? 0));
    return this.move(node, new Set([...inRange, ...(this.naming.get(node.id) ?? [])]), delta);
  }

  /** Gives the ids of the primary users that covered it. */
  forget(node: SensedNode, delta: OpenDelta): string[] {
    const ids = this.move(node, NONE, delta);
    this.byNode.delete(node);
    return ids;
  }

  /** The footprint stays the same object, so what has been learned of its shape is kept. */
  private reweigh(footprint: OwnFootprint, user: PrimaryUser, delta: OpenDelta): void {
    const nodes = [...footprint.nodes];
    this.remove(footprint);
    footprint.user = user;
    this.add(footprint);
    for (const { id } of user.active ? [] : nodes) delta.covered.push(id);
  }

  private move(node: SensedNode, under: ReadonlySet<OwnFootprint>, delta: OpenDelta): string[] {
    const left = [...(this.byNode.get(node) ?? [])].filter((footprint) => !under.has(footprint));
    const entered = [...under].filter(({ nodes }) => !nodes.has(node));
    for (const footprint of left) this.setCovered(node, footprint, false);
    for (const footprint of entered) this.setCovered(node, footprint, true);
    if (left.some(({ user }) => !user.active)) delta.uncovered.push(node.id);
    if (entered.some(({ user }) => !user.active)) delta.covered.push(node.id);
    return [...left, ...entered].map(({ id }) => id);
  }

  private add(footprint: OwnFootprint): void {
    const { id, rank, user } = footprint;
    this.byId.set(id, footprint);
    if (!user.active) this.network.setPrimaryUser(id, { id, rank, channels: user.channels, weight: user.weight });
    if (!user.covers) {
      this.discs.add(footprint, user, user.range ?? 0);
      for (const node of this.nodes.values()) {
        if (isWithin(node.position, user, user.range ?? 0)) this.setCovered(node, footprint, true);
      }
    }
    for (const name of user.covers ?? []) {
      this.naming.set(name, (this.naming.get(name) ?? new Set<OwnFootprint>()).add(footprint));
      const node = this.nodes.get(name);
      if (node) this.setCovered(node, footprint, true);
    }
  }

  private remove(footprint: OwnFootprint): void {
    const { id, user } = footprint;
    this.byId.delete(id);
    for (const node of footprint.nodes) this.setCovered(node, footprint, false);
    if (!user.active) this.network.setPrimaryUser(id, undefined);
    if (!user.covers) this.discs.delete(footprint, user, user.range ?? 0);
    for (const name of user.covers ?? []) {
      const others = this.naming.get(name);
      if (others?.delete(footprint) && others.size === 0) this.naming.delete(name);
    }
  }

  private setCovered(node: SensedNode, footprint: OwnFootprint, isCovered: boolean): void {
    const over = this.byNode.get(node) ?? new Set();
    this.byNode.set(node, over);
    over[isCovered ? "add" : "delete"](footprint);
    footprint.nodes[isCovered ? "add" : "delete"](node);
    if (!footprint.user.active) this.network.setCovered(node.id, footprint.id, isCovered);
  }
}
