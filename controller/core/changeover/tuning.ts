import type { Limits, TreeLink } from "../../planner/model.js";

type Links = readonly TreeLink[];

/** The channels that some links put each node on. Nodes with no limit on their radios are left out. */
export class Tuning {
  private readonly own = new Map<string, number[]>();

  constructor(
    private readonly radios: Limits["radios"],
    private readonly base?: Tuning,
  ) {}

  /** A new one that has these links too, whether or not they fit. This one must not change afterwards. */
  with(trees: Iterable<Links>): Tuning {
    const tuning = new Tuning(this.radios, this);
    for (const links of this.radios.size > 0 ? trees : []) tuning.add(links);
    return tuning;
  }

  channelsAt(node: string): readonly number[] {
    return this.own.get(node) ?? this.base?.channelsAt(node) ?? [];
  }

  /** The nodes that are on more channels than they have radios. */
  crowded(): Set<string> {
    const nodes = this.base?.crowded() ?? new Set<string>();
    for (const [node, channels] of this.own) if (channels.length > (this.radios.get(node) ?? Infinity)) nodes.add(node);
    return nodes;
  }

  /** The nodes that have too few radios left for these links. */
  shortFor(links: Links): string[] {
    return [...this.with([links]).own].flatMap(([node, channels]) =>
      channels.length > (this.radios.get(node) ?? Infinity) ? [node] : [],
    );
  }

  /** Adds the links if all of them fit. */
  tryAdd(links: Links): boolean {
    if (this.shortFor(links).length > 0) return false;
    this.add(links);
    return true;
  }

  private add(links: Links): void {
    for (const { from, to, channel } of links) {
      this.tune(from, channel);
      this.tune(to, channel);
    }
  }

  private tune(node: string, channel: number): void {
    const channels = this.channelsAt(node);
    if (!channels.includes(channel) && this.radios.has(node)) this.own.set(node, [...channels, channel]);
  }
}
