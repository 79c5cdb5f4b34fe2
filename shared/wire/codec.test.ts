import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../limits.js";
import { decodeAir, encodeAir } from "./air.js";
import { decodeAgentMessage, decodeControllerMessage, encodeMessage } from "./codec.js";
import { immucast } from "./generated/proto.js";
import { ANY, mangled, messagesIn } from "./messages.fixture.js";
import { NOTHING_APPLIED, type Report } from "./messages.js";

const { up, down } = messagesIn(ANY);
/** What JavaScript says when a field was used unchecked. */
const SLIP = /undefined|null|not a function|not iterable/;
const SEEDED = { seed: 1, numRuns: 300 };

function reportWith(fields: immucast.v1.IReport): Report {
  return decodeAgentMessage(
    "report",
    immucast.v1.Report.encode({ node: "a", boot: "b", ...fields }).finish(),
  ) as Report;
}

describe.each([
  ["an agent's", up, decodeAgentMessage],
  ["a controller's", down, decodeControllerMessage],
] as const)("%s message", (_name, messages, decode) => {
  it("reads back as it was written", () => {
    fc.assert(
      fc.property(messages, (message) => void expect(decode(message.type, encodeMessage(message))).toEqual(message)),
      SEEDED,
    );
  });

  it("that is mangled is refused, or reads as one that can be written and read again", () => {
    const cases = messages.chain((message) =>
      fc.tuple(fc.constant(message.type), mangled(fc.constant(encodeMessage(message)))),
    );
    const outcomes = new Set<string>();
    const property = fc.property(cases, ([kind, bytes]) => {
      let message: ReturnType<typeof decode>;
      try {
        message = decode(kind, bytes);
      } catch (error) {
        expect(error.message).not.toMatch(SLIP);
        outcomes.add("refused");
        return;
      }
      expect(decode(kind, encodeMessage(message))).toEqual(message);
      outcomes.add("read");
    });
    fc.assert(property, { ...SEEDED, numRuns: 600 });
    expect(outcomes.size).toBe(2);
  });

  it("is refused if it is empty, huge or of no known kind", () => {
    const { type } = fc.sample(messages, { seed: 1, numRuns: 1 })[0];
    expect(() => decode(type, new Uint8Array())).toThrow("is empty");
    expect(() => decode(type, new Uint8Array(LIMITS.messageBytes + 1))).toThrow("larger than");
    expect(() => decode("constructor", new Uint8Array())).toThrow("no kind of message");
  });
});

describe("a report from another implementation", () => {
  it("may leave out all but its names, and add fields of a later version", () => {
    const bytes = Uint8Array.from([0x0a, 1, 0x61, 0x12, 1, 0x62, 0xf8, 0x07, 42]);
    expect(decodeAgentMessage("report", bytes)).toMatchObject({
      node: "a",
      boot: "b",
      channels: [],
      applied: NOTHING_APPLIED,
      heartbeatMs: 0,
      radioFailed: false,
    });
  });

  it("states no radios with 0, and tells a link that delivers nothing from one that is not measured", () => {
    const neighbors = [{ id: "dead", delivery: 0 }, { id: "perfect", delivery: 1 }, { id: "unknown" }];
    const report = reportWith({ radios: 0, neighbors });
    expect(report).not.toHaveProperty("radios");
    expect(report.neighbors).toStrictEqual([{ id: "dead", delivery: 0 }, { id: "perfect" }, { id: "unknown" }]);
  });

  it("is tidied", () => {
    const refused = [{ session: "s", node: "n", cause: 99, reason: `${"x".repeat(299)}📡 and more` }];
    const report = reportWith({
      channels: [3, 1, 3],
      position: { x: Number.NaN, y: 1, lat: 91, lon: 0 },
      neighbors: [{ id: "n", channels: [2] }],
      applied: { refused },
    });
    expect(report).toMatchObject({ channels: [1, 3], neighbors: [{ id: "n", channels: [2] }] });
    expect(report.position).toEqual({});
    expect(report.applied.refused).toMatchObject([{ cause: "radio", reason: "x".repeat(299) }]);
  });

  it.each<[string, immucast.v1.IReport]>([
    ["128 characters", { node: "x".repeat(129) }],
    ["4096 neighbours", { neighbors: Array(4097).fill({ id: "n" }) }],
    ["1024 channels", { channels: Array(1025).fill(1) }],
    ["channel 2147483648", { channels: [2 ** 31] }],
    ["2^53", { seq: 2 ** 60 }],
    ["delivery is 1.5", { neighbors: [{ id: "n", delivery: 1.5 }] }],
    ["delivery is -0.1", { neighbors: [{ id: "n", delivery: -0.1 }] }],
    ["delivery is NaN", { neighbors: [{ id: "n", delivery: Number.NaN }] }],
    ["300 characters", { address: "x".repeat(301) }],
  ])("is refused past a limit, which is named: %s", (limit, fields) => {
    expect(() => reportWith(fields)).toThrow(limit);
  });
});

it("keeps a report small, however much a radio has to say about a refusal", () => {
  const refusal = {
    session: "s",
    node: "n",
    channel: 1,
    direction: "in",
    cause: "radio",
    reason: "x".repeat(2e6),
  } as const;
  const applied = { ...NOTHING_APPLIED, refused: [refusal] };
  expect(encodeMessage({ ...reportWith({}), applied }).length).toBeLessThan(400);
});

describe("the air", () => {
  const users = [
    { id: "origin", channels: [0], active: true, x: 0, y: 0, range: 0 },
    { id: "tv", channels: [1, 2], active: true, lat: 51.3, lon: 12.4, range: 800 },
    { id: "list", channels: [3], active: true, covers: ["a", "b.c"] },
    { id: "nobody", channels: [3], active: true, covers: [] },
  ];

  it("reads back as it was written", () => {
    expect(decodeAir(encodeAir(users))).toEqual(users);
    expect(decodeAir(encodeAir([]))).toEqual([]);
  });

  it("that is mangled is refused, or gives primary users that each have a footprint", () => {
    const property = fc.property(mangled(fc.constant(encodeAir(users))), (bytes) => {
      try {
        return decodeAir(bytes).every((user) => user.id !== "" && (user.covers ?? user.range) !== undefined);
      } catch (error) {
        return !SLIP.test(error.message);
      }
    });
    fc.assert(property, SEEDED);
  });
});
