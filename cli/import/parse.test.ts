import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../shared/errors.js";
import { checkScenario } from "../../shared/scenario/parse.js";
import { completeTopology, onChannels } from "./complete.js";
import { doubtAboutUnit } from "./degrees.js";
import { heavyLosses } from "./losses.js";
import { parseTopology } from "./parse.js";

const read = (content, options) =>
  parseTopology(typeof content === "string" ? content : JSON.stringify(content), "f", options);
const summary = ({ losses, ...topology }) => ({
  ...topology,
  dropped: Object.fromEntries(losses.map(({ reason, count }) => [reason, count])),
});

const NETJSON = {
  type: "NetworkGraph",
  nodes: [
    { id: "a", properties: { location: { lat: 45.5, lng: "9.25" } } },
    { id: "b", local_addresses: ["b2"] },
    { id: "c" },
    { id: "c" },
  ],
  links: [
    { source: "a", target: "b2" },
    { source: "b", target: "a" },
    { source: "b", target: "c", properties: { status: "down" } },
    { source: "a", target: "c", status: "Down" },
    { source: "c", target: "c" },
    { source: "c", target: "elsewhere" },
  ],
};

const wifi = (source, target, more = {}) => ({ type: "wifi", source, target, source_tq: 1, target_tq: 0.5, ...more });
const MESHVIEWER = {
  nodes: [
    { node_id: "001", is_online: true, location: { latitude: 48.1, longitude: 11.5 } },
    { node_id: "002", is_online: "true", location: { latitude: 481, longitude: 11.5 } },
    { node_id: "003", is_online: true, location: { latitude: 0, longitude: 0 } },
    { node_id: "004", is_online: true, location: {} },
    { node_id: "005", is_online: "false" },
  ],
  links: [
    wifi("001", "002"),
    wifi("002", "001"),
    wifi("001", "003", { target_tq: 0 }),
    wifi("001", "004", { type: "vpn" }),
    wifi("001", "005"),
  ],
};

const K7 = `{"node_count": 4, "channels": [11, 12, 13]}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
t,0,1,11,-60,0.85,100
t,0,1,11,-60,0.95,100
t,1,0,11,-60,1.0,100
t,0,1,12,-60,1.0,100
t,1,0,12,-60,0.89,100
t,2,1,11,-60,1.0,100
t,0,2,,-60,1.0,100
t,2,0,[12;13],-60,1.0,100
t,,,11,-60,0.5,100
`;

const CSV = "id,x,y\nMühle 2,0,-3\n007,1100.5,12345\n";

test("NetJSON gives each distinct pair that is not down", () => {
  expect(summary(read(NETJSON))).toEqual({
    warnings: [],
    format: "NetJSON",
    nodes: [{ id: "a", lat: 45.5, lon: 9.25 }, { id: "b" }, { id: "c" }],
    links: [{ from: "a", to: "b" }],
    dropped: {
      "repeated nodes": 1,
      "parallel links": 1,
      "links that are down": 2,
      "links from a node to itself": 1,
      "links to unknown nodes": 1,
    },
  });
  expect(read({ type: "NetworkCollection", collection: [NETJSON] })).toEqual(read(NETJSON));
});

test("Meshviewer gives the online nodes and the wifi links that work both ways", () => {
  expect(summary(read(MESHVIEWER))).toEqual({
    warnings: [],
    format: "Meshviewer",
    nodes: [{ id: "001", lat: 48.1, lon: 11.5 }, { id: "002" }, { id: "003" }, { id: "004" }],
    links: [{ from: "001", to: "002", delivery: 0.5 }],
    dropped: {
      "impossible positions": 2,
      "offline nodes": 1,
      "parallel links": 1,
      "links without quality both ways": 1,
      "links that are not wifi": 1,
      "links to offline nodes": 1,
    },
  });
});

describe("K7", () => {
  test("links a pair on the channels with a mean of 0.9 both ways", () => {
    expect(summary(read(K7))).toEqual({
      warnings: [expect.stringMatching(/empty in 1 row, .* unknown.* channels 11, 12, 13$/)],
      format: "K7",
      nodes: ["0", "1", "2", "3"].map((id) => ({ id })),
      channels: [11, 12, 13],
      links: [
        { from: "0", to: "1", channels: [11], delivery: 0.9 },
        { from: "0", to: "2", channels: [12, 13] },
      ],
      dropped: { "pairs measured in one direction only": 1, "rows with no src, dst or pdr": 1 },
    });
  });

  test.each([
    K7.replaceAll("t,2,", "t,2.0,"),
    K7.toUpperCase(),
    K7.replace("0.95", "95%"),
    K7.replace("0.95", '"0,95"'),
  ])("reads the same when respelled %#", (text) => {
    expect(read(text)).toEqual(read(K7));
  });
});

