import { appendFileSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder, watchRadio } from "../radio.fixture.js";
import { followFile } from "./follow.js";
import { ALL, allBut, BAND, points, scan, sweep, sweepRows } from "./sweep.fixture.js";
import { SweepRadio } from "./sweep-radio.js";

const DEFAULTS = {
  nodeId: "a",
  band: BAND,
  neighbors: [{ id: "b" }],
  marginDb: 10,
  hysteresisDb: 3,
  staleAfterMs: 60_000,
};

const start = (source, options = {}) =>
  watchRadio((logger) => new SweepRadio({ ...DEFAULTS, source, logger, ...options }));

async function following(options = {}) {
  const file = join(scratchFolder(), "sweep.csv");
  const watched = start({ file }, options);
  await expect.poll(watched.said).toMatch(/does not exist yet/);
  return { file, ...watched };
}

describe("from a file", () => {
  test("follows appending, rewriting, truncation and rotation", async () => {
    const { file, free, sensed, said } = await following();
    writeFileSync(file, sweep({ 30: -20 }));
    await expect.poll(free).toEqual(allBut(30));
    expect(sensed).toEqual([{ channels: allBut(30), neighbors: [{ id: "b" }] }]);
    expect(said()).toMatch(/No --floor is set/);

    appendFileSync(file, sweep({ 31: -20 }));
    await expect.poll(free).toEqual(allBut(31));
    writeFileSync(file, sweep({ 32: -20 }, "2025-03-04, 10:00:01").repeat(2), { flag: "r+" });
    await expect.poll(free).toEqual(allBut(32));
    writeFileSync(file, sweep({ 33: -20 }));
    await expect.poll(free).toEqual(allBut(33));
    renameSync(file, `${file}.1`);
    writeFileSync(file, sweep({ 34: -20 }));
    await expect.poll(free).toEqual(allBut(34));
  });

  test("frees nothing once the data is stale, says so, and recovers", async () => {
    const { file, sensed, free, said } = await following({ staleAfterMs: 2000, floorDb: -60, allowed: [22, 23] });
    appendFileSync(file, sweep());
    await expect.poll(() => sensed.map(({ channels }) => channels)).toEqual([[22, 23], []]);
    expect(said()).toMatch(/No channel is free: there is no sweep of 470-790 MHz from .*sweep.csv/);
    expect(said()).not.toMatch(/No --floor/);
    appendFileSync(file, sweep({ 22: -20 }));
    await expect.poll(free).toEqual([23]);
    expect(sensed.slice(0, 3).map(({ failed }) => failed ?? false)).toEqual([false, true, false]);
  });

  test("has failed when a part of the band goes stale, but not for a part that was never swept", async () => {
    const { file, sensed } = await following({ staleAfterMs: 2000, floorDb: -60 });
    appendFileSync(file, `${sweepRows().slice(0, 4).join("\n")}\n`);
    const sweepFirstChannel = () => {
      appendFileSync(file, `${sweepRows().slice(0, 2).join("\n")}\n`);
      return sensed.at(-1);
    };
    await expect.poll(() => sensed[0]).toEqual({ channels: [21, 22], neighbors: [{ id: "b" }] });
    await expect.poll(sweepFirstChannel).toMatchObject({ channels: [21], failed: true });
  });

  test("reports a sweep of part of the band once it pauses", async () => {
    const { file, free } = await following({ floorDb: -60 });
    appendFileSync(file, `${sweepRows().slice(0, 4).join("\n")}\n`);
    await expect.poll(free).toEqual([21, 22]);
  });

  test("passes over what the file held before, and over an old file moved into its place", async () => {
    const file = join(scratchFolder(), "sweep.csv");
    const seen = [];
    writeFileSync(file, "old\nhalf a li");
    const follower = followFile(file, 60_000, {
      restart: (insideLine) => seen.push(insideLine),
      data: (bytes) => seen.push(bytes.toString()),
      trouble: (problem) => seen.push(problem),
    });
    await expect.poll(() => seen).toEqual([true]);
    appendFileSync(file, "ne\nnew\n");
    await expect.poll(() => seen).toEqual([true, "ne\nnew\n"]);
    writeFileSync(`${file}.old`, "last year\n");
    utimesSync(`${file}.old`, 1e9, 1e9);
    renameSync(`${file}.old`, file);
    await expect.poll(() => seen.length).toBe(3);
    await follower.stop();
    expect(seen).toEqual([true, "ne\nnew\n", false]);
  });
});

