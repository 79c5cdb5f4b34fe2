/** Something that an import left out. */
export interface Loss {
  /** A plural noun phrase, such as "offline nodes". */
  readonly reason: string;
  readonly count: number;
  /** What the network has fewer of. Absent if the network is none the smaller, as for a link that is listed twice. */
  readonly of?: "nodes" | "links";
  /** The flag that would keep them. */
  readonly flag?: string;
}

interface Imported {
  readonly nodes: readonly unknown[];
  readonly links?: readonly unknown[];
  readonly losses: readonly Loss[];
}

/** Adds to the count of the same reason, if there is one. */
export function withLoss(losses: readonly Loss[], loss: Loss): readonly Loss[] {
  if (!losses.some(({ reason }) => reason === loss.reason)) return [...losses, loss];
  return losses.map((old) => (old.reason === loss.reason ? { ...loss, count: old.count + loss.count } : old));
}

function describe(losses: readonly Loss[]): string {
  return losses
    .toSorted((a, b) => b.count - a.count)
    .map(
      ({ reason, count, flag }) =>
        `${reason[0].toUpperCase()}${reason.slice(1)}: ${count}${flag ? `, which ${flag} keeps` : ""}`,
    )
    .join(". ");
}

/** A sentence each for nodes and for links, if more were dropped than kept: why, and which flag keeps them. */
export function heavyLosses(topology: Imported): string[] {
  return (["nodes", "links"] as const).flatMap((kind) => {
    const losses = topology.losses.filter(({ of }) => of === kind);
    const lost = losses.reduce((sum, { count }) => sum + count, 0);
    const kept = topology[kind]?.length ?? 0;
    return lost > kept ? [`Dropped ${lost} of ${lost + kept} ${kind}. ${describe(losses)}`] : [];
  });
}

/** For a network that turned out too small: the heavy losses, or else any that a flag would undo. */
export function adviceOn(topology: Imported): string[] {
  const heavy = heavyLosses(topology);
  const curable = topology.losses.filter(({ flag }) => flag !== undefined);
  return heavy.length > 0 || curable.length === 0 ? heavy : [`Some of the file was dropped. ${describe(curable)}`];
}
