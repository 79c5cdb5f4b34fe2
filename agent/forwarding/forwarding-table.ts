import { parseEndpoint } from "../../shared/config/endpoint.js";
import type { Hop, Route } from "../../shared/wire/messages.js";
import { DuplicateFilter } from "./duplicates.js";
import { decodePacket, headerOf, type Packet, tagOf } from "./packet.js";
import type { Peer } from "./peer.js";

interface Entry {
  readonly route: Route;
  readonly tag: bigint;
}

/** What the agent is asked for each packet. */
export interface Transmitter {
  /** The timer that ends a lease may be late. */
  mayTransmit(): boolean;
  /** Only a simulated radio says yes. */
  losesPacketTo(node: string): boolean;
}

export interface ForwardingTableParts extends Transmitter {
  readonly network: string;
  peerAt(host: string, port: number): Peer;
  transmit(parts: Buffer[], to: Peer): void;
  /** Called at a receiver, once for each packet. */
  deliver(session: string, packet: Packet): void;
}

/** `stranger`: it did not come over a link that runs here, as is usual for a moment after a tree changes. */
export type Verdict = "taken" | "garbage" | "stranger" | "duplicate";

/** Decides which packets a node takes, and where each goes next. */
export class ForwardingTable {
  private routes: readonly Route[] = [];
  private readonly bySession = new Map<string, Entry>();
  private readonly byTag = new Map<bigint, Entry>();
  /** By address, with the number of links to each. A peer, and what it has looked up, lasts while any link uses it. */
  private readonly peers = new Map<string, { readonly peer: Peer | undefined; links: number }>();
  private readonly duplicates = new DuplicateFilter();

  constructor(private readonly parts: ForwardingTableParts) {}

  /**
   * From now on packets cross these links and no others. There is one route for each session. Those that are the same
   * objects as before keep their entries, and at either end of the list cost only a comparison.
   */
  run(routes: readonly Route[]): void {
    const before = this.routes;
    const shorter = Math.min(before.length, routes.length);
    let [head, tail] = [0, 0];
    while (head < shorter && before[head] === routes[head]) head++;
    while (head + tail < shorter && before.at(-1 - tail) === routes.at(-1 - tail)) tail++;
    const changed = routes.slice(head, routes.length - tail);
    for (const route of changed) if (this.bySession.get(route.session)?.route !== route) this.add(route);
    const staying = new Set(changed.map(({ session }) => session));
    for (const { session } of before.slice(head, before.length - tail)) {
      const entry = staying.has(session) ? undefined : this.bySession.get(session);
      if (entry) this.remove(entry);
    }
    this.routes = routes;
  }

  /** Starts a packet down a session's tree. False unless this node is its source, and runs a link of it. */
  originate(session: string, content: Omit<Packet, "tag">): boolean {
    const entry = this.bySession.get(session);
    if (!entry?.route.source || !this.parts.mayTransmit()) return false;
    this.pass(entry, { ...content, tag: entry.tag });
    return true;
  }

  receive(bytes: Buffer, from: { readonly address: string; readonly port: number }): Verdict {
    const packet = decodePacket(bytes);
    if (!packet) return "garbage";
    const entry = this.byTag.get(packet.tag);
    const isSender = ({ address, channel }: Hop): boolean => {
      const peer = this.peers.get(address)?.peer;
      return channel === packet.channel && peer?.port === from.port && peer.ips.includes(from.address);
    };
    if (!entry?.route.upstream.some(isSender) || !this.parts.mayTransmit()) return "stranger";
    return this.pass(entry, packet) ? "taken" : "duplicate";
  }

  /** During a changeover the old and new trees may form a cycle. The duplicate filter breaks it, even at the source. */
  private pass({ route }: Entry, packet: Packet): boolean {
    if (!this.duplicates.isNew(packet.stream, packet.seq)) return false;
    for (const { node, address, channel } of route.downstream) {
      const peer = this.peers.get(address)?.peer;
      if (peer && !this.parts.losesPacketTo(node))
        this.parts.transmit([headerOf(packet, channel), packet.payload], peer);
    }
    if (route.receiver) this.parts.deliver(route.session, packet);
    return true;
  }

  private add(route: Route): void {
    const old = this.bySession.get(route.session);
    const tag = old?.tag ?? tagOf(this.parts.network, route.session);
    const entry = { route, tag };
    for (const { address } of [...route.upstream, ...route.downstream]) {
      const known = this.peers.get(address) ?? { peer: this.peerAt(address), links: 0 };
      known.links++;
      this.peers.set(address, known);
    }
    if (old) this.remove(old);
    this.bySession.set(route.session, entry);
    this.byTag.set(tag, entry);
  }

  private remove({ route, tag }: Entry): void {
    this.bySession.delete(route.session);
    this.byTag.delete(tag);
    for (const { address } of [...route.upstream, ...route.downstream]) {
      const known = this.peers.get(address);
      if (known && --known.links === 0) this.peers.delete(address);
    }
  }

  /** A neighbour that forwards nothing has no address. */
  private peerAt(address: string): Peer | undefined {
    const { host, port } = parseEndpoint(address) ?? {};
    return host === undefined || port === undefined ? undefined : this.parts.peerAt(host, port);
  }
}
