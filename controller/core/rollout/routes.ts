// Cuts a session's links into the parts that single nodes run.
import type { Session } from "../../../shared/scenario/scenario.js";
import type { Hop, Route } from "../../../shared/wire/messages.js";
import type { TreeLink } from "../../planner/model.js";

function sameHop(a: Hop, b: Hop): boolean {
  return a.node === b.node && a.channel === b.channel;
}

/** True for routes with the same links and the same order of parents. Addresses and roles do not count. */
export function sameLinks(a: Route | undefined, b: Route | undefined): boolean {
  if (!a || !b) return a === b;
  if (a.upstream.length !== b.upstream.length || a.downstream.length !== b.downstream.length) return false;
  const within = (x: Route, y: Route): boolean =>
    x.downstream.every((hop, i) => sameHop(hop, y.downstream[i]) || y.downstream.some((other) => sameHop(hop, other)));
  return a.upstream.every((hop, i) => sameHop(hop, b.upstream[i])) && within(a, b) && within(b, a);
}

/** By node. Its first parent is its first in `links`. Addresses are filled in when an assignment is sent. */
export function routesOf({ id, source, receivers }: Session, links: readonly TreeLink[]): Map<string, Route> {
  const routes = new Map<string, Route & { upstream: Hop[]; downstream: Hop[] }>();
  const receiving = new Set(receivers);
  const at = (node: string): { upstream: Hop[]; downstream: Hop[] } => {
    let route = routes.get(node);
    if (!route) {
      route = { session: id, upstream: [], downstream: [], source: node === source, receiver: receiving.has(node) };
      routes.set(node, route);
    }
    return route;
  };
  for (const { from, to, channel } of links) {
    at(from).downstream.push({ node: to, channel, address: "" });
    at(to).upstream.push({ node: from, channel, address: "" });
  }
  return routes;
}
