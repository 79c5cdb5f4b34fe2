import type { VNode } from "preact";
import type { Palette } from "../theme.js";
import type { Threat } from "../threats.js";
import { dotsAt, linesThrough, type Projection } from "./projection.js";
import type { Wire } from "./use-geography.js";

export type Look = "dormant" | "learned" | "active" | "pointed";

export function circleStyle(look: Look, { harm, learned, idle }: Palette): Record<string, string | number> {
  switch (look) {
    case "dormant":
      return { stroke: idle, "stroke-opacity": 0.55, "stroke-dasharray": "1 5", "stroke-width": 1.2 };
    case "learned":
      return { stroke: learned, "stroke-opacity": 0.6, "stroke-dasharray": "8 4 1 4", "stroke-width": 1.2 };
    case "active":
      return { stroke: harm, "stroke-opacity": 0.7, "stroke-width": 1.5, fill: harm, "fill-opacity": 0.09 };
    case "pointed":
      return { stroke: harm, "stroke-dasharray": "7 6", "stroke-width": 1.5, fill: harm, "fill-opacity": 0.06 };
  }
}

interface Props {
  readonly threat: Threat;
  readonly look: Look;
  readonly view: Projection;
  readonly wires: readonly Wire[];
  readonly palette: Palette;
}

/** A circle where the map has one. Otherwise a patch that hugs the covered nodes, since a hull would take in others. */
export function Footprint({ threat, look, view, wires, palette }: Props): VNode | null {
  const circle = view.circleOf(threat.user);
  const tag = { class: `footprint ${look}`, "data-footprint": threat.id };
  if (circle) {
    const { x, y, radius } = circle;
    if (!view.shows({ x: x - radius, y: y - radius }, { x: x + radius, y: y + radius })) return null;
    return <circle {...tag} cx={x} cy={y} r={radius} {...circleStyle(look, palette)} />;
  }
  const covered = new Set(threat.covered);
  const inside = wires.filter(({ from, to }) => covered.has(from) && covered.has(to));
  const d = dotsAt(view, threat.covered) + linesThrough(view, inside);
  const width = Math.max(4 * view.unit, Math.min(0.7 * view.spacing, 64));
  if (look === "dormant")
    return <path {...tag} d={d} stroke={palette.idle} stroke-opacity={0.06} stroke-width={width} />;
  const [edge, wash] = look === "learned" ? [palette.learned, palette.learnedWash] : [palette.harm, palette.harmWash];
  return (
    <g {...tag} opacity={{ active: 0.7, pointed: 0.5, learned: 0.3 }[look]}>
      <path d={d} stroke={edge} stroke-width={width + 2.5} />
      <path d={d} stroke={wash} stroke-width={width} />
    </g>
  );
}
