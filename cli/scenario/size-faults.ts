// Size limits that bind only a running network. `check` refuses a scenario that is over them, but `plan` can use it.
import { quoted } from "../../shared/files/problems.js";
import { LIMITS } from "../../shared/limits.js";
import { linksOf } from "../../shared/scenario/geometry.js";
import type { PrimaryUser, Scenario, ScenarioLink } from "../../shared/scenario/scenario.js";
import { some } from "./some.js";

// Sizes in the messages of proto/immucast/v1. Each is a lower bound, so that no scenario is refused wrongly.
/** The tag and the length of a text, a list or a nested message. */
const FIELD_BYTES = 2;
const DOUBLE_BYTES = 9;
/** A route without its session's id: its flag, and one link to a node whose id has one character. */
const ROUTE_BYTES = 11;

const MESSAGE_LIMIT = `the limit of ${LIMITS.messageBytes / 2 ** 20} MiB for a message`;

function grouped(count: number): string {
  return count.toLocaleString("en");
}

function textBytes(text: string): number {
  return FIELD_BYTES + Buffer.byteLength(text);
}

function channelBytes(channels: readonly number[] = []): number {
  return channels.reduce((bytes, channel) => bytes + (channel < 128 ? 1 : 2), 0);
}

function primaryUserBytes({ id, channels, covers }: PrimaryUser): number {
  const footprint = covers?.reduce((bytes, node) => bytes + textBytes(node), 0) ?? FIELD_BYTES + 3 * DOUBLE_BYTES;
  return FIELD_BYTES + textBytes(id) + FIELD_BYTES + channelBytes(channels) + footprint;
}

function sessionFaults({ sessions }: Scenario): string[] {
  if (sessions.length <= LIMITS.sessions) return [];
  return [
    `${grouped(sessions.length)} sessions are more than the limit of ${grouped(LIMITS.sessions)} for a running network. Remove some, or use the scenario only with "plan"`,
  ];
}

/** An agent's report lists its neighbours, and its route in each session. */
function reportFaults({ nodes, sessions }: Scenario, links: readonly ScenarioLink[]): string[] {
  const reports = new Map(nodes.map(({ id }) => [id, { id, idBytes: textBytes(id), neighbors: 0, bytes: 0 }]));
  for (const { from, to, channels, delivery = 1 } of links) {
    const [a, b] = [reports.get(from), reports.get(to)];
    if (!a || !b) continue;
    const bytes = FIELD_BYTES + channelBytes(channels) + (delivery < 1 ? DOUBLE_BYTES : 0);
    a.neighbors++;
    b.neighbors++;
    a.bytes += bytes + b.idBytes;
    b.bytes += bytes + a.idBytes;
  }
  for (const { id, source, receivers } of sessions) {
    const bytes = ROUTE_BYTES + textBytes(id);
    for (const node of [source, ...receivers]) {
      const report = reports.get(node);
      if (report) report.bytes += bytes;
    }
  }

  const faults: string[] = [];
  const crowded = [...reports.values()].filter(({ neighbors }) => neighbors > LIMITS.neighbors);
  if (crowded.length > 0) {
    faults.push(
      `${some(crowded, "node")} cannot come online with more than the limit of ${grouped(LIMITS.neighbors)} neighbours: ${quoted(crowded[0].id)} has ${grouped(crowded[0].neighbors)}. Remove links, or shorten "linkRange"`,
    );
  }
  const large = [...reports.values()].filter(({ bytes }) => bytes > LIMITS.messageBytes);
  if (large.length > 0) {
    faults.push(
      `in a running network, the neighbours and sessions of ${some(large, "node")} would not fit ${MESSAGE_LIMIT}. Give nodes fewer of them, or use shorter ids`,
    );
  }
  return faults;
}

/** A simulation sends all the active primary users to the radios in one message. */
function airFaults({ primaryUsers }: Scenario): string[] {
  const large = primaryUsers.filter((user) => primaryUserBytes(user) > LIMITS.messageBytes);
  if (large.length > 0) {
    return [
      `a simulation cannot switch on ${some(large, "primary user")}, whose "covers" would not fit ${MESSAGE_LIMIT}. Give a position and a "range" instead`,
    ];
  }
  const active = primaryUsers.filter((user) => user.active);
  if (active.reduce((bytes, user) => bytes + primaryUserBytes(user), 0) <= LIMITS.messageBytes) return [];
  return [
    `in a simulation, the ${grouped(active.length)} primary users that start active would not fit ${MESSAGE_LIMIT}. Make fewer of them active`,
  ];
}

/** Sentences with no capital or full stop. */
export function sizeFaults(scenario: Scenario, links: readonly ScenarioLink[] = linksOf(scenario)): string[] {
  return [...sessionFaults(scenario), ...reportFaults(scenario, links), ...airFaults(scenario)];
}
