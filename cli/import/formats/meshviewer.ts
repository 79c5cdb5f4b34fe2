import * as z from "zod";
import { checkDocument } from "../../../shared/files/issues.js";
import type { Document } from "../../../shared/files/parsed-document.js";
import { asBoolean, asNumber, isRecord } from "../../../shared/files/scalars.js";
import { idSchema } from "../../../shared/scenario/schema.js";
import { linkTypeFilter } from "../link-types.js";
import { worseOf } from "../quality.js";
import { type ReadOptions, type Topology, TopologyBuilder } from "../topology.js";

const quality = z.preprocess(asNumber, z.number().nullable()).optional();

const mapSchema = z.object({
  nodes: z.array(
    z.object({
      node_id: idSchema,
      is_online: z.preprocess(asBoolean, z.boolean()),
      hostname: z.unknown().optional(),
      location: z.unknown().optional(),
    }),
  ),
  links: z.array(
    z.object({
      type: z.string().nullish(),
      source: idSchema,
      target: idSchema,
      source_tq: quality,
      target_tq: quality,
    }),
  ),
});

/** Reads a `meshviewer.json`. By default it keeps the nodes that are online and the radio links that work both ways. */
export function readMeshviewer(document: Document, name: string, options: ReadOptions): Topology {
  const { nodes, links } = checkDocument(mapSchema, document, name);
  const builder = new TopologyBuilder(name);
  const listed = new Set(nodes.map((node) => node.node_id));
  for (const { node_id: id, is_online: online, hostname, location } of nodes) {
    const { latitude, longitude } = isRecord(location) ? location : ({} as Record<string, unknown>);
    if (online || options.keepOffline) builder.addMappedNode(id, hostname, asNumber(latitude), asNumber(longitude));
    else builder.drop("offline nodes", { of: "nodes", flag: "--keep-offline" });
  }
  const isOffline = (id: string): boolean => listed.has(id) && !builder.has(id);
  const isWanted = linkTypeFilter(builder, options.linkTypes ?? ["wifi"]);
  let offScale = 0;
  for (const { type, source, target, source_tq: there, target_tq: back } of links) {
    if (!isWanted(type)) continue;
    const measured = [there ?? 0, back ?? 0].filter((tq) => tq > 0);
    if (measured.length === 0) builder.drop("links with no quality", { of: "links" });
    else if (measured.length === 1 && !options.oneWay)
      builder.drop("links without quality both ways", { of: "links", flag: "--one-way" });
    else if (isOffline(source) || isOffline(target))
      builder.drop("links to offline nodes", { of: "links", flag: "--keep-offline" });
    else {
      const onScale = measured.every((tq) => tq <= 1);
      if (!onScale) offScale++;
      builder.addLink({ from: source, to: target, delivery: onScale ? worseOf(...measured) : undefined });
    }
  }
  if (offScale > 0) builder.warn(`Links whose quality is not from 0 to 1 are kept with no delivery: ${offScale}`);
  return builder.build("Meshviewer");
}
