import type { JournalEvent } from "./views.js";

/**
 * Whether receivers were cut off, and every receiver of the session is served afterwards. The journal and the console
 * call such a change "repaired", and any other "replanned".
 */
export function isRepaired({ absorbed, unreachable, unserved }: Extract<JournalEvent, { kind: "repair" }>): boolean {
  return !absorbed && unreachable.length + unserved.length === 0;
}
