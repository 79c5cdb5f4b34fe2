import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import type { FastifyInstance } from "fastify";
import { packagePath } from "../../shared/package.js";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** The page may load and call nothing but the controller, and may not be framed. */
const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'";

/** Serves the bundled console. Each file has a route of its own, so no path from a request reaches the disk. */
export function serveConsole(app: FastifyInstance): void {
  const folder = packagePath("dist", "console");
  for (const name of existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : []) {
    const type = TYPES[extname(name)];
    if (!type) continue;
    const content = readFileSync(join(folder, name));
    const path = name === "index.html" ? "/" : `/${name.replaceAll("\\", "/")}`;
    app.get(path, (_request, reply) =>
      reply.type(type).header("content-security-policy", POLICY).header("cache-control", "no-cache").send(content),
    );
  }
}
