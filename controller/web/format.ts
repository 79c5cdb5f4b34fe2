import type { Cause, JournalEntry, LinkView, NodeView } from "../../shared/api/views.js";
import type { Protection } from "../../shared/scenario/scenario.js";
import { counted, printable } from "../../shared/text/printable.js";
import { nameOf } from "./nodes/names.js";

type Repair = Extract<JournalEntry, { kind: "repair" }>;

/** Puts `n2` before `n10`. */
export const naturalOrder: (a: string, b: string) => number = new Intl.Collator("en", { numeric: true }).compare;

/** Cuts the middle out of a long id, since addresses and serial numbers differ at their end. */
export function shortened(id: string, length = 18): string {
  const characters = [...printable(id)];
  if (characters.length <= length) return characters.join("");
  const tail = Math.floor(length / 2);
  return `${characters.slice(0, length - tail - 1).join("")}…${characters.slice(-tail).join("")}`;
}

export function channelsText(channels: readonly number[]): string {
  return `${channels.length === 1 ? "channel" : "channels"} ${channels.join(", ")}`;
}

function causesText(causes: readonly Cause[], nodes: ReadonlyMap<string, NodeView>): string {
  const named = causes.slice(0, 3).map(({ kind, id }) => {
    const lead = { "primary-user": "", node: "Loss of ", refusal: "Refusal by ", link: "Lost link at " }[kind];
    return lead + shortened(kind === "primary-user" ? id : nameOf(nodes, id), 28);
  });
  return (named.join(", ") || "A change") + (causes.length > 3 ? ` and ${causes.length - 3} more` : "");
}

export const PROTECTION_TEXTS: Readonly<Record<Protection, string>> = {
  "primary-users": "any one primary user",
  all: "any one primary user or node",
};

/** What the cause of a repair did to the stream. */
export function hitText({ causes, cutOff, absorbed }: Repair, nodes: ReadonlyMap<string, NodeView>): string {
  const cause = causesText(causes, nodes);
  return absorbed ? `${cause} absorbed: no receiver cut off` : `${cause} cut off ${counted(cutOff.length, "receiver")}`;
}

/** A better plan for sessions that compete may leave one of them no better off, so its tree is not called better. */
export function newTreeText(entry: Extract<JournalEntry, { algorithm: string }>, isProtected: boolean): string {
  const noun = isProtected ? "plan" : "tree";
  if (entry.drained?.length) return "Moved for a drain";
  if (entry.kind === "plan" && entry.added.length + entry.removed.length === 0)
    return "Planned, with no link to install";
  if (entry.kind === "plan") return isProtected ? "Links installed" : "Tree installed";
  const gain =
    entry.immunityAfter - entry.immunityBefore ||
    entry.totalLoadBefore - entry.totalLoadAfter ||
    (isProtected ? entry.removed.length - entry.added.length : 0);
  return gain > 0 ? `Better ${noun} from ${entry.algorithm}` : `Moved for a better plan from ${entry.algorithm}`;
}

export function durationText(ms: number): string {
  if (ms < 1000) return `${ms < 10 ? Number(ms.toFixed(1)) : Math.round(ms)} ms`;
  if (ms < 90_000) return `${Number((ms / 1000).toFixed(ms < 10_000 ? 1 : 0))} s`;
  if (ms < 5_400_000) return `${Math.round(ms / 60_000)} min`;
  return ms < 172_800_000 ? `${Math.round(ms / 3_600_000)} h` : `${Math.round(ms / 86_400_000)} days`;
}

/** To a tenth of a percent. Only the whole reads 100%, and only nothing 0%. */
export function percentText(share: number): string {
  const percent = Number((100 * share).toFixed(1));
  if (percent === 100 && share < 1) return ">99.9%";
  return percent === 0 && share > 0 ? "<0.1%" : `${percent}%`;
}

const FIGURE = new Intl.NumberFormat("en", {
  maximumFractionDigits: 2,
  maximumSignificantDigits: 2,
  roundingPriority: "morePrecision",
});

/** To two decimals, or to two digits where that says more. */
export function figureText(value: number): string {
  return FIGURE.format(value);
}

export function rateText(kbps: number): string {
  return `${figureText(kbps)}\u00a0kbit/s`;
}

const CLOCK = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });
const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });

export function isToday(time: string): boolean {
  return new Date(time).toDateString() === new Date().toDateString();
}

/** Local time, with the day unless that is today. */
export function timeText(time: string): string {
  const date = new Date(time);
  return (isToday(time) ? "" : `${DAY.format(date)} `) + CLOCK.format(date);
}

export function linkKey({ from, to, channel }: LinkView): string {
  return JSON.stringify([from, to, channel]);
}
