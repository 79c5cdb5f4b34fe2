/** A route from a node down to the top of the piece that is being joined. */
export interface Label {
  readonly node: number;
  readonly cost: number;
  /** The most hops and loss from the node down to a receiver. Each is 0 unless the session limits it. */
  readonly hops: number;
  readonly loss: number;
  /** The slot that takes the node's last radio, or NONE. */
  readonly lastRadio: number;
  /** Labels are compared only with those of the same kind. */
  readonly kind: number;
  /** The first link of the route, and the rest of it. */
  readonly edge: number;
  readonly below: Label | undefined;
  /** The next label of the same node. */
  readonly other: Label | undefined;
  /** The primary users that it has paid for, once it is settled. */
  paid: number;
  isDominated: boolean;
}

export function passes(route: Label, node: number): boolean {
  for (let at: Label | undefined = route; at; at = at.below) if (at.node === node) return true;
  return false;
}