describe("names and link quality", () => {
  const graph = (metric, ...links) => ({
    type: "NetworkGraph",
    metric,
    nodes: [
      { id: "a", label: " Roof " },
      { id: "b", label: "", properties: { hostname: "barn" } },
      { id: "c", label: "c" },
    ],
    links: links.map((link) => ({ source: "a", target: "b", ...link })),
  });

  test("each format's names are kept", () => {
    expect(read(graph("etx")).nodes).toEqual([{ id: "a", name: "Roof" }, { id: "b", name: "barn" }, { id: "c" }]);
    expect(read({ nodes: [{ node_id: "1", hostname: 42, is_online: true }], links: [] }).nodes).toEqual([
      { id: "1", name: "42" },
    ]);
    expect(read("Name,ID,x,y\nOld mill,7,1,2\n,8,3,4").nodes).toEqual([
      { id: "7", name: "Old mill", x: 1, y: 2 },
      { id: "8", x: 3, y: 4 },
    ]);
  });

  test("a name over the limit is cut between characters, with a warning", () => {
    const { nodes, warnings } = read(`id,name,x,y\na,${"📡".repeat(200)},1,2`);
    expect(nodes[0].name).toBe("📡".repeat(128));
    expect(warnings).toEqual(["Cut to the limit of 128 characters: 1 name"]);
  });

  test.each([
    ["ETX", [{ cost: 4 }], 0.5],
    ["etx_ff", [{ cost: "1.5625" }], 0.8],
    ["TQ", [{ cost: 4 }], 0.25],
    ["ETX", [{ cost: 4 }, { cost: 1.5625 }, {}], 0.8],
    ["ETX", [{ cost: 4, properties: { link_quality: 0.9, neighbor_link_quality: 0.3 } }], 0.3],
    ["ETX", [{ cost: 4 }, { cost: 1 }], undefined],
    ["ETX", [{ cost: 0 }], undefined],
    ["rxcost", [{ cost: 256 }], undefined],
  ])("NetJSON with the metric %s and the links %j has the delivery %s", (metric, links, delivery) => {
    expect(read(graph(metric, ...links)).links).toEqual([{ from: "a", to: "b", delivery }]);
  });

  test("a quality on another scale is not taken for a share", () => {
    const { links, warnings } = read({ ...MESHVIEWER, links: [wifi("001", "002", { source_tq: 255, target_tq: 1 })] });
    expect(links).toEqual([{ from: "001", to: "002" }]);
    expect(warnings).toEqual([expect.stringContaining("not from 0 to 1")]);
  });
});

