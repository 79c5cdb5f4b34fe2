import { expect, test } from "vitest";
import { bytesText, countersText, faultTexts, packetRateText, trafficText } from "./texts.js";

test.each([
  [0, "0 B"],
  [999, "999 B"],
  [1316, "1.32 kB"],
  [999_999, "1 MB"],
])("%d bytes read %s", (bytes, text) => {
  expect(bytesText(bytes)).toBe(text.replace(" ", "\u00a0"));
});

test("a slow stream does not read as none, and a fast one stays short", () => {
  expect([0.104, 99.6, 12_345].map((packets) => packetRateText({ packets, bytes: 0 }))).toEqual([
    "0.1/s",
    "100/s",
    "12.3K/s",
  ]);
});

test("drops are given by cause", () => {
  expect(countersText({ packets: 1200, bytes: 5, duplicates: 1, drops: { "too-large": 2, "send-queue": 3 } })).toBe(
    "1,200 packets, 5\u00a0B, 1 duplicate; dropped 2 too large, 3 at a full send queue",
  );
});

test("faults with one reason are told once", () => {
  const faults = [
    [1, "Silent."],
    [2, "Silent."],
    [null, "Off\u202e."],
  ].map(([channel, reason]) => ({ channel, reason }));
  expect(faultTexts(faults)).toEqual([
    "No packets on channels 1, 2: Silent.",
    "No packets on any channel: Off\\u202e.",
  ]);
});

test.each([
  [undefined, "1 link up"],
  [{ packets: 0, bytes: 0 }, "1 link up, idle"],
  [{ packets: 3, bytes: 90 }, "Packets on 1 of 1 link"],
])("a link is called idle only once its rate is known: %j", (rate, text) => {
  expect(trafficText([{ state: "up", rate }])).toBe(text);
});
