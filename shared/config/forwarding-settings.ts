import { isInterface, parseApplicationPort } from "./application-port.js";
import { isHost, isWildcard, parseEndpoint } from "./endpoint.js";
import { LINK_CHECKS } from "./link-check-settings.js";
import { choice, integer, list, optional, text, textSchema, unset, type ValuesOf } from "./setting.js";

// The values stay text, since `up` hands them to its agent processes as variables.
const hostSchema = textSchema.refine(isHost, "must be an IP address or a host name, with no port");

const advertiseSchema = textSchema.refine((given) => {
  const host = parseEndpoint(given)?.host;
  return host !== undefined && !isWildcard(host);
}, "must be HOST or HOST:PORT, as neighbours reach this node");

const applicationSchema = textSchema.refine(
  (given) => parseApplicationPort(given) !== undefined,
  "must be SESSION[@NODE]=[HOST:]PORT, such as main=5000 or main@roof=6000. Only a multicast group may name an interface, as in main=239.1.1.1:5000@eth0",
);

export const FORWARDING = {
  forwarding: choice(
    "STATE",
    "whether agents forward packets; turn it off if the radio carries the traffic itself",
    ["on", "off"],
    "on",
  ),
  packetHost: {
    ...text("HOST", "the address on which to receive packets from other agents; 0.0.0.0 or :: for all", "127.0.0.1"),
    schema: hostSchema,
  },
  packetPort: integer(
    "N",
    "the UDP port on which to receive packets from other agents; 0 picks a free one",
    0,
    0,
    65535,
  ),
  advertise: optional(
    "HOST[:PORT]",
    "the address to which neighbours send packets (default: --packet-host, or for 0.0.0.0 the address used to reach the broker)",
    advertiseSchema,
  ),
  ...LINK_CHECKS,
  ingress: list(
    "SESSION[@NODE]=[HOST:]PORT",
    "the UDP port or multicast group from which the source reads the session's datagrams; repeatable",
    applicationSchema,
  ),
  egress: list(
    "SESSION[@NODE]=[HOST:]PORT",
    "the UDP port or multicast group to which a receiver sends the session's datagrams; repeatable",
    applicationSchema,
  ),
  multicastInterface: optional(
    "NAME|ADDRESS",
    "the interface on which to join and send to multicast groups, for applications on other machines",
    textSchema.refine(isInterface, "must be the name or an address of an interface, such as eth0 or 192.168.1.5"),
  ),
  multicastTtl: unset(
    integer(
      "N",
      "the TTL of datagrams sent to a group; 0 keeps them on this machine (default: 1, but 0 for a session's group with no --multicast-interface)",
      1,
      0,
      255,
    ),
  ),
};

export type ForwardingSettings = ValuesOf<typeof FORWARDING>;