describe("an import that drops most of a file", () => {
  const map = (links, online = true) => ({
    nodes: ["a", "b", "c"].map((id) => ({ node_id: id, is_online: id === "a" || online })),
    links,
  });
  const chain = (more) => [wifi("a", "b", more), wifi("b", "c", more)];
  const trace = (...rows) => `{"channels": [11, 12]}\nsrc,dst,channel,pdr\n${rows.join("\n")}`;
  const netjson = (more) => ({
    type: "NetworkGraph",
    nodes: [{ id: "a" }, { id: "b" }, { id: "c" }],
    links: chain(more),
  });

  test.each([
    [map(chain({ type: "Other" })), {}, "--link-types wifi,other keeps", { linkTypes: ["wifi", "other"] }],
    [map(chain({ type: null })), {}, "--link-types wifi,unknown keeps", { linkTypes: ["unknown"] }],
    [map(chain({ type: "$(x); y" })), {}, "--link-types all keeps", { linkTypes: ["all"] }],
    [map(chain({ target_tq: null })), {}, "--one-way keeps", { oneWay: true }],
    [map(chain(), false), {}, "--keep-offline keeps", { keepOffline: true }],
    [netjson({ status: "down" }), {}, "--keep-offline keeps", { keepOffline: true }],
    [netjson({ type: "cable" }), { linkTypes: ["wifi"] }, "--link-types wifi,cable keeps", {}],
    [trace("a,b,11,1", "c,b,12,1"), {}, "--one-way keeps", { oneWay: true }],
    [trace("a,b,11,.5", "b,a,11,1", "b,c,11,.8", "c,b,11,.8"), {}, "--min-pdr below 0.9 keeps", { minPdr: 0.5 }],
    [trace("a,b,11,.5", "c,b,12,.5"), {}, "--one-way with a --min-pdr", { oneWay: true, minPdr: 0.5 }],
  ])("names the flag that keeps it, which does %#", (file, options, advice, cure) => {
    const topology = read(file, options);
    expect(heavyLosses(topology).at(-1)).toMatch(/^Dropped 2 of 2 links/);
    expect(heavyLosses(topology).at(-1)).toContain(advice);
    expect(() => completeTopology(topology, { receivers: 2 })).toThrow(advice);
    expect(() => completeTopology(topology, { receivers: 2 })).not.toThrow(/--link-range|--source/);
    expect(completeTopology(read(file, cure), { receivers: 2 }).links).toHaveLength(2);
    expect(heavyLosses(read(file, cure))).toEqual([]);
  });

  test("--one-way does not keep a pair that was measured as bad on the way back", () => {
    expect(read(trace("a,b,11,1", "b,a,11,0.2"), { oneWay: true }).links).toEqual([]);
  });

  test("links that --channels leaves out are counted", () => {
    expect(heavyLosses(onChannels(read(trace("a,b,11,1", "b,a,11,1")), [12]))).toEqual([
      "Dropped 1 of 1 links. Links on other channels: 1, which leaving out --channels keeps",
    ]);
  });

  test("a map with every node offline names the flag", () => {
    expect(() => read({ nodes: [{ node_id: "a", is_online: false }], links: [] })).toThrow("--keep-offline");
  });
});

test("a trace that names no channel at all links on every channel", () => {
  const topology = read("src,dst,channel,pdr\na,b,,1\nb,a,,0.95");
  expect(topology.warnings).toEqual([expect.stringMatching(/2 rows.*unknown.*all channels/)]);
  expect(completeTopology(topology, { channels: 2 }).links).toEqual([{ from: "a", to: "b", delivery: 0.95 }]);
});

test("a collection's routes and devices are passed over", () => {
  const others = [{ type: "NetworkRoutes", routes: [] }, { type: "DeviceMonitoring" }];
  const topology = read({ type: "NetworkCollection", collection: [...others, NETJSON] });
  expect(topology.links).toEqual(read(NETJSON).links);
  expect(summary(topology).dropped["members of the collection that are not graphs"]).toBe(2);
  expect(() => read({ type: "NetworkCollection", collection: others })).toThrow("NetJSON with no NetworkGraph");
});

describe("x and y", () => {
  const CITIES = "X,Y,name\n2.3522,48.8566,paris\n4.8357,45.764,lyon\n";

  test.each([
    CITIES,
    "name;x;y\nparis;2,35;48,86\nlyon;4,84;45,76",
    "id,x,y\nquito,-78.4678,-0.1807\noslo,10.7522,59.9139",
    "id,x,y\nlat first,35.6762,139.6503\nb,34.6937,135.5023",
  ])("that look like degrees stop an import that would link them all: %j", (text) => {
    expect(() => doubtAboutUnit(read(text), 250)).toThrow(/look like degrees.*--xy degrees.*--xy metres/);
    expect(doubtAboutUnit(read(text), 1)).toEqual([expect.stringContaining("are read as metres")]);
    expect(doubtAboutUnit(read(text, { xy: "metres" }), 250)).toEqual([]);
  });

  test.each([
    "id,x,y\na,0,0\nb,10,5",
    "id,x,y\na,50,60\nb,55,60",
    "id,x,y\ndesk,0.5,1.25\ndoor,7.75,3.5",
    "id,x,y\na,683112.512,247932.125\nb,683120.001,247935.875",
    CITIES.replace("X,Y", "X (m),Y (m)"),
  ])("in metres raise no doubt: %j", (text) => {
    expect(doubtAboutUnit(read(text), 250)).toEqual([]);
  });

  test("are longitude and latitude when the flag or the titles say so", () => {
    const [paris] = read(CITIES, { xy: "degrees" }).nodes;
    expect(paris).toEqual({ id: "paris", lat: 48.8566, lon: 2.3522 });
    expect(read(CITIES.replace("X,Y", "X (°),Y [deg]")).nodes[0]).toEqual(paris);
  });
});

