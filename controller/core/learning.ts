import type { Context, LearnedUser } from "./events.js";
import type { NodeRecord } from "./node.js";
import { evidenceFor, type Sighting, unexplained } from "./sightings.js";
import type { Footprint, Topology } from "./topology.js";

/** Losses that never pause are judged after this many windows. */
const LONGEST_WINDOWS = 4;
/** A learned primary user has returned when at least this share of the radios that could sense it did. */
const RETURN_SHARE = 0.8;

/** Remembers the footprints of primary users that nobody declared, so that trees are planned against their return. */
export class Learning {
  /** By channel: the nodes that have lost it since `firstLossAt`. */
  private losses = new Map<number, Set<NodeRecord>>();
  private firstLossAt = 0;
  private lastLossAt = 0;
  private lastNumber = 0;

  constructor(
    private readonly context: Context,
    private readonly topology: Topology,
    private readonly onChange: () => void,
  ) {}

  /** Call before the node's record takes its new channels. */
  observe(node: NodeRecord, channels: readonly number[]): void {
    const { now } = this.context;
    // The primary user is leaving, so this is the last moment at which its whole footprint shows.
    if (channels.some((channel) => this.losses.get(channel)?.has(node))) this.judge();
    for (const channel of node.report.channels) {
      if (channels.includes(channel)) continue;
      if (this.losses.size === 0) this.firstLossAt = now;
      this.lastLossAt = now;
      this.losses.set(channel, (this.losses.get(channel) ?? new Set<NodeRecord>()).add(node));
      node.lostAt.set(channel, now);
    }
  }

  tick(): void {
    const { now, settings } = this.context;
    const due = Math.min(
      this.lastLossAt + settings.sightingMs,
      this.firstLossAt + LONGEST_WINDOWS * settings.sightingMs,
    );
    if (this.losses.size > 0 && now >= due) this.judge();
    for (const { id, seenAt } of this.topology.learned.values()) {
      if (now - seenAt >= settings.forgetLearnedMs) this.forget(id);
    }
    this.keepAtMost(settings.maxLearned);
  }

  forget(id: string): void {
    if (!this.topology.learned.delete(id)) return;
    this.context.emit({ type: "store-learned", id, user: undefined });
    this.onChange();
  }

  private keepAtMost(count: number): void {
    const { learned } = this.topology;
    while (learned.size > count) this.forget([...learned.values()].reduce((a, b) => (b.seenAt < a.seenAt ? b : a)).id);
  }

  private judge(): void {
    const { losses, topology } = this;
    const { settings } = this.context;
    this.losses = new Map();
    if (settings.maxLearned === 0) return;
    const declared = topology.footprints.filter(({ learned }) => !learned);
    const since = this.firstLossAt - settings.sightingMs;
    for (const sighting of unexplained(losses, topology.nodes, declared, since)) this.remember(sighting, since);
  }

  /** How much of a sighting a learned primary user accounts for, if that one seems to be back. */
  private overlap(footprint: Footprint, sighting: Sighting, since: number): number {
    if (!footprint.learned || !footprint.user.channels.some((channel) => sighting.channels.includes(channel))) return 0;
    const { lost, kept } = evidenceFor(footprint, since);
    if (lost < RETURN_SHARE * (lost + kept)) return 0;
    return footprint.nodes.filter((node) => sighting.nodes.has(node)).length / sighting.nodes.size;
  }

  private remember(sighting: Sighting, since: number): void {
    const returned = this.topology.footprints
      .map((footprint) => ({ footprint, overlap: this.overlap(footprint, sighting, since) }))
      .filter(({ overlap }) => overlap > 0)
      .sort((a, b) => b.overlap - a.overlap || a.footprint.nodes.length - b.footprint.nodes.length);
    const known = new Set(returned.flatMap(({ footprint }) => footprint.nodes));
    const [best] = returned;
    if (best && best.overlap < 1 && [...sighting.nodes].every((node) => known.has(node))) {
      // Several that are known came back side by side. Merging them would make one that does not exist.
      for (const { footprint } of returned) this.store(footprint, { channels: [], nodes: new Set() });
    } else this.store(best && best.overlap >= 0.5 ? best.footprint : undefined, sighting);
  }

  private store(seenBefore: Footprint | undefined, { channels, nodes }: Sighting): void {
    const old = seenBefore && this.topology.learned.get(seenBefore.user.id);
    const { now, settings, emit, tell } = this.context;
    if (!old) this.keepAtMost(settings.maxLearned - 1);
    const user: LearnedUser = {
      id: old?.id ?? this.nextId(),
      channels: [...new Set([...(old?.channels ?? []), ...channels])].sort((a, b) => a - b),
      covers: [...new Set([...(old?.covers ?? []), ...Array.from(nodes, ({ id }) => id)])].sort(),
      sightings: (old?.sightings ?? 0) + 1,
      seenAt: now,
    };
    this.topology.learned.set(user.id, user);
    emit({ type: "store-learned", id: user.id, user });
    emit({ type: "primary-users-changed" });
    if (old?.covers.length === user.covers.length && old.channels.length === user.channels.length) return;
    tell({
      kind: "learned",
      primaryUser: user.id,
      channels: user.channels,
      nodes: user.covers,
      sightings: user.sightings,
    });
    this.onChange();
  }

  private nextId(): string {
    const { declared, learned } = this.topology;
    let id: string;
    do id = `learned-${++this.lastNumber}`;
    while (declared.has(id) || learned.has(id));
    return id;
  }
}
