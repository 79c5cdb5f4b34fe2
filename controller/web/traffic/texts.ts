// Link states, counters and faults, in words.
import type { LinkFaultView, LinkState } from "../../../shared/api/views.js";
import { counted, printable } from "../../../shared/text/printable.js";
import { DROP_CAUSES, type DropCause, type Drops } from "../../../shared/wire/traffic.js";
import { channelsText, figureText, percentText } from "../format.js";
import type { Rate } from "./rates.js";
import { type Counters, isFlowing, type MeasuredLink } from "./use-traffic.js";

export const STATE_TEXTS: Readonly<Record<LinkState, string>> = {
  up: "Link checks cross it, so packets can.",
  checking: "It is tuned, and waits for its first link check to arrive.",
  down: "No link check crosses it, so no packet does.",
  unchecked:
    "Nothing tells whether packets can cross it: an end leaves the traffic to its radio, or runs an agent that checks no links.",
};

export const FAULT_TEXTS: Readonly<Record<LinkFaultView["cause"], string>> = {
  "never-up": "never came up",
  stopped: "stopped",
  "wrong-address": "wrong address",
  "bad-address": "bad address",
  "forwarding-off": "forwarding off",
};

const DROP_TEXTS: Readonly<Record<DropCause, string>> = {
  other: "for another cause",
  malformed: "not from an agent",
  "no-link": "not from a running link",
  "no-tree": "sent in while there was no tree",
  "too-large": "too large",
  "receive-buffer": "at a full receive buffer (raise net.core.rmem_max)",
  "send-queue": "at a full send queue",
  "send-error": "on a send error",
};

const WHOLE = new Intl.NumberFormat("en");
const SHORT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export function countText(count: number): string {
  return WHOLE.format(count);
}

function countOf(count: number, noun: string): string {
  return `${countText(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function scaled(value: number, units: readonly string[]): string {
  const step = Math.min(units.length - 1, Math.max(0, Math.floor(Math.log10(value / 0.9995) / 3)));
  return `${figureText(Number((value / 1000 ** step).toPrecision(3)))}\u00a0${units[step]}`;
}

export function bytesText(bytes: number): string {
  return scaled(bytes, ["B", "kB", "MB", "GB", "TB"]);
}

/** Packets a second, in a few characters. */
export function packetRateText({ packets }: Rate): string {
  return `${SHORT.format(packets < 10 ? Number(packets.toPrecision(2)) : Math.round(packets))}/s`;
}

export function flowText(rate: Rate): string {
  const bits = scaled(8 * rate.bytes, ["bit/s", "kbit/s", "Mbit/s", "Gbit/s"]);
  return `${packetRateText(rate).replace("/", "\u00a0packets/")}, ${bits}`;
}

export function dropTexts(drops: Drops): string[] {
  return DROP_CAUSES.flatMap((cause) => (drops[cause] ? `${countText(drops[cause])} ${DROP_TEXTS[cause]}` : []));
}

export function countersText({ packets, bytes, duplicates, drops }: Counters): string {
  const dropped = dropTexts(drops);
  const counts = `${countOf(packets, "packet")}, ${bytesText(bytes)}, ${countOf(duplicates, "duplicate")}`;
  return dropped.length > 0 ? `${counts}; dropped ${dropped.join(", ")}` : `${counts}, no drops`;
}

export function deliveryText(delivery: number | null): string {
  return delivery === null ? "Not measured yet" : percentText(delivery);
}

export function linkSummary({ state, rate, delivery }: MeasuredLink): string {
  const flow = rate && (rate.packets > 0 ? flowText(rate) : "idle");
  return [state, flow, delivery !== null && `delivery ${percentText(delivery)}`].filter(Boolean).join(", ");
}

/** Faults between the same two nodes, one sentence for each reason. */
export function faultTexts(faults: readonly LinkFaultView[]): string[] {
  return [...new Set(faults.map(({ reason }) => reason))].map((reason) => {
    const channels = faults.flatMap((fault) => (fault.reason === reason ? [fault.channel] : []));
    const where = channels.every((channel) => channel !== null) ? channelsText(channels) : "any channel";
    return `No packets on ${where}: ${printable(reason)}`;
  });
}

export function countIn(links: readonly MeasuredLink[], wanted: LinkState): number {
  return links.filter(({ state }) => state === wanted).length;
}

/** One line on the packets of all of a session's links. */
export function trafficText(links: readonly MeasuredLink[]): string {
  if (links.length === 0) return "No link runs";
  const flowing = links.filter(isFlowing).length;
  const up = countIn(links, "up");
  const others = (["checking", "down"] as const).flatMap((state) =>
    countIn(links, state) > 0 ? `, ${countIn(links, state)} ${state}` : [],
  );
  const whole = counted(links.length, "link");
  if (flowing > 0) return `Packets on ${flowing} of ${whole}${others.join("")}`;
  if (countIn(links, "unchecked") === links.length) return "No packets counted";
  // A rate takes two reports, so a page that has just loaded cannot tell whether the links are idle.
  const idle = links.some(({ rate }) => rate !== undefined) ? ", idle" : "";
  return `${up === links.length ? "" : `${up} of `}${whole} up${others.join("")}${idle}`;
}
