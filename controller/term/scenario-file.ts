// What a controller takes from its scenario file.
import type { PrimaryUser, Scenario, Session } from "../../shared/scenario/scenario.js";
import type { Site } from "../core/events.js";
import type { Declarations } from "../store/declarations.js";

export interface ScenarioConfig {
  readonly scenario: Scenario | undefined;
  /** The scenario's primary users are only in the air, and have to be learned. */
  readonly hidePrimaryUsers: boolean;
}

export function siteOf({ scenario }: Pick<ScenarioConfig, "scenario">): Site {
  if (!scenario) return { channels: [], nodes: [] };
  const { channels, nodes, radios, interferenceHops, links } = scenario;
  return {
    channels: channels.map(({ id }) => id),
    nodes,
    radios,
    capacities: channels,
    interferenceHops,
    deliveries: links,
  };
}

/** Brings the stored sessions and primary users into line with what has changed in the file. */
export function reconcile(
  { scenario, hidePrimaryUsers }: ScenarioConfig,
  stored: { readonly sessions: Declarations<Session>; readonly primaryUsers: Declarations<PrimaryUser> },
  simulate: boolean,
): void {
  if (!scenario) return;
  stored.sessions.follow(scenario.sessions);
  // In a simulation, `active` is the air's starting state and no declaration.
  const users = scenario.primaryUsers.map((user) => ({ ...user, active: user.active && !simulate }));
  stored.primaryUsers.follow(hidePrimaryUsers ? [] : users);
}
