import { type Load, loads } from "../../controller/planner/graph/assess.js";
import { buildGraph } from "../../controller/planner/graph/graph.js";
import { networkOf } from "../../controller/planner/graph/network.js";
import type { SessionPlan } from "../../controller/planner/model.js";
import { type Circle, type Layout, layoutOf, type Point } from "../../shared/layout/layout.js";
import { coverage, linksOf } from "../../shared/scenario/geometry.js";
import type { PrimaryUser, Scenario, Session } from "../../shared/scenario/scenario.js";
import { counted } from "../../shared/text/printable.js";
import { type Attributes, element, INK, MUTED, PALETTE, rounded, svgDocument, text, tooltip } from "../output/svg.js";

const MAP = 860;
const MARGIN = 50;
const HEADING = 60;
const LEGEND = 250;
const ROW = 22;
const RED = "#d62839";
const GREY = "#c5cad3";
/** Past this many nodes, those off the tree get no mark: they would be smaller than a pixel. */
const MAX_MARKS = 20_000;

/** The layout in pixels. */
interface View {
  readonly height: number;
  /** A node's radius, from which every other size follows. */
  readonly unit: number;
  readonly note: string;
  at(node: string): Point;
  circleOf(user: PrimaryUser): Circle | undefined;
}

function scaleOf({ bounds: { left, top, right, bottom }, spacing }: Layout): number {
  return Math.min(MAP / Math.max(right - left, bottom - top), 180 / spacing);
}

/** Real meshes stand in tight clusters far apart. Where true positions would hide most links, the links decide. */
function viewOf(scenario: Scenario): View {
  const links = linksOf(scenario);
  let layout = layoutOf(scenario.nodes, links);
  const even = MAP / Math.sqrt(scenario.nodes.length);
  if (layout.kind !== "force" && layout.spacing * scaleOf(layout) < even / 4) {
    layout = layoutOf(
      scenario.nodes.map(({ id }) => ({ id })),
      links,
    );
  }
  const { bounds, points, spacing, kind } = layout;
  const scale = scaleOf(layout);
  const [width, height] = [(bounds.right - bounds.left) * scale, (bounds.bottom - bounds.top) * scale];
  const toPixels = ({ x, y }: Point): Point => ({
    x: MARGIN + (MAP - width) / 2 + (x - bounds.left) * scale,
    y: MARGIN + (y - bounds.top) * scale,
  });
  return {
    height: height + 2 * MARGIN,
    unit: Math.min(7, Math.max(1.2, (spacing * scale) / 7)),
    note:
      kind === "force"
        ? "Placed by links, not to scale"
        : `To scale, ${Math.round(width / scale).toLocaleString("en")} m across`,
    at: (node) => toPixels(points.get(node) ?? { x: 0, y: 0 }),
    circleOf(user): Circle | undefined {
      const circle = layout.circleOf(user);
      return circle && { ...toPixels(circle), radius: circle.radius * scale };
    },
  };
}

function segment(a: Point, b: Point): string {
  return `M${rounded(a.x)} ${rounded(a.y)}L${rounded(b.x)} ${rounded(b.y)}`;
}

function shortened(id: string, length = 18): string {
  const characters = [...id];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : id;
}

type Role = "source" | "receiver" | "cut off" | "unreachable" | "unserved" | "relay";

