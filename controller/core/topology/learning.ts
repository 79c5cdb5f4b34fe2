import type { Context, LearnedUser } from "../events.js";
import { sameList } from "../membership/compare.js";
import type { ReadonlyFootprints } from "./footprints.js";
import { type Footprint, type SensedNode, sensesFree } from "./sensed-node.js";
import { Shrinking } from "./shrinking.js";
import { evidenceFor, type Kept, overAny, type Sighting, unexplained } from "./sightings.js";

/** Losses that never pause are judged after this many windows. */
const LONGEST_WINDOWS = 4;
/** A learned primary user has returned when at least this share of the radios that could sense it did. */
const RETURN_SHARE = 0.8;

interface Loss {
  readonly node: SensedNode;
  readonly channel: number;
  readonly at: number;
}

/** A learned primary user's new footprint or count of sightings. Undefined if it is forgotten. */
export interface Lesson {
  readonly id: string;
  readonly user: LearnedUser | undefined;
}

type Shape = Pick<LearnedUser, "channels" | "covers">;

function unionOf(a: Shape | undefined, b: Shape): Shape {
  return {
    channels: [...new Set([...(a?.channels ?? []), ...b.channels])].sort((x, y) => x - y),
    covers: [...new Set([...(a?.covers ?? []), ...b.covers])].sort(),
  };
}

/** Remembers the footprints of primary users that nobody declared, so that trees are planned against their return. */
export class Learning {
  private readonly known = new Map<string, LearnedUser>();
  readonly users: ReadonlyMap<string, LearnedUser> = this.known;
  private readonly shrinking = new Shrinking();
  /** Not yet judged, oldest first. */
  private losses: Loss[] = [];
  /** Those of the call in hand. */
  private readonly lessons: Lesson[] = [];
  private lastNumber = 0;

  constructor(
    private readonly context: Context,
    private readonly nodes: ReadonlyMap<string, SensedNode>,
    private readonly footprints: ReadonlyFootprints,
  ) {}

  recover(users: readonly LearnedUser[]): Lesson[] {
    for (const user of users) this.known.set(user.id, user);
    return users.map((user) => ({ id: user.id, user }));
  }

  lost(node: SensedNode, channel: number): void {
    this.losses.push({ node, channel, at: this.context.now });
  }

  /** Call before the node takes its new channels. */
  regained(node: SensedNode, channel: number): Lesson[] {
    // The primary user is leaving, so this is the last moment at which its whole footprint shows. Losses that are
    // nearer to this moment than to its arrival belong to another one, whose reports may still be coming.
    const loss = this.losses.find((loss) => loss.node === node && loss.channel === channel);
    if (loss) this.judge((loss.at + this.context.now) / 2);
    return this.lessons.splice(0);
  }

  tick(): Lesson[] {
    const { now, settings } = this.context;
    const { losses } = this;
    if (losses.length > 0 && now - losses[losses.length - 1].at >= settings.sightingMs) this.judge(now);
    else if (losses.length > 0 && now - losses[0].at >= LONGEST_WINDOWS * settings.sightingMs) {
      this.judge(now - settings.sightingMs);
    }
    for (const { id, seenAt } of this.known.values()) if (now - seenAt >= settings.forgetLearnedMs) this.delete(id);
    this.keepAtMost(settings.maxLearned);
    return this.lessons.splice(0);
  }

  forget(id: string): Lesson[] {
    this.delete(id);
    return this.lessons.splice(0);
  }

  private keepAtMost(count: number): void {
    const { known } = this;
    while (known.size > count) this.delete([...known.values()].reduce((a, b) => (b.seenAt < a.seenAt ? b : a)).id);
  }