describe("a two-column scan", () => {
  /** Channels 21 to 23, with a signal from `mhz` up. */
  const loud = (mhz, widthMHz = 8) =>
    `Frequency (MHz),Level (dBm)\n${scan(points((at) => (at > mhz && at < mhz + widthMHz ? -30 : -60), { toMHz: 494, stepMHz: 0.1 }))}`;

  test("is followed in a file, up to its last point", async () => {
    const { file, free, sensed, said } = await following({ floorDb: -60 });
    writeFileSync(file, loud(478));
    await expect.poll(free).toEqual([21, 23]);
    appendFileSync(file, loud(493.8));
    await expect.poll(free).toEqual([21, 22]);
    writeFileSync(file, loud(472, 0.2));
    await expect.poll(free).toEqual([22, 23]);
    expect(sensed.some(({ failed }) => failed)).toBe(false);
    expect(said()).not.toMatch(/Skipped/);
  });

  test("is read from a command that scans once", async () => {
    const file = join(scratchFolder(), "scan.csv");
    writeFileSync(file, loud(486).trimEnd());
    const { free, said } = start({ command: `cat '${file}'` }, { floorDb: -60 });
    await expect.poll(free).toEqual([21, 22]);
    expect(said()).not.toMatch(/Skipped/);
  });

  test("frees nothing while its unit is in doubt, and says why", async () => {
    const { file, sensed, said } = await following({ floorDb: -60 });
    writeFileSync(
      file,
      scan(
        points(() => -60),
        (mhz, db) => `${mhz * 1000},${db}`,
      ),
    );
    await expect.poll(said).toMatch(/470250 could be in kHz or Hz/);
    expect(sensed).toEqual([]);
  });
});

test("warns of the channels that went to mobile networks, if it may use them", async () => {
  expect((await following()).said()).toMatch(/channels 49 to 60 .* mobile networks.*uhf-eu-694/);
  expect((await following({ allowed: [21, 48] })).said()).not.toMatch(/mobile/);
});

describe("from a command", () => {
  function recording(levels = {}) {
    const file = join(scratchFolder(), "sweep.csv");
    writeFileSync(file, sweep(levels));
    return file;
  }

  test("one that sweeps once is run again, with no gap between", async () => {
    const file = recording({ 30: -20 });
    const { free, sensed } = start({ command: `cat '${file}'` });
    await expect.poll(free).toEqual(allBut(30));
    renameSync(recording({ 31: -20 }), file);
    await expect.poll(free).toEqual(allBut(31));
    expect(sensed.every(({ channels }) => channels.length >= 38)).toBe(true);
  });

  test("one that dies leaves no channel free until it is back", async () => {
    const file = recording();
    const { sensed, said } = start({ command: `cat '${file}'; sleep 1; echo usb error >&2; exit 3` });
    await expect.poll(() => sensed.slice(0, 3).map(({ channels }) => channels)).toEqual([ALL, [], ALL]);
    expect(sensed.slice(0, 3).map(({ failed }) => failed ?? false)).toEqual([false, true, false]);
    expect(said()).toMatch(/The sweep command "cat .*" exited with status 3. It last said "usb error"/);
  });

  test("one that goes quiet leaves no channel free, and is restarted", async () => {
    const { sensed, said } = start({ command: `cat '${recording()}'; sleep 600` }, { staleAfterMs: 1000 });
    await expect.poll(() => sensed.slice(0, 3).map(({ channels }) => channels)).toEqual([ALL, [], ALL]);
    expect(said()).toMatch(/printed no row for 2 s/);
  });

  test("one that floods with something else is ended", async () => {
    const { sensed, said, log } = start({ command: "yes" });
    await expect.poll(said).toMatch(/"yes" prints something other than a sweep/);
    expect(sensed).toEqual([]);
    expect(log.filter(({ msg }) => msg.startsWith("Skipped"))).toHaveLength(1);
  });
});
