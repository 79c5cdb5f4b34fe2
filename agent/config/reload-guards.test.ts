import { expect, test } from "vitest";
import { checkAgentGuards } from "./reload-guards.js";

const reload = (current, next) => () => checkAgentGuards({ channel: [], ...current }, { channel: [], ...next });

test.each([
  [{ nats: "tls://a" }, {}, "TLS to the broker"],
  [{ nats: "nats://a, TLS://b" }, { nats: "nats://a" }, "TLS to the broker"],
  [{ nats: "tls://a", natsCa: "ca.pem" }, { nats: "tls://a" }, "--nats-ca"],
  [{ natsCa: "ca.pem", natsCert: "a.pem" }, { natsCa: "ca.pem" }, "--nats-cert"],
  [{ natsCredentials: "a.nk" }, {}, "the credentials"],
  [{ nats: "me:pw@a" }, { nats: "a" }, "the credentials"],
  [{ channel: [21] }, {}, "the --channel limit"],
  [{ radios: 2 }, {}, "--radios"],
  [{ holdOff: 1800 }, {}, "--hold-off"],
  [{ radio: "sweep", floor: 0 }, { radio: "sweep" }, "--floor"],
  [{ radio: "exec", staleAfter: 5 }, { radio: "exec" }, "--stale-after"],
])("an agent's reload from %j to %j is refused", (current, next, guard) => {
  expect(reload(current, next)).toThrow(new RegExp(`remove ${guard}.*restart`));
});

test.each([
  [{}, { nats: "tls://me:pw@a", channel: [21] }],
  [{ nats: "tls://me:pw@a" }, { nats: "b", natsCa: "ca.pem", natsCredentials: "a.nk" }],
  [{ channel: [21] }, { channel: [22, 23] }],
])("an agent's reload from %j to %j adds or changes guards, and passes", (current, next) => {
  expect(reload(current, next)).not.toThrow();
});
