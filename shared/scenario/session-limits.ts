import type { Channel, Session } from "./scenario.js";

export const SESSION_LIMIT_KEYS = ["rateKbps", "maxHops", "minDelivery", "priority"] as const;
export type SessionLimit = (typeof SESSION_LIMIT_KEYS)[number];
export type SessionLimits = Pick<Session, SessionLimit>;

/** The limits that are set, and nothing else. */
export function sessionLimitsOf(session: SessionLimits): SessionLimits {
  return Object.fromEntries(
    SESSION_LIMIT_KEYS.flatMap((key) => (session[key] === undefined ? [] : [[key, session[key]]])),
  );
}

/** Why no channel can carry the session's rate, if none can. A channel with no capacity carries any rate. */
export function rateFault({ rateKbps = 0 }: SessionLimits, channels: readonly Channel[]): string | undefined {
  const most = Math.max(...channels.map(({ capacityKbps = Number.POSITIVE_INFINITY }) => capacityKbps));
  if (channels.length === 0 || rateKbps <= most) return undefined;
  return `${rateKbps} is more than any channel carries: the highest "capacityKbps" is ${most}. Lower the rate, or raise a capacity`;
}