describe("CSV", () => {
  test.each([
    "Site,x,y\na,1,2\nb,3,4",
    "Standort;Art;x;y;z\na;Mast;1;2;10\nb;Mast;3;4;20\nSumme;;4;6;30",
    ",Site,x,y,Mast (m),gain\n0,a,1,2,10,1.5\n1,b,3,4,20,2.5",
    "Sites, x, y\n\nx,y,Site,note\n1,2,a,low\n3,4,b,tall",
  ])("the ids of %j are in the only column that can hold them", (text) => {
    expect(read(text).nodes).toEqual([
      { id: "a", x: 1, y: 2 },
      { id: "b", x: 3, y: 4 },
    ]);
  });

  test("of two columns that can hold the ids, the user chooses", () => {
    const text = "Site,Owner,lat,lon\na,city,1,2\nb,farm,3,4";
    expect(() => read(text)).toThrow(/columns "Site", "Owner", "lat", "lon".*--id-column/);
    expect(read(text, { idColumn: "owner" }).nodes.map(({ id }) => id)).toEqual(["city", "farm"]);
    expect(() => read(text, { idColumn: "Mast" })).toThrow('no column "Mast". Its columns are "Site", "Owner"');
  });

  test.each([
    CSV,
    `\ufeff${CSV.replaceAll("\n", "\r\n")}`,
    "sep=;\nid;x;y\nMühle 2;0;-3\n007;1.100,5;12.345\n",
    'id,x,y\nMühle 2,0,-3\n007,"1,100.5","12,345"\n',
    "Sites, May\n\nY (m)\tNode ID\tnote\tX (m)\n−3\t Mühle 2 \t\t0\n\t\t\t\n12 345\t007\troof\t1100.5\n",
    'name x y\n"Mühle 2"   0 -3\n# a comment\n007  1100.5  1.2345e4',
    'id,x,y\nMühle 2,0,-3\nid,x,y\n="007",1100.5,12345\nTotal,1100.5,12342\n',
  ])("%j gives the same nodes", (text) => {
    expect(read(text).nodes).toEqual([
      { id: "Mühle 2", x: 0, y: -3 },
      { id: "007", x: 1100.5, y: 12345 },
    ]);
  });

  test("degrees win over x and y, and have no thousands", () => {
    expect(read("X;Y;id;Longitude;Latitude\n1;2;a;12,375;-51.307").nodes).toEqual([
      { id: "a", lat: -51.307, lon: 12.375 },
    ]);
  });
});

