function viaNetdiff(parser: string): string {
  const program = `import netdiff; print(netdiff.${parser}(file="FILE").json())`;
  return `Convert it to NetJSON with netdiff, a Python package: python3 -c '${program}' | immucast import -`;
}

const SAVE_GRAPHML = "Save it as GraphML, for example with NetworkX or Gephi.";
const SAVE_CSV = "Save its points as CSV with id,lat,lon, for example with QGIS.";

/** Formats that hold a network but that import does not read: how each shows, its name, and what to do. */
const FOREIGN: readonly (readonly [sign: RegExp, format: string, cure: string])[] = [
  [/"(lastHopIP|olsrdVersion|remoteIP|mainIpAddress)"\s*:/i, "JSON from olsrd's jsoninfo", viaNetdiff("OlsrParser")],
  [/^Table: (Topology|Links)$/im, "text from olsrd's txtinfo", viaNetdiff("OlsrParser")],
  [/"vis"\s*:\s*\[/i, "JSON from batadv-vis", viaNetdiff("BatmanParser")],
  [
    /^\s*\{\s*"(primary|secondary|router)"\s*:/i,
    "JSON lines from batadv-vis",
    `Export it again with batadv-vis -f jsondoc. ${viaNetdiff("BatmanParser")}`,
  ],
  [/<cnml[\s>]/i, "CNML", viaNetdiff("CnmlParser")],
  [
    /"(nodeinfo|batadv)"\s*:\s*\{/,
    "a Freifunk map's nodes.json or graph.json",
    "Import the map's meshviewer.json, which has both nodes and links.",
  ],
  [
    /"type"\s*:\s*"(NetworkRoutes|DeviceConfiguration|DeviceMonitoring)"/,
    "NetJSON with no NetworkGraph in it",
    "Export the network's topology.",
  ],
  [/"type"\s*:\s*"FeatureCollection"/, "GeoJSON", SAVE_CSV],
  [/<kml[\s>]/i, "KML", SAVE_CSV],
  [/<gexf[\s>]/i, "GEXF", SAVE_GRAPHML],
  [/^[ \t]*graph\s{0,9}\[/m, "GML", SAVE_GRAPHML],
  [/^[ \t]*(strict )?(di)?graph\b.{0,99}\{/m, "Graphviz DOT", SAVE_GRAPHML],
  [/^\s*<(!doctype html|html)[\s>]/i, "a web page", "Download the data file that the page shows."],
];

/** What follows the file's name in a message, if the text is in a format that is known but not read. */
export function foreignFormat(text: string): string | undefined {
  const start = text.slice(0, 2 ** 20);
  const [, format, cure] = FOREIGN.find(([sign]) => sign.test(start)) ?? [];
  return format && `is ${format}, which import does not read. ${cure}`;
}
