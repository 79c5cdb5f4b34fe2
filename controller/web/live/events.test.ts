import { expect, test } from "vitest";
import { eventBatches } from "./events.js";

const TEXT =
  'retry: 1000\n\nevent: air\ndata: {"active":["Küche 📡","a\u2028b"]}\n\n:\n\nevent: session-removed\ndata: {"id":"data: x"}\n\n';

test("the events are the same wherever the stream is cut, even inside a character", async () => {
  const bytes = new TextEncoder().encode(TEXT);
  for (let cut = 0; cut <= bytes.length; cut++) {
    const events = [];
    for await (const batch of eventBatches(ReadableStream.from([bytes.slice(0, cut), bytes.slice(cut)])))
      events.push(...batch);
    expect(events).toEqual([
      { name: "air", data: { active: ["Küche 📡", "a\u2028b"] } },
      { name: "session-removed", data: { id: "data: x" } },
    ]);
  }
});
