import fc from "fast-check";
import { expect, it } from "vitest";
import { anyId } from "./messages.fixture.js";
import { Subjects, tokenOf } from "./subjects.js";

it("writes any id as one token, from which the id can be read back", () => {
  const property = fc.property(anyId, (id) => {
    expect(tokenOf(id)).toMatch(/^[\w=-]+$/);
    expect(decodeURIComponent(tokenOf(id).replaceAll("=", "%"))).toBe(id);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it("names the subjects as docs/protocol.md does", () => {
  const subjects = new Subjects("lab 2");
  expect(subjects.up("10.0.0.7", "report")).toBe("immucast.v1.lab=202.up.10=2E0=2E0=2E7.report");
  expect(subjects.down("Küche", "*")).toBe("immucast.v1.lab=202.down.K=C3=BCche.*");
  expect(subjects.answerTo(subjects.airQuestion("a>"))).toBe("immucast.v1.lab=202.air.to.a=3E");
});
