import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { chooseBand, namedBand } from "../../../shared/config/bands.js";
import { InputError } from "../../../shared/errors.js";
import { seededRandom, shuffled } from "../../../shared/random.js";
import { scratchFolder } from "../radio.fixture.js";
import { chartOf } from "./chart.js";
import { readRecording } from "./recording.js";
import { surveySweep } from "./survey.js";
import { BAND, row, sweep, sweepRows } from "./sweep.fixture.js";

const LEVELS = { 26: -41.25, 40: -52.5, 60: -30.75 };
const ROWS = sweepRows(LEVELS);
const CLEAN = sweep(LEVELS);
const OPTIONS = { name: "sweep.csv", band: BAND, marginDb: 10 };

function survey(content, options = {}, chunkBytes = 61) {
  const bytes = Buffer.from(content);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  return surveySweep(chunks(), { ...OPTIONS, ...options });
}

function expectClean({ floorDb, channels }) {
  expect(floorDb).toBeCloseTo(-60, 6);
  expect(channels).toEqual(
    BAND.map(({ id }) => ({ id, powerDb: expect.closeTo(LEVELS[id] ?? -60, 6), occupied: id === 26 || id === 60 })),
  );
}

const eachRow = (change) => `${ROWS.map(change).join("\n")}\n`;
const lastValue = (text) => eachRow((line) => line.replace(/[^ ]+$/, text));
const cells = (line) => line.split(", ");

