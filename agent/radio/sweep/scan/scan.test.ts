import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../shared/errors.js";
import { seededRandom, shuffled } from "../../../../shared/random.js";
import { Detector } from "../detector.js";
import { SweepReader } from "../reader.js";
import { surveySweep } from "../survey.js";
import { BAND, points, row, scan } from "../sweep.fixture.js";

/** Channels 21 and 22, from 470 to 486 MHz. */
const OPTIONS = { name: "scan.csv", band: BAND.slice(0, 2), marginDb: 10, floorDb: -100 };
const television = (mhz) => (mhz < 478 ? -100.5 : -65.5);
const POINTS = points(television);
const CLEAN = scan(POINTS);
const EXPECTED = [
  { id: 21, powerDb: expect.closeTo(-100.5), occupied: false },
  { id: 22, powerDb: expect.closeTo(-65.5), occupied: true },
];

const inUnit = (perMHz, separator = ",") => scan(POINTS, (mhz, db) => `${+(mhz * perMHz).toFixed(6)}${separator}${db}`);
const commas = (text) => text.replaceAll(".", ",");

function survey(content) {
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 61) }, (_, i) => bytes.subarray(61 * i, 61 * i + 61));
  return surveySweep(chunks, OPTIONS);
}

function rowsOf(text) {
  const rows = [];
  const reader = new SweepReader({ row: (made) => rows.push(made), unread: () => {} });
  reader.write(Buffer.from(text));
  reader.end();
  return rows;
}

/** The free channels, on which `sense` and the driver must agree. */
async function free(text) {
  const found = (await survey(text)).channels.filter(({ occupied }) => !occupied).map(({ id }) => id);
  const detector = new Detector(OPTIONS.band, { ...OPTIONS, hysteresisDb: 3, staleAfterMs: 1000 });
  for (const made of rowsOf(text)) detector.add(made, 0, () => detector.judge(0));
  expect(detector.judge(0).free).toEqual(found);
  return found;
}

test.each([
  ["MHz", CLEAN],
  ["Hz", inUnit(1e6, ", ")],
  ["Hz with exponents", scan(POINTS, (mhz, db) => `${(mhz * 1e6).toExponential(6)} ${db.toExponential(6)} `)],
  ["Hz from 0", scan(points(television, { fromMHz: 0, stepMHz: 0.1 }), (mhz, db) => `${Math.round(mhz * 1e6)},${db}`)],
  ["Hz in groups", scan(POINTS, (mhz, db) => `"${(mhz * 1e6).toLocaleString("en")}",${db}`)],
  ["kHz under a heading", `Frequency [kHz];Level [dBm]\n${inUnit(1e3, ";")}`],
  ["kHz in groups", `Frequenz in kHz;Pegel\n${scan(POINTS, (mhz, db) => `${mhz.toFixed(3)};${commas(`${db}`)}`)}`],
  ["GHz under a comment", `# freq_ghz level\n${inUnit(1e-3, " ")}`],
  ["units in the cells", scan(POINTS, (mhz, db) => `${mhz * 1e3} kHz,${db} dBm`)],
  [
    "an analyser's settings above it",
    `Model Type:,PSA2702,\n2025-03-04 10:00\nRBW (kHz),280\nSpan:,16000 kHz,\nStep in kHz\n\n${CLEAN}END\n`,
  ],
  ["a legacy code page in the header", Buffer.from(`Fréquence (MHz),Niveau (dBµV)\n${CLEAN}`, "latin1")],
  ["semicolons and decimal commas", commas(CLEAN.replaceAll(",", ";"))],
  ["tabs and decimal commas", commas(inUnit(1, "\t"))],
  ["spaces and decimal commas", commas(inUnit(1, "   "))],
  ["commas and decimal commas", commas(CLEAN)],
  ["quotes", scan(POINTS, (mhz, db) => commas(`"${mhz}","${db}"`))],
  ["each line in one quoted cell", scan(POINTS, (mhz, db) => `"${mhz},${db}"`)],
  ["empty rows, trailing separators and CRLF", CLEAN.replaceAll("\n", ",,\r\n,,,\r\n\r\n")],
  ["a column of remarks", `MHz,dBm,Remarks\n${CLEAN.replaceAll("-65.5", "-65.5,TV mux 2")}`],
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["no last newline", CLEAN.trimEnd()],
  ["falling frequencies", scan(POINTS.toReversed())],
  ["several scans", `${CLEAN}${scan(POINTS.toReversed())}kHz,dBm\n${inUnit(1e3)}Hz,dBm\n${inUnit(1e6)}`],
  [
    "each frequency twice",
    scan(
      POINTS.flatMap(([mhz, db]) => [
        [mhz, db - 5],
        [mhz, db],
      ]),
    ),
  ],
  ["rounded steps", scan(points(television, { stepMHz: 16 / 112 }))],
  ["two step sizes", scan([...points(television, { toMHz: 475, stepMHz: 0.025 }), ...POINTS.slice(10)])],
  [
    "two scans merged",
    scan(
      POINTS.flatMap(([mhz, db]) => [
        [mhz, db],
        [mhz + 0.05, db],
      ]),
    ),
  ],
  ["levels that were not measured", CLEAN.replace("471.250,-100.5", "471.250,").replace("-100.5", "nan")],
])("a scan reads the same with %s", async (_, content) => {
  expect(await survey(content)).toEqual({ floorDb: -100, channels: EXPECTED, warnings: [] });
});

