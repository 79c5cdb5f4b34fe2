export interface Neighbor {
  readonly id: string;
  /** Present when the link allows only these channels. */
  readonly channels?: readonly number[];
}

/** `in` comes from a parent, `out` goes to a child. */
export type Direction = "in" | "out";
