import type { Scenario } from "../../shared/scenario/scenario.js";
import { printable } from "../../shared/text/printable.js";

function hasOnly<T extends object>(entry: T, ...keys: (keyof T)[]): boolean {
  for (const key in entry) if (entry[key] !== undefined && !keys.includes(key)) return false;
  return true;
}

/** The scenario as a person would write it: defaults left out, and the short form of whatever has one. */
function shortForm(scenario: Scenario): [string, unknown][] {
  const every = scenario.channels.map(({ id }) => id);
  const isEvery = (ids: readonly number[]): boolean =>
    ids.length === every.length && ids.every((id, i) => id === every[i]);
  const unlessEmpty = <T>(list: readonly T[]): readonly T[] | undefined => (list.length > 0 ? list : undefined);
  return Object.entries({
    version: scenario.version,
    channels: scenario.channels.map((channel) => (hasOnly(channel, "id") ? channel.id : channel)),
    linkRange: scenario.linkRange,
    radios: scenario.radios,
    interferenceHops: scenario.interferenceHops,
    nodes: scenario.nodes.map(({ channels, ...node }) => (isEvery(channels) ? node : { ...node, channels })),
    links: scenario.links?.map((link) => (hasOnly(link, "from", "to") ? [link.from, link.to] : link)),
    primaryUsers: unlessEmpty(scenario.primaryUsers)?.map(({ id, channels, active, ...footprint }) => ({
      id,
      ...(channels.length === 1 ? { channel: channels[0] } : { channels }),
      ...footprint,
      ...(active && { active }),
    })),
    sessions: unlessEmpty(scenario.sessions),
    timeline: unlessEmpty(scenario.timeline),
    activity: scenario.activity,
  } satisfies Record<keyof Scenario, unknown>).filter(([, value]) => value !== undefined);
}

function jsonOf(value: unknown): string {
  return printable(JSON.stringify(value));
}

/** Text is quoted unless every YAML reader, of version 1.1 too, takes it for text. */
function flowOf(value: unknown): string {
  if (typeof value === "string") {
    const plain = /^[a-z][\w.-]*$/i.test(value) && !/^(true|false|null|yes|no|on|off|y|n)$/i.test(value);
    return plain ? value : jsonOf(value);
  }
  if (Array.isArray(value)) return `[${value.map(flowOf).join(", ")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([key, field]) => `${key}: ${flowOf(field)}`).join(", ")}}`;
}

function takesLines(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.some((item) => typeof item === "object");
}

/** A scenario file with one node, link or primary user to a line. It reads back as the same scenario. */
export function formatScenario(scenario: Scenario, format: "yaml" | "json"): string {
  if (format === "yaml") {
    const block = (value: unknown): string =>
      takesLines(value) ? value.map((item) => `\n  - ${flowOf(item)}`).join("") : ` ${flowOf(value)}`;
    return shortForm(scenario)
      .map(([key, value]) => `${key}:${block(value)}\n`)
      .join("");
  }
  const block = (value: unknown): string =>
    takesLines(value) ? `[\n    ${value.map(jsonOf).join(",\n    ")}\n  ]` : jsonOf(value);
  const sections = shortForm(scenario).map(([key, value]) => `  "${key}": ${block(value)}`);
  return `{\n${sections.join(",\n")}\n}\n`;
}
