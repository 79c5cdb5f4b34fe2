import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import type { FastifyInstance } from "fastify";
import { packagePath } from "../../shared/package.js";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
};

/** The page may load and call nothing but the controller, and may not be framed. */
const POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** Serves the bundled console. Each file has a route of its own, so no path from a request reaches the disk. */
export function serveConsole(app: FastifyInstance): void {
  const folder = packagePath("dist", "console");
  for (const name of existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : []) {
    const type = TYPES[extname(name)];
    if (!type) continue;
    const content = readFileSync(join(folder, name));
    const path = name === "index.html" ? "/" : `/${name.replaceAll("\\", "/")}`;
    // The name of an asset holds a hash of its content.
    const caching = path.startsWith("/assets/") ? "max-age=31536000, immutable" : "no-cache";
    const headers = { "content-security-policy": POLICY, "referrer-policy": "no-referrer", "cache-control": caching };
    app.get(path, (_request, reply) => reply.type(type).headers(headers).send(content));
  }
}
