import { quoted } from "../../shared/files/problems.js";
import { counted } from "../../shared/text/printable.js";

/** `3 nodes ("a", "b", "c")` */
export function some(items: readonly { id: string | number }[], noun: string): string {
  const named = items.slice(0, 3).map(({ id }) => quoted(id));
  return `${counted(items.length, noun)} (${named.join(", ")}${items.length > named.length ? ", ..." : ""})`;
}
