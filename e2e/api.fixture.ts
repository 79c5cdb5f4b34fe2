import { expect } from "vitest";

/** Links as sorted text, to compare. */
export function spelled(links) {
  return links.map(({ from, to, channel }) => `${from} > ${to} @ ${channel}`).sort();
}

/** The links of a session that agents say they run, as told by the children and by the parents. */
export function linksRun(nodes, session) {
  const routes = nodes.flatMap(({ id, applied }) => applied.filter((a) => a.session === session).map((a) => [id, a]));
  return {
    up: spelled(routes.flatMap(([to, { parent }]) => (parent ? [{ ...parent, from: parent.node, to }] : []))),
    down: spelled(routes.flatMap(([from, { children }]) => children.map((hop) => ({ ...hop, from, to: hop.node })))),
  };
}

/** A controller's HTTP API. Paths are under /api/v1. */
export class Api {
  constructor(url, token = undefined) {
    this.url = url;
    this.headers = token ? { authorization: `Bearer ${token}` } : {};
  }

  /** Gives the status and the parsed body, whatever the status. */
  async call(method, path, body = undefined) {
    const headers = { ...this.headers, "content-type": "application/json" };
    const text = typeof body === "string" ? body : JSON.stringify(body);
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      headers,
      body: text,
      signal: AbortSignal.timeout(20_000),
    });
    const answer = await response.text();
    return { status: response.status, type: response.headers.get("content-type"), body: answer && JSON.parse(answer) };
  }

  async expectOk(method, path, body = undefined) {
    const answer = await this.call(method, path, body);
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.status} ${answer.body.detail}`);
    return answer.body;
  }

  get = (path) => this.expectOk("GET", path);
  put = (path, body) => this.expectOk("PUT", path, body);
  delete = (path) => this.expectOk("DELETE", path);
  sessions = async () => (await this.get("/sessions")).sessions;
  nodes = async () => (await this.get("/nodes")).nodes;
  journal = async () => (await this.get("/journal")).entries;
  switch = (id, active) => this.put(`/simulation/primary-users/${encodeURIComponent(id)}`, { active });

  /** Waits until it leads and serves. */
  async serving() {
    await expect.poll(() => this.get("/status")).toBeDefined();
  }

  /**
   * Waits until every session is installed, the agents run exactly its links, and `check(sessions, nodes)` neither
   * throws nor gives false. Gives the sessions.
   */
  async settled(check = () => true) {
    let sessions;
    const look = async () => {
      sessions = await this.sessions();
      const nodes = await this.nodes();
      for (const { id, state, links } of sessions) {
        expect(state, `the state of ${id}`).not.toBe("installing");
        expect(linksRun(nodes, id)).toEqual({ up: spelled(links), down: spelled(links) });
      }
      return (await check(sessions, nodes)) !== false;
    };
    await expect.poll(look).toBe(true);
    return sessions;
  }
}