test.each([
  ["", "f is empty"],
  ["a,1,2\nb,3,4", "a CSV whose header has id,x,y or id,lat,lon"],
  ["id,x,y\n", "has no node"],
  ["x,y,z\n1,2,3\n4,5,6", 'the columns "x", "y", "z". None gives each row a name'],
  ["Site,x,y\na,1,2\na,3,4", 'f:3: "a" is already the id on line 2'],
  [{ topology: [{ lastHopIP: "10.0.0.1", destinationIP: "10.0.0.2" }] }, /olsrd.*netdiff\.OlsrParser/],
  ['HTTP/1.1 200 OK\n\n{"links": [{"localIP": "10.0.0.1", "remoteIP": "10.0.0.2"}]}', /olsrd.*netdiff/],
  ["Table: Topology\nDest. IP\tLast hop IP\tLQ\tNLQ\tCost\n", /olsrd's txtinfo.*netdiff/],
  [{ source_version: "2023.0", algorithm: 4, vis: [{ primary: "02:00" }] }, /batadv-vis.*netdiff\.BatmanParser/],
  ['{ "primary" : "02:00" }\n{ "router" : "02:00", "neighbor" : "02:01" }\n', /batadv-vis -f jsondoc.*netdiff/],
  [{ version: 2, nodes: [{ nodeinfo: { node_id: "1" } }] }, "Import the map's meshviewer.json"],
  ["graph [\n  node [\n    id 0\n  ]\n]", "is GML, which import does not read. Save it as GraphML"],
  [{ sites: [], owner: "x" }, 'is JSON with the keys "sites", "owner"'],
  [
    "id,x,y\na,1,2\na,n/a,\n",
    /f:3: "a" is already the id on line 2.*\nf:3: x of "a": "n\/a" is not a number\nf:3: y of "a": is empty/,
  ],
  ["id,x,y\na,1,5,2,5\n", /f:2: .* has 5 cells where the header has 3/],
  ["id;x;y\na;1.234;5\n", "could be 1.234 or 1234"],
  ['id,x,y\na,"1,234",5\n', "could be 1234 or 1.234"],
  ["id,x (km),y (km)\na,1,2\n", "is not in metres"],
  ["id,x,x,y\na,1,2,3\n", 'two columns are titled "x"'],
  ["id,lat,lon\na,151,33\n", '"151" is not from -90 to 90'],
  ['id,x,y\na,1,2\n"b,1,2\n', "f:3: a quote in this row is not closed"],
  [K7.replace("0.95", "95"), 'f:4: pdr: "95" is not a ratio'],
  [JSON.stringify(MESHVIEWER).replace('"true"', '"maybe"'), 'nodes[1].is_online: "maybe" is not true or false'],
  [{ type: "NetworkGraph", nodes: [{}], links: [] }, "nodes[0].id: is missing"],
  [{ channels: [1], nodes: [{ id: "a" }] }, "is a scenario already"],
])("fault %#: %j", (content, message) => {
  expect(() => read(content)).toThrow(InputError);
  expect(() => read(content)).toThrow(message);
});

test.each([JSON.stringify(NETJSON), JSON.stringify(MESHVIEWER), K7, CSV])(
  "damaged text %# gives a scenario or an InputError",
  (text) => {
    const junk = fc.string({ unit: fc.constantFrom(...'{}[],;:"-#\n\t 019.e'), maxLength: 3 });
    const survives = fc.property(fc.nat(text.length), fc.nat(8), junk, (at, cut, put) => {
      try {
        completeTopology(read(text.slice(0, at) + put + text.slice(at + cut)), { linkRange: 9, primaryUsers: 1 });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(survives, { seed: 1, numRuns: 100 });
  },
);

describe("completing a topology", () => {
  const line = read("id,x,y\nlone,900,0\na,0,0\nb,10,0\nc,20,0\nd,30,0\n");

  test("adds seeded primary users and a session in the largest part", () => {
    const additions = { linkRange: 10, channels: [21, 22], primaryUsers: 20, receivers: 3, seed: 4 };
    const scenario = completeTopology(line, additions);
    const [{ source, receivers }] = scenario.sessions;
    expect(checkScenario(scenario)).toEqual(scenario);
    expect([source, ...receivers].sort()).toEqual(["a", "b", "c", "d"]);
    expect(new Set(scenario.primaryUsers.map(({ covers }) => covers.toSorted().join("")))).toEqual(
      new Set(["ab", "abc", "bcd", "cd"]),
    );
    expect(completeTopology(line, additions)).toEqual(scenario);
    expect(completeTopology(line, { ...additions, seed: 5 })).not.toEqual(scenario);
  });

  test("adds a protected session, also when nothing else asks for a session", () => {
    expect(completeTopology(line, { linkRange: 10, protect: "all" }).sessions).toMatchObject([{ protect: "all" }]);
  });

  test("places primary users with a range at nodes", () => {
    const [user] = completeTopology(read(NETJSON), { primaryUsers: 1, range: 70 }).primaryUsers;
    expect(user).toMatchObject({ lat: 45.5, lon: 9.25, range: 70 });
  });

  test("narrows a trace to the chosen channels", () => {
    expect(completeTopology(onChannels(read(K7), [13]), { channels: [13] }).links).toEqual([
      { from: "0", to: "2", channels: [13] },
    ]);
  });

  test.each([
    [line, {}, "Add --link-range"],
    [line, { linkRange: 10, receivers: 4 }, "Give --receivers 3 or fewer"],
    [line, { linkRange: 10, source: "lone" }, '"lone" reaches 0 other nodes'],
    [line, { linkRange: 10, source: "lnoe" }, 'Did you mean "lone"?'],
    [read(K7), { channels: [1] }, "measured only the 3 channels 11, 12, 13"],
    [read(K7), { primaryUsers: 1, range: 5 }, "Use --hops"],
  ])("refusal %#", (topology, additions, message) => {
    expect(() => completeTopology(topology, additions)).toThrow(message);
  });
});
