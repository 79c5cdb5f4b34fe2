import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../shared/errors.js";
import { completeTopology } from "../complete.js";
import { parseTopology } from "../parse.js";

const read = (text, options) => parseTopology(text, "f", options);
const key = (id, kind, name, inside = "") => `<key id="${id}" for="${kind}" attr.name="${name}">${inside}</key>`;
const data = (values) =>
  Object.entries(values)
    .map(([id, value]) => `<data key="${id}">${value}</data>`)
    .join("");
const node = (id, values = {}) => `<node id="${id}">${data(values)}</node>`;
const edge = (from, to, values = {}) => `<edge source="${from}" target="${to}">${data(values)}</edge>`;
const file = (keys, body, direction = "undirected") =>
  [
    "<?xml version='1.0' encoding='utf-8'?>",
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ...keys,
    `<graph edgedefault="${direction}">`,
    ...body,
    "</graph></graphml>",
  ].join("\n");

const MAP = file(
  [
    key("d0", "graph", "label"),
    key("d1", "node", "Latitude"),
    key("d2", "node", "Longitude"),
    key("d3", "node", "label"),
  ],
  [
    data({ d0: "The network" }),
    node(0, { d1: 47.37, d2: 8.55, d3: "Z&#252;rich &amp; lake" }),
    node(1, { d1: -33.9, d2: 151.2, d3: "<![CDATA[<Sydney>]]>" }),
    node(2),
    edge(0, 1),
    edge(1, 0),
    edge(1, 2),
  ],
);

test("a map keeps its names and degrees, and a node with no position", () => {
  expect(read(MAP)).toMatchObject({
    format: "GraphML",
    nodes: [
      { id: "0", name: "Zürich & lake", lat: 47.37, lon: 8.55 },
      { id: "1", name: "<Sydney>", lat: -33.9, lon: 151.2 },
      { id: "2" },
    ],
    links: [
      { from: "0", to: "1" },
      { from: "1", to: "2" },
    ],
    losses: [{ reason: "parallel links", count: 1 }],
    warnings: [],
  });
});

test.each([
  `\ufeff${MAP.replaceAll("\n", "\r\n")}`,
  `\n\n${MAP.replace("<graphml", '<!-- Sites -->\n<!DOCTYPE graphml SYSTEM "graphml.dtd">\n<graphml')}`,
  MAP.replace(/<(\/?)(?=[a-z])/g, "<$1g:").replace("xmlns=", "xmlns:g="),
  MAP.replace("Latitude", "LAT").replace("Longitude", "lng").replace("47.37", "\n 47,37 \n"),
])("it reads the same when saved another way %#", (text) => {
  expect(read(text)).toEqual(read(MAP));
});

test("x and y come from several keys of one name, a default, or pos", () => {
  const keys = [key("a", "node", "x"), key("b", "node", "x"), key("c", "node", "y", "<default>7</default>")];
  expect(read(file(keys, [node("p", { a: 1 }), node("q", { b: 2.5, c: -3 })])).nodes).toEqual([
    { id: "p", x: 1, y: 7 },
    { id: "q", x: 2.5, y: -3 },
  ]);
  expect(read(file([key("a", "node", "pos")], [node("p", { a: "(1.5, -2e2)" })])).nodes).toEqual([
    { id: "p", x: 1.5, y: -200 },
  ]);
});

test("x and y are degrees if the graph's crs or the user says so, and a drawing's if there are degrees too", () => {
  const body = [node("p", { x: 8.5, y: 47.5 })];
  const placed = [{ id: "p", lat: 47.5, lon: 8.5 }];
  expect(read(file([], [data({ crs: "EPSG:4326" }), ...body])).nodes).toEqual(placed);
  expect(read(file([], body), { xy: "degrees" }).nodes).toEqual(placed);
  expect(read(file([], [node("p", { x: 300, y: 9, lat: 47.5, lon: 8.5 })])).nodes).toEqual(placed);
});

test("nested graphs are one network, and a drawing's label is a name", () => {
  const label = '<y:ShapeNode><y:NodeLabel>Mast<y:LabelModel/></y:NodeLabel><y:node id="no"/></y:ShapeNode>';
  const group = `<node id="g"><graph>${node("g::0", { d6: label })}</graph></node>`;
  expect(read(file([], [group, edge("g", "g::0")]))).toMatchObject({
    nodes: [{ id: "g" }, { id: "g::0", name: "Mast" }],
    links: [{ from: "g", to: "g::0" }],
  });
});

test("a link has the delivery of its worse direction, and an edge with none back is remarked on", () => {
  const edges = [edge("a", "b", { q: 0.9 }), edge("b", "a", { q: 0.6 }), edge("b", "c", { etx: 4 })];
  const topology = read(
    file([key("q", "edge", "PDR")], [...["a", "b", "c"].map((id) => node(id)), ...edges], "directed"),
  );
  expect(topology.links).toEqual([
    { from: "a", to: "b", delivery: 0.6 },
    { from: "b", to: "c", delivery: 0.5 },
  ]);
  expect(topology.warnings).toEqual([expect.stringMatching(/no edge back.*: 1$/)]);
});

const withDoctype = (entity, use) =>
  file([], [node("a", { label: use })]).replace("<graphml", `<!DOCTYPE graphml [${entity}]>\n<graphml`);

test.each([
  [withDoctype('<!ENTITY a "ha"><!ENTITY b "&a;&a;">', "&b;"), 'f:5: the entity "&b;" is not resolved'],
  [withDoctype(`<!ENTITY own SYSTEM "${import.meta.url}">`, "&own;"), 'the entity "&own;" is not resolved'],
  [withDoctype("", "&constructor;"), 'the entity "&constructor;" is not resolved'],
  [file([], [node("&nbsp;")]), 'the entity "&nbsp;" is not resolved'],
  [MAP.slice(0, -30), /not well-formed XML/],
  [
    file([], ["<node/>", '<edge source="a"/>']),
    /f:4: id of the node: is missing.*\nf:5: target of the edge: is missing/,
  ],
  [file([], [node("x".repeat(129))]), "limit of 128 characters"],
  [file([], ["<a>".repeat(200)]), "nested past the limit of 100"],
  [file([], [Array.from({ length: 100_001 }, (_, i) => `<node id="${i}"/>`).join("")]), "limit of 100,000 nodes"],
  [file([], []), "is GraphML, but has no node"],
])("fault %#", (text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});

test("damaged text gives a scenario or an InputError", () => {
  const junk = fc.string({ unit: fc.constantFrom(...'<>/&;#="![]?- \n019.e'), maxLength: 3 });
  const survives = fc.property(fc.nat(MAP.length), fc.nat(8), junk, (at, cut, put) => {
    try {
      completeTopology(read(MAP.slice(0, at) + put + MAP.slice(at + cut)), { primaryUsers: 1 });
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(survives, { seed: 1, numRuns: 300 });
});