function mark(role: Role, { x, y }: Point, unit: number, content = ""): string {
  const size = Math.max(unit, 2.5);
  const outline = { stroke: "#fff", "stroke-width": size / 5 };
  if (role === "source") {
    const half = Math.max(1.3 * unit, 5);
    return element(
      "rect",
      { x: x - half, y: y - half, width: 2 * half, height: 2 * half, fill: INK, ...outline },
      content,
    );
  }
  if (role === "cut off") {
    const d = `M${rounded(x)} ${rounded(y - 1.5 * size)}l${[1, 1, -1, 1, -1, -1].map((sign) => rounded(sign * 1.5 * size)).join(" ")}z`;
    return element("path", { d, fill: RED, ...outline }, content);
  }
  if (role === "unreachable") {
    const d = [size, -size].map((dy) => segment({ x: x - size, y: y - dy }, { x: x + size, y: y + dy })).join("");
    return element("path", { d, stroke: RED, "stroke-width": size / 2.5 }, content);
  }
  if (role === "unserved") {
    const bar = element("path", { d: segment({ x: x - size, y: y + size }, { x: x + size, y: y - size }) });
    const ring = element("circle", { cx: x, cy: y, r: 1.4 * size, fill: "#fff" });
    return element("g", { stroke: RED, "stroke-width": size / 3 }, content + ring + bar);
  }
  const style =
    role === "receiver"
      ? { r: size, fill: INK, ...outline }
      : { r: 0.6 * unit, fill: "#fff", stroke: INK, "stroke-width": unit / 5 };
  return element("circle", { cx: x, cy: y, ...style }, content);
}

const FOOTPRINTS: Record<"worst" | "active" | "dormant", Attributes> = {
  worst: { fill: RED, "fill-opacity": 0.08, stroke: RED, "stroke-dasharray": "6 4" },
  active: { fill: INK, "fill-opacity": 0.08, stroke: MUTED },
  dormant: { fill: "none", stroke: "#d9cfc0", "stroke-dasharray": "2 3" },
};

/** A circle where the layout has one, and otherwise a ring round each node that the primary user covers. */
function footprint(view: View, user: PrimaryUser, covers: readonly string[], kind: keyof typeof FOOTPRINTS): string {
  const circle = view.circleOf(user);
  const circles = circle ? [circle] : covers.map((node) => ({ ...view.at(node), radius: 2.6 * view.unit }));
  if (circles.length === 0) return "";
  const shapes = circles.map(({ x, y, radius }) => element("circle", { cx: x, cy: y, r: radius }));
  return element("g", FOOTPRINTS[kind], tooltip(`${user.id}, on ${user.channels.join(", ")}`) + shapes.join(""));
}

/** Names beside their nodes, in the order given, each left out if it would print over an earlier one. */
function labels(view: View, nodes: readonly string[]): string[] {
  if (view.unit < 3) return [];
  const taken: { x: number; y: number; width: number }[] = [];
  const halo = {
    "font-size": 11,
    stroke: "#fff",
    "stroke-width": 3,
    "paint-order": "stroke",
    "stroke-linejoin": "round",
  };
  return nodes.flatMap((node) => {
    const name = shortened(node);
    const width = 6.2 * name.length;
    const { x: nodeX, y: nodeY } = view.at(node);
    const [x, y] = [Math.min(nodeX + 1.4 * view.unit, MAP + 2 * MARGIN - width), nodeY - 1.4 * view.unit];
    if (taken.some((other) => Math.abs(other.y - y) < 12 && x < other.x + other.width && other.x < x + width))
      return [];
    taken.push({ x, y, width });
    return text(x, y, name, halo);
  });
}

/** One session on the shared map. */
interface Panel {
  readonly plan: SessionPlan;
  readonly session: Session;
  /** Worst first. */
  readonly loads: readonly Load[];
  readonly worstChannels: readonly number[];
  colourOf(channel: number): string;
}

