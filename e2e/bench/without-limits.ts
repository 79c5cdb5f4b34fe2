import type { Scenario } from "../../shared/scenario/scenario.js";

export function withoutLimits({ radios, ...scenario }: Scenario): Scenario {
  return {
    ...scenario,
    channels: scenario.channels.map(({ capacityKbps, ...channel }) => channel),
    nodes: scenario.nodes.map(({ radios, ...node }) => node),
    links: scenario.links?.map(({ delivery, ...link }) => link),
    sessions: scenario.sessions.map(({ id, source, receivers }) => ({ id, source, receivers })),
  };
}
