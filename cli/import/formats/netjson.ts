import * as z from "zod";
import { checkDocument } from "../../../shared/files/issues.js";
import type { Document } from "../../../shared/files/parsed-document.js";
import { asNumber, isRecord } from "../../../shared/files/scalars.js";
import { idSchema } from "../../../shared/scenario/schema.js";
import { linkTypeFilter } from "../link-types.js";
import { deliveryOfCost, shareOf, worseOf } from "../quality.js";
import { type ReadOptions, type Topology, TopologyBuilder } from "../topology.js";

const graphSchema = z.object({
  metric: z.unknown().optional(),
  nodes: z.array(z.looseObject({ id: idSchema, local_addresses: z.array(z.unknown()).nullish() })),
  links: z.array(z.looseObject({ source: idSchema, target: idSchema })),
});

/** A collection may also hold routes, and devices' settings and statistics. */
const memberSchema = z.preprocess((member) => {
  const type = isRecord(member) ? member.type : undefined;
  return typeof type === "string" && !/^NetworkGraph$/i.test(type.trim()) ? null : member;
}, graphSchema.nullable());

/** The specification has no position, status or type. Tools write them on the entry itself or in its `properties`. */
function fieldOf(entry: Record<string, unknown>, key: string): unknown {
  return entry[key] ?? (isRecord(entry.properties) ? entry.properties[key] : undefined);
}

function deliveryOf(link: Record<string, unknown>, metric: unknown): number | undefined {
  const directions = ["link_quality", "neighbor_link_quality"].map((key) => shareOf(fieldOf(link, key)));
  return worseOf(...directions) ?? deliveryOfCost(metric, link.cost);
}

/** Reads a NetworkGraph, or the graphs of a NetworkCollection as one network. */
export function readNetJson(document: Document, name: string, options: ReadOptions): Topology {
  const members =
    isRecord(document.value) && "collection" in document.value
      ? checkDocument(z.object({ collection: z.array(memberSchema) }), document, name).collection
      : [checkDocument(graphSchema, document, name)];
  const graphs = members.filter((member) => member !== null);
  const builder = new TopologyBuilder(name);
  if (graphs.length < members.length)
    builder.drop("members of the collection that are not graphs", { count: members.length - graphs.length });

  const owners = new Map<unknown, string>();
  for (const node of graphs.flatMap(({ nodes }) => nodes)) {
    const location = fieldOf(node, "location");
    const { lat, latitude, lng, lon, longitude } = isRecord(location) ? location : ({} as Record<string, unknown>);
    const label = ["label", "name", "hostname"].map((key) => fieldOf(node, key)).find((text) => (text ?? "") !== "");
    builder.addMappedNode(node.id, label, asNumber(lat ?? latitude), asNumber(lng ?? lon ?? longitude));
    for (const address of node.local_addresses ?? []) owners.set(address, node.id);
  }
  const nodeAt = (address: string): string => (builder.has(address) ? address : (owners.get(address) ?? address));
  const isWanted = linkTypeFilter(builder, options.linkTypes);
  for (const { links, metric } of graphs) {
    for (const link of links) {
      if (!isWanted(fieldOf(link, "type"))) continue;
      const status = fieldOf(link, "status");
      if (!options.keepOffline && typeof status === "string" && status.trim().toLowerCase() === "down")
        builder.drop("links that are down", { of: "links", flag: "--keep-offline" });
      else builder.addLink({ from: nodeAt(link.source), to: nodeAt(link.target), delivery: deliveryOf(link, metric) });
    }
  }
  return builder.build("NetJSON");
}
