import { smallDecimalOf } from "../../../shared/files/decimals.js";
import { asNumber } from "../../../shared/files/scalars.js";
import type { ScenarioLink } from "../../../shared/scenario/scenario.js";
import { linkTypeFilter } from "../link-types.js";
import { deliveryOfCost, shareOf, worseOf } from "../quality.js";
import { type ReadOptions, type Topology, TopologyBuilder } from "../topology.js";
import { type Element, type GraphMl, graphMlElements } from "./graphml-elements.js";

type Pair = readonly [string | undefined, string | undefined];

const LATITUDE = ["latitude", "lat"];
const LONGITUDE = ["longitude", "lon", "lng", "long"];
const NAME = ["label", "name", "hostname"];
const SHARE = ["delivery", "pdr", "prr", "linkquality", "quality", "tq"];

/** NetworkX cannot write a tuple, so its users write `x` and `y`, or `pos` as text such as "(1.5, 2)". */
function planeOf(node: Element): Pair {
  const [x, y] = node.value("pos", "position")?.match(/[-+]?[\d.]+(e[-+]?\d+)?/gi) ?? [];
  return [node.value("x") ?? x, node.value("y") ?? y];
}

/** Adds the nodes, and says whether their x and y were assumed to be metres. */
function addNodes(builder: TopologyBuilder, { graph, nodes }: GraphMl, xy: ReadOptions["xy"]): boolean {
  // Beside degrees, x and y are those of a drawing. OSMnx has degrees in x and y, and says so as the graph's `crs`.
  const hasDegrees = nodes.some((node) => node.value(...LATITUDE) && node.value(...LONGITUDE));
  const unit = xy ?? (/epsg:4326/i.test(graph?.value("crs") ?? "") ? "degrees" : undefined);
  for (const node of nodes) {
    const name = node.value(...NAME);
    const cells: Pair = hasDegrees ? [node.value(...LONGITUDE), node.value(...LATITUDE)] : planeOf(node);
    if (hasDegrees || unit === "degrees") {
      const [lon, lat] = cells.map((cell) => cell && (smallDecimalOf(cell) ?? cell));
      builder.addMappedNode(node.id, name, lat, lon);
      continue;
    }
    const [x, y] = cells.map(asNumber);
    const placed = typeof x === "number" && typeof y === "number" && Number.isFinite(x + y);
    if (!placed && (x ?? y) !== undefined) builder.drop("impossible positions");
    builder.addNode(node.id, name, placed ? { x, y } : {});
  }
  return !hasDegrees && unit === undefined;
}

function addLinks(builder: TopologyBuilder, { edges }: GraphMl, linkTypes: ReadOptions["linkTypes"]): void {
  const isWanted = linkTypeFilter(builder, linkTypes);
  /** The directed edges that no edge has come back for yet, by their ends. */
  const unanswered = new Map<string, number>();
  const links: ScenarioLink[] = [];
  let offScale = 0;
  for (const { from, to, directed, value } of edges) {
    if (!isWanted(value("type", "linktype"))) continue;
    const [share, etx] = [value(...SHARE), value("etx")];
    if (share !== undefined && smallDecimalOf(share) === 0) {
      builder.drop("links with no quality", { of: "links" });
      continue;
    }
    const delivery = shareOf(share && smallDecimalOf(share)) ?? deliveryOfCost("etx", etx);
    if (delivery === undefined && (share ?? etx) !== undefined) offScale++;
    const back = JSON.stringify([to, from]);
    const there = directed ? unanswered.get(back) : undefined;
    if (there !== undefined) {
      links[there] = { ...links[there], delivery: worseOf(links[there].delivery, delivery) };
      unanswered.delete(back);
      continue;
    }
    if (directed && from !== to) unanswered.set(JSON.stringify([from, to]), links.length);
    links.push({ from, to, delivery });
  }
  for (const link of links) builder.addLink(link);
  if (offScale > 0) builder.warn(`Links whose quality is not from 0 to 1 are kept with no delivery: ${offScale}`);
  if (unanswered.size > 0)
    builder.warn(`Directed edges with no edge back are read as links that work both ways: ${unanswered.size}`);
}

/** Reads GraphML, with the names, positions and link quality that its data holds. */
export function readGraphMl(text: string, name: string, options: ReadOptions): Topology {
  const file = graphMlElements(text, name);
  const builder = new TopologyBuilder(name);
  const unitAssumed = addNodes(builder, file, options.xy);
  addLinks(builder, file, options.linkTypes);
  if (file.hyperedges > 0) builder.drop("hyperedges", { of: "links", count: file.hyperedges });
  return { ...builder.build("GraphML"), unitAssumed };
}