function treeOf(view: View, { plan, session, loads: [worst], colourOf }: Panel): string[] {
  const { at, unit } = view;
  const roles = new Map<string, Role>(plan.links.map(({ to }) => [to, "relay"]));
  for (const node of session.receivers) roles.set(node, "receiver");
  for (const node of worst?.receivers ?? []) roles.set(node, "cut off");
  for (const node of plan.unreachable) roles.set(node, "unreachable");
  for (const { id } of plan.unserved) roles.set(id, "unserved");
  const blame = new Map(plan.unserved.map(({ id, limit }) => [id, `: ${limit}`]));
  roles.set(plan.source, "source");
  const hit = (worst?.links ?? []).map(({ from, to }) => segment(at(from), at(to))).join("");
  const lines = plan.links.map(({ from, to, channel }) =>
    element(
      "path",
      { d: segment(at(from), at(to)), stroke: colourOf(channel) },
      tooltip(`${from} → ${to}, channel ${channel}`),
    ),
  );
  const numbers = plan.links.flatMap(({ from, to, channel }) => {
    const [a, b] = [at(from), at(to)];
    if (Math.hypot(a.x - b.x, a.y - b.y) < 34) return [];
    const [x, y] = [(a.x + b.x) / 2, (a.y + b.y) / 2];
    const width = 8 + 6 * String(channel).length;
    const badge = element("rect", {
      x: x - width / 2,
      y: y - 7,
      width,
      height: 14,
      rx: 7,
      fill: "#fff",
      stroke: colourOf(channel),
    });
    return badge + text(x, y + 3.5, String(channel), { "font-size": 10, "text-anchor": "middle" });
  });
  const relays = plan.links.length <= 40 ? [...roles.keys()].filter((node) => roles.get(node) === "relay") : [];
  return [
    element("path", {
      d: hit,
      stroke: RED,
      "stroke-opacity": 0.3,
      "stroke-width": Math.max(6, 2 * unit),
      "stroke-linecap": "round",
    }),
    element("g", { "stroke-width": Math.max(1.4, unit / 2), "stroke-linecap": "round" }, lines.join("\n")),
    ...numbers,
    ...[...roles].flatMap(([node, role]) =>
      role === "relay" && unit < 2
        ? []
        : mark(role, at(node), unit, tooltip(`${node} (${role}${blame.get(node) ?? ""})`)),
    ),
    ...labels(view, [plan.source, ...session.receivers, ...relays]),
  ];
}

function legendOf(
  view: View,
  { plan, loads: taken, worstChannels, colourOf }: Panel,
  footprints: ReadonlySet<string>,
): string[] {
  const line = (style: Attributes): string => element("path", { d: "M-10 0H10", "stroke-width": 3.5, ...style });
  const ring = (kind: keyof typeof FOOTPRINTS): string => element("circle", { r: 9, ...FOOTPRINTS[kind] });
  const symbol = (role: Role): string => mark(role, { x: 0, y: 0 }, 6);
  const channels = [...new Set(plan.links.map(({ channel }) => channel))].sort((a, b) => a - b);
  const worst = shortened(taken[0]?.id ?? "", 12);
  const rows: (false | [string, string])[] = [
    [symbol("source"), "source"],
    [symbol("receiver"), "receiver"],
    [symbol("relay"), "relay"],
    plan.unreachable.length > 0 && [symbol("unreachable"), "unreachable receiver"],
    plan.unserved.length > 0 && [symbol("unserved"), "unserved receiver"],
    plan.unserved.length > 0 && ["", `for ${[...new Set(plan.unserved.map(({ limit }) => limit))].join(", ")}`],
    [line({ stroke: GREY, "stroke-width": 1 }), "usable link"],
    ...channels
      .slice(0, 16)
      .map((channel): [string, string] => [line({ stroke: colourOf(channel) }), `tree link, channel ${channel}`]),
    channels.length > 16 && ["", `and ${channels.length - 16} more channels`],
    footprints.has("dormant") && [ring("dormant"), "dormant primary user"],
    footprints.has("active") && [ring("active"), "active primary user"],
    taken.length > 0 && [ring("worst"), `worst primary user: ${worst}`],
    taken.length > 0 && ["", shortened(`which owns channel ${worstChannels.join(", ")}`, 34)],
    taken.length > 0 && [line({ stroke: RED, "stroke-opacity": 0.3, "stroke-width": 10 }), "link that it would take"],
    taken.length > 0 && [symbol("cut off"), "receiver that it would cut off"],
    ["", view.note],
  ];
  return rows
    .filter((row) => row !== false)
    .map(([sample, words], i) => {
      const transform = `translate(${MAP + 2 * MARGIN + 20} ${MARGIN + i * ROW})`;
      return element("g", { transform }, sample + text(18, 4, words, { "font-size": 12, fill: sample ? INK : MUTED }));
    });
}

