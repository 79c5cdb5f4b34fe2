import { expect, test } from "vitest";
import { ForwardingTable } from "./forwarding-table.js";
import { decodePacket, headerOf, tagOf } from "./packet.js";
import { Peer } from "./peer.js";

const payload = Buffer.from("hello");
const content = { kind: "data", stream: 7, seq: 0, payload };
const hop = (port, channel = 1) => ({ node: `n${port}`, channel, address: `127.0.0.1:${port}` });
const from = (port) => ({ address: "127.0.0.1", port });
const route = (upstream, downstream, more = {}) => ({
  session: "main",
  upstream,
  downstream,
  source: false,
  receiver: true,
  ...more,
});

function packet({ channel = 1, network = "net", session = "main", ...rest } = {}) {
  return Buffer.concat([headerOf({ ...content, tag: tagOf(network, session), ...rest }, channel), payload]);
}

function node(...routes) {
  const state = { sent: [], delivered: [], leased: true, peers: 0, lossy: [] };
  const table = new ForwardingTable({
    network: "net",
    peerAt: (host, port) => {
      state.peers++;
      return new Peer(host, port, 4, () => {});
    },
    mayTransmit: () => state.leased,
    losesPacketTo: (node) => state.lossy.includes(node),
    transmit: (parts, to) => state.sent.push({ port: to.port, bytes: Buffer.concat(parts) }),
    deliver: (session, { payload }) => state.delivered.push(`${session} ${payload}`),
  });
  table.run(routes);
  return Object.assign(state, { table });
}

test("the header is as documented", () => {
  const header = headerOf({ kind: "probe", tag: tagOf("default", "main"), stream: 2 ** 47, seq: 258, payload }, 21);
  expect(header.toString("hex")).toBe(
    "494d 01 01 00000015 90ff12a3678773f9 800000000000 000000000102".replaceAll(" ", ""),
  );
});

test.each(["data", "probe"])("a %s packet that one link loses still goes to the other children", (kind) => {
  const relay = node(route([hop(1)], [hop(2), hop(3)]));
  relay.lossy.push("n1", "n2");
  expect(relay.table.receive(packet({ kind }), from(1))).toBe("taken");
  expect(relay.sent.map(({ port }) => port)).toEqual([3]);
  expect(relay.delivered).toEqual(["main hello"]);
});

test("a packet goes to each child on that link's channel, and to the application at a receiver only", () => {
  const receiver = node(route([hop(1)], [hop(2, 5), hop(3, 6)]));
  expect(receiver.table.receive(packet(), from(1))).toBe("taken");
  expect(receiver.sent).toEqual([
    { port: 2, bytes: packet({ channel: 5 }) },
    { port: 3, bytes: packet({ channel: 6 }) },
  ]);
  expect(receiver.delivered).toEqual(["main hello"]);

  const relay = node(route([hop(1)], [hop(2), { ...hop(3), address: "" }], { receiver: false }));
  relay.table.receive(packet(), from(1));
  expect([relay.sent.length, relay.delivered]).toEqual([1, []]);
});

test.each([
  ["another port", packet(), from(9), "stranger"],
  ["another host", packet(), { address: "127.0.0.2", port: 1 }, "stranger"],
  ["a child", packet(), from(2), "stranger"],
  ["the parent on another channel", packet({ channel: 2 }), from(1), "stranger"],
  ["the parent of another session", packet({ session: "other" }), from(1), "stranger"],
  ["another network", packet({ network: "other" }), from(1), "stranger"],
  ["a later version", packet().fill(2, 2, 3), from(1), "garbage"],
  ["a sender of an unknown kind", packet().fill(2, 3, 4), from(1), "garbage"],
  ["a sender that cut it short", packet().subarray(0, 27), from(1), "garbage"],
])("a packet from %s is dropped, and does not shut out the real one", (_name, bytes, sender, verdict) => {
  const { table, sent, delivered } = node(route([hop(1)], [hop(2)]), route([hop(4)], [], { session: "other" }));
  expect(table.receive(bytes, sender)).toBe(verdict);
  expect([sent, delivered]).toEqual([[], []]);
  expect(table.receive(packet(), from(1))).toBe("taken");
});

test("two parents, or one on two channels, give one copy, also after the routes have gone and come back", () => {
  const routes = [route([hop(1, 1), hop(1, 2), hop(4)], [])];
  const { table, delivered } = node(...routes);
  expect(table.receive(packet({ channel: 2 }), from(1))).toBe("taken");
  expect(table.receive(packet(), from(1))).toBe("duplicate");
  table.run([]);
  expect(table.receive(packet({ seq: 1 }), from(4))).toBe("stranger");
  table.run(routes);
  expect(table.receive(packet(), from(4))).toBe("duplicate");
  expect(table.receive(packet({ stream: 8 }), from(4))).toBe("taken");
  expect(delivered).toHaveLength(2);
});

test("a cycle through the source ends there", () => {
  const { table, sent } = node(route([hop(2)], [hop(2)], { source: true, receiver: false }));
  expect(table.originate("main", content)).toBe(true);
  expect(decodePacket(sent[0].bytes)).toMatchObject(content);
  expect(table.receive(sent[0].bytes, from(2))).toBe("duplicate");
  expect(sent).toHaveLength(1);
});

test("only the source starts a packet, and nothing moves past the lease", () => {
  const state = node(route([hop(1)], [hop(2)]), route([], [hop(2)], { session: "own", source: true }));
  expect(state.table.originate("main", content)).toBe(false);
  expect(state.table.originate("unknown", content)).toBe(false);
  state.leased = false;
  expect(state.table.originate("own", content)).toBe(false);
  expect(state.table.receive(packet(), from(1))).toBe("stranger");
  expect([state.sent, state.delivered]).toEqual([[], []]);
});

test("a neighbour that stays is not looked up again when the routes change", () => {
  const state = node(route([hop(1)], [hop(2)]));
  state.table.run([route([hop(1, 2)], [hop(2), hop(3)])]);
  expect(state.peers).toBe(3);
});
