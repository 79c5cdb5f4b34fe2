import type { Direction, Hop, Route } from "../../shared/wire/messages.js";
import type { RadioLink } from "../radio/radio.js";

function linkOf(route: Route, hop: Hop, direction: Direction): RadioLink {
  return { session: route.session, node: hop.node, channel: hop.channel, direction };
}

export function keyOf({ session, node, channel, direction }: RadioLink): string {
  return `${direction} ${channel} ${session.length} ${session}${node}`;
}

export function linksIn(routes: readonly Route[]): RadioLink[] {
  return routes.flatMap((route) => [
    ...route.upstream.map((hop) => linkOf(route, hop, "in")),
    ...route.downstream.map((hop) => linkOf(route, hop, "out")),
  ]);
}

/** The routes, cut down to the links with these keys. */
export function routesWith(routes: readonly Route[], keys: ReadonlySet<string>): Route[] {
  return routes.flatMap((route) => {
    const upstream = route.upstream.filter((hop) => keys.has(keyOf(linkOf(route, hop, "in"))));
    const downstream = route.downstream.filter((hop) => keys.has(keyOf(linkOf(route, hop, "out"))));
    return upstream.length + downstream.length > 0 ? [{ ...route, upstream, downstream }] : [];
  });
}

export function withoutAddresses(route: Route): Route {
  const bare = ({ node, channel }: Hop): Hop => ({ node, channel, address: "" });
  return { ...route, upstream: route.upstream.map(bare), downstream: route.downstream.map(bare) };
}