function headingOf({ plan, session }: Panel): string {
  const proof = plan.optimal ? "proven optimal" : `lower bound ${plan.lowerBound}`;
  const damage = `damage ${plan.damage} of ${counted(session.receivers.length, "receiver")} (${proof})`;
  const unserved = plan.unserved.length > 0 ? `, ${plan.unserved.length} unserved` : "";
  const figures = `Immunity ${plan.immunity.toFixed(3)}, ${damage}${unserved}, ${counted(plan.links.length, "link")}, by ${plan.algorithm}`;
  return (
    text(24, 30, `Session ${shortened(plan.id, 60)}`, { "font-size": 18, "font-weight": "bold" }) +
    text(24, 50, figures, { fill: MUTED })
  );
}

/** A picture of the network, with a panel for each session: its tree, and what the worst primary user would take. */
export function drawPlans(scenario: Scenario, plans: readonly SessionPlan[]): string {
  const network = networkOf(scenario);
  const graph = buildGraph(network);
  const view = viewOf(scenario);
  const covered = coverage(scenario.nodes, scenario.primaryUsers);
  const drawUser = (i: number, kind: keyof typeof FOOTPRINTS): string =>
    footprint(
      view,
      scenario.primaryUsers[i],
      covered[i].map((node) => network.nodes[node]),
      kind,
    );

  const shown = new Set<string>();
  const footprints = scenario.primaryUsers.map((user, i) => {
    if (!user.active && (network.primaryUsers.length > 40 || !view.circleOf(user))) return "";
    const kind = user.active ? "active" : "dormant";
    shown.add(kind);
    return drawUser(i, kind);
  });
  const wires = network.links.map(({ a, b }) => segment(view.at(network.nodes[a]), view.at(network.nodes[b])));
  const dots = (network.nodes.length > MAX_MARKS ? [] : network.nodes).map((node) =>
    element("circle", { cx: view.at(node).x, cy: view.at(node).y, r: 0.45 * view.unit }, tooltip(node)),
  );
  const base = [
    ...footprints,
    element("path", { d: wires.join(""), stroke: GREY, "stroke-width": Math.min(1, view.unit / 4) }),
    element("g", { fill: "#a9b0bb" }, dots.join("")),
  ].join("");

  const parts: string[] = [];
  const channelIndex = new Map(scenario.channels.map(({ id }, i) => [id, i]));
  const colourOf = (channel: number): string => PALETTE[(channelIndex.get(channel) ?? 0) % PALETTE.length];
  const frame = { width: MAP + 2 * MARGIN, height: view.height };
  let top = 0;
  for (const plan of plans) {
    const session = scenario.sessions.find(({ id }) => id === plan.id);
    if (!session) continue;
    const taken = loads(graph, session, plan.links);
    const worst = scenario.primaryUsers.findIndex(({ id }) => id === taken[0]?.id);
    const panel = {
      plan,
      session,
      loads: taken,
      worstChannels: scenario.primaryUsers[worst]?.channels ?? [],
      colourOf,
    };
    // The network is written once, and later panels refer to it.
    const under = top === 0 ? element("g", { id: "network" }, base) : element("use", { href: "#network" });
    const map = [under, worst < 0 ? "" : drawUser(worst, "worst"), ...treeOf(view, panel)];
    const legend = legendOf(view, panel, shown);
    const body = element(
      "g",
      { transform: `translate(0 ${HEADING})` },
      element("svg", frame, map.join("\n")) + legend.join("\n"),
    );
    parts.push(element("g", { transform: `translate(0 ${rounded(top)})` }, headingOf(panel) + body));
    top += HEADING + Math.max(view.height, MARGIN + (legend.length + 1) * ROW);
  }
  if (parts.length === 0) parts.push(element("svg", frame, base));
  return svgDocument(frame.width + LEGEND, top || view.height, "A network and its multicast trees", parts);
}