describe("a sweep reads like a clean one", () => {
  test.each([
    ["clean", CLEAN],
    ...["-1.#J", "-1.#INF", "1.#QNAN", "-nan(ind)", "nan", "-nan", "-inf", "inf", "-Infinity", "#NAME?", ""].map(
      (text) => [`"${text}" for a power`, lastValue(text)],
    ),
    ["one more value than bins", eachRow((line) => `${line}, 20.00`)],
    ["rows out of order", `${shuffled(seededRandom(1), ROWS).join("\n")}\n`],
    ["a timestamp that changes within the sweep", eachRow((line, i) => line.replace(":00,", `:00.${i},`))],
    ["frequencies as floats", CLEAN.replace(/(\d{9}),/g, "$1.0000001,")],
    ["frequencies with exponents", CLEAN.replace(/\d{9}/g, (hz) => Number(hz).toExponential())],
    [
      "saved by a spreadsheet",
      `${eachRow((line) => `${cells(line).with(0, "04/03/2025").join(",")},,,\n,,,,,,,,,,,,`)}`.replaceAll(
        "\n",
        "\r\n",
      ),
    ],
    ["semicolons and decimal commas", eachRow((line) => cells(line).join(";").replaceAll(".", ","))],
    ["tabs", eachRow((line) => cells(line).join("\t "))],
    [
      "quotes and grouped thousands",
      eachRow((line) => `"${cells(line).join('","')}"`.replace(/000000\b/g, ",000,000")),
    ],
    ["each row in one quoted cell", eachRow((line) => `"${line}"`)],
    ["CR alone", CLEAN.replaceAll("\n", "\r")],
    ["a byte-order mark and a comment", `\ufeff# roof antenna\n${CLEAN}`],
    ["UTF-16LE", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
    ["no last newline", CLEAN.trimEnd()],
  ])("%s", async (_, content) => {
    const result = await survey(content);
    expectClean(result);
    expect(result.warnings).toEqual([]);
  });

  test("with a last line cut at any place", async () => {
    for (let length = 0; length <= ROWS[0].length; length++)
      expectClean(await survey(CLEAN + ROWS[0].slice(0, length)));
  });

  test("a byte at a time", async () => {
    expectClean(await survey(Buffer.from(CLEAN.replaceAll("\n", "\r\n"), "utf16le"), {}, 1));
  });

  test("gzipped, even without its end", async () => {
    const file = join(scratchFolder(), "sweep");
    writeFileSync(file, gzipSync(CLEAN).subarray(0, -8));
    expectClean(await surveySweep(readRecording(file), OPTIONS));
  });

  test("with a warning that names each kind of line skipped", async () => {
    const result = await survey(
      `date,time,low\r\n${CLEAN}${row(470, [-1, "x", -1, -1])}\n${"9".repeat(9e6)}\n`,
      {},
      65536,
    );
    expectClean(result);
    expect(result.warnings).toEqual([
      'sweep.csv:82: "x" is not a power in dB; skipped it and 1 more line.',
      'sweep.csv:1: "date,time,low" is not a row of a sweep; skipped it.',
    ]);
  });
});

describe("a channel's power", () => {
  const first = async (text, options = {}) => (await survey(`${text}\n`, { floorDb: -60, ...options })).channels[0];

  test("is the linear mean of its bins over all sweeps", async () => {
    const text = [row(469, [0, -30, -60, -60, -60, -60, -60, -60, -60, 0]), row(470, Array(8).fill(-60))].join("\n");
    expect((await first(text)).powerDb).toBeCloseTo(10 * Math.log10((1e-3 + 15e-6) / 16), 9);
  });

  test("makes it occupied from exactly the margin", async () => {
    expect((await first(row(470, Array(8).fill(-50)))).occupied).toBe(true);
    expect((await first(row(470, Array(8).fill(-50.01)))).occupied).toBe(false);
  });

  test.each([
    ["no bin", row(100, [-60])],
    ["only unmeasured bins", row(470, Array(8).fill("nan"))],
    ["less than half its width, however often", `${row(470, [-60, -60, -60])}\n`.repeat(5)],
  ])("is null, and it is not free, with %s", async (_, text) => {
    expect(await first(text)).toEqual({ id: 21, powerDb: null, occupied: true });
  });

  test("takes a bin into every channel that holds it", async () => {
    const powers = Array.from({ length: 90 }, (_, bin) => (bin === 37 ? -20 : -60));
    const { channels } = await survey(row(2400, powers), { band: namedBand("wifi-2.4") });
    expect(channels.filter(({ occupied }) => occupied).map(({ id }) => id)).toEqual([5, 6, 7, 8]);
  });

  test("allows for a step that was printed rounded", async () => {
    const line = `d, t, 470000000, 472000000, 61.04, 1, ${Array(32769).fill("-60.00").join(", ")}`;
    const band = chooseBand(undefined, [{ id: 1, centerMHz: 471, widthMHz: 2 }]);
    expect((await first(line, { band })).powerDb).toBeCloseTo(-60);
  });
});

test("the floor is the lower-quartile channel, and takes eight", async () => {
  const rows = sweepRows(Object.fromEntries(BAND.map(({ id }) => [id, -id])));
  expect((await survey(rows.join("\n"))).floorDb).toBeCloseTo(-51);
  expect((await survey(rows.slice(0, 16).join("\n"))).floorDb).toBeCloseTo(-27);
  await expect(survey(rows.slice(0, 14).join("\n"))).rejects.toThrow(/covers 470-526 MHz and measures 7 .*--floor/);
});

test.each([
  ["", /sweep.csv holds no whole row/],
  ["hello there\n", /sweep.csv:1: "hello there" is not a row/],
  ["hello\n", /sweep.csv holds one word, which may be a token/],
  [`${row(470, [-60], { bins: 8 })}\n`, /sweep.csv:1: its frequencies call for 8 powers, but it has 1/],
  [CLEAN.replace(/(-\d+)\.(\d+)/g, "$1,$2"), /call for 4 powers, but it has 8/],
])("what is no sweep is refused (%#)", async (text, message) => {
  const error = await survey(text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("the bands have their published frequencies", () => {
  const ends = (name) => [0, -1].map((i) => Object.values(namedBand(name).at(i)));
  expect(ends("uhf-eu")).toEqual([
    [21, 470e6, 478e6],
    [60, 782e6, 790e6],
  ]);
  expect(ends("uhf-eu-694")).toEqual([
    [21, 470e6, 478e6],
    [48, 686e6, 694e6],
  ]);
  expect(ends("uhf-us")).toEqual([
    [14, 470e6, 476e6],
    [36, 602e6, 608e6],
  ]);
  expect(ends("wifi-2.4")).toEqual([
    [1, 2402e6, 2422e6],
    [13, 2462e6, 2482e6],
  ]);
  expect(ends("802.15.4")).toEqual([
    [11, 2404e6, 2406e6],
    [26, 2479e6, 2481e6],
  ]);
  expect(() => chooseBand(undefined, [{ id: 3 }])).toThrow(/channel 3 has no frequency/);
});

test("the chart has a bar for each channel, which fits the terminal and grows with the power", async () => {
  const result = await survey(CLEAN);
  const options = { band: BAND, marginDb: 10, floorGuessed: true };
  const lines = chartOf(result, { ...options, columns: 70 })
    .split("\n")
    .slice(1, 41);
  const [quiet, raised, occupied, loudest] = [21, 40, 26, 60].map((id) => lines[id - 21].match(/[█░]/g).length);
  expect(quiet < raised && raised < occupied && occupied < loudest).toBe(true);
  expect(lines.every((line) => /[█░]/.test(line) && line.length < 70)).toBe(true);
  expect(chartOf(result, options)).toMatch(/ 26 {2}510-518 MHz {2}-41\.\d {2}occupied\n/);
});
