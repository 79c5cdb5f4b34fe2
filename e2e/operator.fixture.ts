import { request } from "node:http";
import { onTestFinished } from "vitest";

/** Its one best tree runs on channel 2, where `radar` would cut off `c` alone. On channel 1 `tv` would take both. */
export const LINE = {
  version: 1,
  channels: [1, 2],
  linkRange: 100,
  nodes: [
    { id: "a", x: 0, y: 0 },
    { id: "b", x: 100, y: 0 },
    { id: "c", x: 200, y: 0, channels: [2] },
  ],
  primaryUsers: [
    { id: "tv", channel: 1, x: 100, y: 0, range: 10 },
    { id: "radar", channel: 2, covers: ["c"] },
  ],
  sessions: [{ id: "main", source: "a", receivers: ["b", "c"] }],
};

/** One request with exactly these headers, which `fetch` would not allow. */
export function ask(base, path, { method = "GET", headers = {}, body = undefined } = {}) {
  return new Promise((resolve, reject) => {
    const call = request(base, { method, path, headers, agent: false }, async (response) => {
      let text = "";
      for await (const chunk of response.setEncoding("utf8")) text += chunk;
      const json = /json/.test(response.headers["content-type"]) ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode, headers: response.headers, text, json });
    });
    call.on("error", reject).end(body);
  });
}

/** Reads the event stream into `events`, until the test ends. */
export async function listen(api) {
  const leaving = new AbortController();
  onTestFinished(() => leaving.abort());
  const response = await fetch(`${api.url}/api/v1/events`, { headers: api.headers, signal: leaving.signal });
  const stream = {
    response,
    events: [],
    ended: false,
    of: (wanted) => stream.events.filter(({ name }) => name === wanted).map(({ data }) => data),
  };
  const read = async () => {
    let text = "";
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      const frames = (text + chunk).split("\n\n");
      text = frames.pop();
      for (const frame of frames) {
        const [, name, data] = /^event: (.+)\ndata: ([^\n]+)$/.exec(frame) ?? [];
        if (name) stream.events.push({ name, data: JSON.parse(data) });
      }
    }
  };
  read()
    .catch(() => undefined)
    .then(() => (stream.ended = true));
  return stream;
}

/** The samples of /metrics, by name and labels as written. */
export async function scrape(base) {
  const lines = (await ask(base, "/metrics")).text.split("\n").filter((line) => /^\w/.test(line));
  const at = (line) => line.lastIndexOf(" ");
  return Object.fromEntries(lines.map((line) => [line.slice(0, at(line)), Number(line.slice(at(line)))]));
}
