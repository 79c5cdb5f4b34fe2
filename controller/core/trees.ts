import type { TreeLink } from "../planner/model.js";

export function linkKey({ from, to, channel }: TreeLink): string {
  return `${channel} ${from.length} ${from}${to}`;
}

/** The links of `a` that are not in `b`. */
export function without(a: readonly TreeLink[], b: readonly TreeLink[]): TreeLink[] {
  if (a.length === 0) return [];
  const keys = new Set(b.map(linkKey));
  return a.filter((link) => !keys.has(linkKey(link)));
}

/** The links that the source reaches, each after the link into its `from`, and at most one into each node. */
export function outwardFrom(source: string, links: readonly TreeLink[]): TreeLink[] {
  const leaving = new Map<string, TreeLink[]>();
  for (const link of links) leaving.get(link.from)?.push(link) ?? leaving.set(link.from, [link]);
  const reached = new Set([source]);
  const ordered: TreeLink[] = [];
  for (const node of reached) {
    for (const link of leaving.get(node) ?? []) {
      if (!reached.has(link.to)) ordered.push(link);
      reached.add(link.to);
    }
  }
  return ordered;
}
