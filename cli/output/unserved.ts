import type { Unserved } from "../../controller/planner/model.js";

/** `n6 (radios)` for each. A controller of the first release sends no such list. */
export function unservedNames({ unserved = [] }: { readonly unserved?: readonly Unserved[] }): string[] {
  return unserved.map(({ id, limit }) => `${id} (${limit})`);
}