test("a last line cut at any place is left out", async () => {
  const start = scan(POINTS.toReversed().slice(0, -1));
  for (let length = 0; length <= 14; length++) {
    const { channels, warnings } = await survey(start + "470.250,-100.5".slice(0, length));
    expect({ channels, warnings }).toEqual({ channels: EXPECTED, warnings: [] });
  }
});

test.each(["471.250,-1x", "ca. 471.250,-100.5"])("the damaged line %s is skipped with a warning", async (line) => {
  const { channels, warnings } = await survey(CLEAN.replace("471.250,-100.5", line));
  expect(channels).toEqual(EXPECTED);
  expect(warnings).toEqual([`scan.csv:3: "${line}" is not a frequency and a level; skipped it.`]);
});

describe("a gap is not measured", () => {
  const quiet = points(() => -100, { stepMHz: 0.1 });
  const without = (...gaps) => scan(quiet.filter(([mhz]) => !gaps.some(([from, to]) => mhz > from && mhz < to)));

  test.each([
    ["over half a channel", without([471, 476]), [22]],
    ["with one point in it", without([471, 473.5], [473.6, 476]), [22]],
    ["as several short ones", without([470.5, 472], [472.5, 474], [474.5, 476], [476.5, 477.5]), [22]],
    ["under half a channel", without([471, 473]), [21, 22]],
  ])("%s", async (_, text, expected) => {
    expect(await free(text)).toEqual(expected);
  });
});

describe.each([0.005, 0.025, 0.1, 0.125, 0.2])("with steps of %d MHz", (stepMHz) => {
  const carriers = (...centres) =>
    points((mhz) => (centres.some((centre) => Math.abs(mhz - centre) < 0.101) ? -84 : -100), { stepMHz });

  test.each([481.3, 482, 485.85])("a narrow carrier at %d MHz occupies its channel", async (mhz) => {
    const strong = carriers(mhz).map(([at, db]) => [at, db === -84 ? -80 : db]);
    expect(await free(scan(strong))).toEqual([21]);
    expect(await free(scan(strong.toReversed()))).toEqual([21]);
  });

  test("one noisy point does not", async () => {
    expect(await free(scan(carriers().map(([mhz], i) => [mhz, i === 20 ? -86 : -100])))).toEqual([21, 22]);
  });
});

test("carriers in the middle of every megahertz are not taken for a DC spike", async () => {
  const comb = points((mhz) => (Math.abs((mhz % 1) - 0.5) < 0.1 ? -86 : -100), { stepMHz: 0.1 });
  expect(await free(scan(comb))).toEqual([]);
});

test("a narrow carrier is found among uneven steps", async () => {
  const random = seededRandom(1);
  const list = [];
  for (let mhz = 470; mhz < 486; mhz += 0.02 + 0.06 * random())
    list.push([mhz, Math.abs(mhz - 481) < 0.1 ? -85 : -100]);
  expect(await free(scan(list))).toEqual([21]);
});

test("no piece of a sweep's row is read as a point", () => {
  const lines = Array.from({ length: 10 }, (_, i) => row(470, [470 + i, -60], { time: `2025030${i}, 100000` }));
  fc.assert(
    fc.property(fc.nat(70), fc.nat(70), (from, length) => {
      const pieces = lines.map((line) => line.slice(from, from + length));
      for (const text of [
        [lines[0], ...pieces],
        [pieces[0], ...lines],
      ]) {
        expect(rowsOf(`${text.join("\n")}\n`).filter(({ scanned }) => scanned)).toEqual([]);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("a scan is handed over as it comes, and a row is as old as its first point", () => {
  const times = [];
  const reader = new SweepReader({ row: (_, at) => times.push(at), unread: () => {} });
  for (const [i, point] of POINTS.entries()) reader.write(Buffer.from(scan([point])), i);
  expect(times.length).toBeGreaterThan(12);
  reader.flush();
  expect(times).toEqual(Array.from({ length: 16 }, (_, i) => 2 * i));
});

test.each([
  [inUnit(1e3), /scan.csv:1: 470250 could be in kHz or Hz.*"Frequency \(kHz\),Level"/],
  [inUnit(1e-3), /scan.csv:1: 0.47025 could be in GHz or MHz/],
  [`Frequency (MHz),Power (mW)\n${scan(points(() => 0.5))}`, /scan.csv:2: its level is in mW/],
  [scan(POINTS, (mhz, db) => `${mhz},${10 ** (db / 10)}`), /its level is in a linear unit/],
  [scan(points(television, { toMHz: 790, stepMHz: 10 })), /its points are 10 MHz apart/],
  [scan(shuffled(seededRandom(1), POINTS)), /is not one of 8 or more in order of frequency/],
  [scan(POINTS, (mhz, db) => `${db},${mhz}`), /has its levels first/],
  [scan(POINTS, (mhz, db) => `${mhz}, ${db}, ${db}`), /has more than two columns/],
  [scan(points(television, { fromMHz: 88, toMHz: 108 })), /covers 88-108 MHz and measures 0 .*--band/],
  [`MHz,dBm\n${scan(POINTS, (mhz, db) => `${mhz},(${-db})`)}`, /scan.csv:2: "470.25,\(100.5\)" is not a frequency/],
  ["id,x,y\na,0,0\nb,100,0\n", /table of positions/],
  [`lat,lon\n${scan(points(() => 8.5, { fromMHz: 40, toMHz: 50 }))}`, /table of positions/],
  ['<?xml version="1.0"?>\n<scan_data_source/>\n', /is XML/],
])("what cannot be read as a scan is refused with the cause (%#)", async (text, message) => {
  const error = await survey(text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