  private judge(upTo: number): void {
    const { settings } = this.context;
    const due = this.losses.filter(({ at }) => at <= upTo);
    this.losses = this.losses.slice(due.length);
    if (settings.maxLearned === 0 || due.length === 0) return;
    const losers = new Map<number, Set<SensedNode>>();
    for (const { node, channel } of due) losers.set(channel, (losers.get(channel) ?? new Set<SensedNode>()).add(node));
    const since = due[0].at - settings.sightingMs;
    const kept: Kept = (node, channel) =>
      sensesFree(node, channel) && !((node.regainedAt.get(channel) ?? Number.NaN) >= due[0].at);
    for (const sighting of unexplained(losers, this.nodes, this.footprints, kept)) this.remember(sighting, since, kept);
  }

  /** How much of a sighting a learned primary user accounts for, if that one seems to be back. */
  private overlap(footprint: Footprint, sighting: Sighting, since: number): number {
    const { lost, kept } = evidenceFor(footprint, since);
    if (lost < RETURN_SHARE * (lost + kept)) return 0;
    return [...footprint.nodes].filter((node) => sighting.nodes.has(node)).length / sighting.nodes.size;
  }

  private remember(sighting: Sighting, since: number, kept: Kept): void {
    const candidates = overAny(this.footprints, sighting.nodes).filter(
      ({ id, user }) => this.known.has(id) && user.channels.some((channel) => sighting.channels.includes(channel)),
    );
    const returned = candidates
      .map((footprint) => ({ footprint, overlap: this.overlap(footprint, sighting, since) }))
      .filter(({ overlap }) => overlap > 0)
      .sort((a, b) => b.overlap - a.overlap || a.footprint.nodes.size - b.footprint.nodes.size);
    const [best] = returned;
    const seen = [...sighting.nodes];
    if (best && best.overlap < 1 && seen.every((node) => returned.some(({ footprint }) => footprint.nodes.has(node)))) {
      // Several that are known came back side by side. Merging them would make one that does not exist.
      for (const { footprint } of returned) this.confirm(footprint.id, { channels: [], covers: [] });
      return;
    }
    const isSame = best && (best.overlap >= 0.5 || [...best.footprint.nodes].every((node) => sighting.nodes.has(node)));
    const id = isSame ? best.footprint.id : this.nextId();
    this.confirm(id, { channels: sighting.channels, covers: seen.map((node) => node.id) });
    for (const footprint of candidates) {
      const user = this.known.get(footprint.id);
      const smaller = user && this.shrinking.weigh(footprint, user.sightings, { ...sighting, id }, kept);
      if (!smaller) continue;
      // What is left of a larger one is the one that has been seen in its place, which is known already.
      if (footprint.id === id) this.store({ ...user, ...unionOf(undefined, smaller) });
      else this.delete(footprint.id);
    }
  }

  private confirm(id: string, seen: Shape): void {
    const { now, settings } = this.context;
    const old = this.known.get(id);
    if (!old) this.keepAtMost(settings.maxLearned - 1);
    this.store({ id, ...unionOf(old, seen), sightings: (old?.sightings ?? 0) + 1, seenAt: now });
  }

  private store(user: LearnedUser): void {
    const { emit, tell } = this.context;
    const { id, channels, covers, sightings } = user;
    const old = this.known.get(id);
    this.known.set(id, user);
    emit({ type: "store-learned", id, user });
    emit({ type: "primary-users-changed", ids: [id] });
    this.lessons.push({ id, user });
    if (old && sameList(old.covers, covers) && sameList(old.channels, channels)) return;
    tell({ kind: "learned", primaryUser: id, channels, nodes: covers, sightings });
  }

  private delete(id: string): void {
    if (!this.known.delete(id)) return;
    this.context.emit({ type: "store-learned", id, user: undefined });
    this.context.emit({ type: "primary-users-changed", ids: [id] });
    this.lessons.push({ id, user: undefined });
  }

  private nextId(): string {
    let id: string;
    do id = `learned-${++this.lastNumber}`;
    while (this.footprints.get(id) || this.known.has(id));
    return id;
  }
}
