import { InputError } from "../../shared/errors.js";
import type { Topology } from "./topology.js";

const SETTLE = "Add --xy degrees if x is the longitude and y the latitude, or --xy metres if they are metres";

function extentOf(values: readonly number[]): { span: number; nearest: number; farthest: number } {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return { span: high - low, nearest: Math.max(0, low, -high), farthest: Math.max(high, -low) };
}

/**
 * GIS programs export longitude and latitude as X and Y. Such values fit the globe, and unlike a plan of a room they
 * either have many decimals or lie far from the origin. If they were taken for metres, this gives a warning, or throws
 * where `range` would then join every node to every other.
 */
export function doubtAboutUnit({ nodes, unitAssumed }: Topology, range: number | undefined): string[] {
  const points = nodes.flatMap(({ x, y }) => (x === undefined || y === undefined ? [] : [[x, y]]));
  if (!unitAssumed || points.length < 2) return [];
  const [x, y] = [0, 1].map((axis) => extentOf(points.map((point) => point[axis])));
  const values = points.flat();
  const fitsGlobe = Math.max(x.farthest, y.farthest) <= 180 && Math.min(x.farthest, y.farthest) <= 90;
  const isFine = values.filter((value) => Number(value.toFixed(2)) !== value).length > values.length / 2;
  const isFar = !values.every(Number.isInteger) && Math.hypot(x.nearest, y.nearest) > Math.max(x.span, y.span);
  if (!fitsGlobe || !(isFine || isFar)) return [];

  const doubt = `The x and y look like degrees, such as ${points[0].join(", ")}`;
  const across = Math.hypot(x.span, y.span);
  if (range === undefined || range < across) return [`${doubt}, but are read as metres. ${SETTLE}`];
  throw new InputError(
    `${doubt}. Read as metres, all nodes would lie within ${Number(across.toPrecision(2))} m of each other. ${SETTLE}.`,
  );
}
