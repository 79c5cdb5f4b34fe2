import type { AddressInfo } from "node:net";
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import type * as z from "zod";
import { codeOf, InputError, messageOf, RunError } from "../../shared/errors.js";
import { describeIssues } from "../../shared/files/issues.js";
import { parseJson } from "../../shared/files/json.js";
import { plainText } from "../../shared/files/text.js";
import { LIMITS } from "../../shared/limits.js";
import { idFault } from "../../shared/scenario/schema.js";
import type { Controller } from "../controller.js";
import { StoreError } from "../store/bucket.js";
import type { Term } from "../term.js";
import { serveConsole } from "./console.js";
import { type Access, checkAccess, checkCaller, checkToken } from "./guard.js";
import { HttpProblem, sendProblem } from "./problem.js";
import { Created, type Route } from "./route.js";
import { ROUTES } from "./routes.js";
import { EventStream } from "./stream.js";

const PREFIX = "/api/v1";

function parsed<T>(schema: z.ZodType<T> | undefined, input: unknown, what: string): T | undefined {
  if (!schema) return undefined;
  if (input === undefined) throw new HttpProblem(400, "The request has no body. Send a JSON object.");
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const errors = describeIssues(result.error, input);
  throw new HttpProblem(400, `The ${what} is not valid: ${errors.slice(0, 10).join("; ")}`, errors.slice(0, 100));
}

function problemOf(error: unknown, controller: Controller): HttpProblem {
  if (error instanceof HttpProblem) return error;
  if (error instanceof InputError) return new HttpProblem(400, error.message);
  if (error instanceof StoreError) return new HttpProblem(503, `The write could not be stored: ${error.message}`);
  if (codeOf(error) === "FST_ERR_CTP_BODY_TOO_LARGE") {
    return new HttpProblem(413, `The body is larger than the limit of 1 MiB (${LIMITS.httpBodyBytes} bytes).`);
  }
  const status = error instanceof Error && "statusCode" in error ? Number(error.statusCode) : 500;
  if (status < 500) return new HttpProblem(status, messageOf(error));
  controller.options.log.error({ err: error }, `a request failed: ${messageOf(error)}`);
  return new HttpProblem(500, "A fault in immucast; the controller's log has the cause.");
}

/** The controller's HTTP side: the API, the event stream, health and the console. */
export class ApiServer {
  private readonly app: FastifyInstance;
  private readonly stream: EventStream;

  constructor(
    private readonly controller: Controller,
    private access: Access,
  ) {
    checkAccess(access);
    const fail = (error: unknown, _request: unknown, reply: FastifyReply): void =>
      sendProblem(reply, problemOf(error, controller));
    const app = Fastify({
      bodyLimit: LIMITS.httpBodyBytes,
      forceCloseConnections: true,
      requestTimeout: 30_000,
      routerOptions: { maxParamLength: 16 * 1024, ignoreTrailingSlash: true },
      frameworkErrors: fail,
    });
    this.app = app;
    this.stream = new EventStream(controller);
    app.setErrorHandler(fail);
    app.addHook("onRequest", (request, reply) => this.admit(request, reply));
    // Any body is read as JSON, since `curl -d` calls it a form.
    app.removeAllContentTypeParsers();
    app.addContentTypeParser("*", { parseAs: "string" }, async (_request: unknown, text: string) =>
      text.trim() === "" ? undefined : parseJson(plainText(text), "body").value,
    );
    app.setNotFoundHandler(async ({ method, url }) => {
      const simulated = url.startsWith(`${PREFIX}/simulation/`) && !controller.options.simulate;
      const hint = simulated ? "It exists only under `up` and --simulate." : `The API is under ${PREFIX}.`;
      throw new HttpProblem(404, `There is no route ${method} ${url.split("?")[0].slice(0, 200)}. ${hint}`);
    });

    for (const route of ROUTES) if (!route.simulated || controller.options.simulate) this.serve(route);
    app.get(`${PREFIX}/events`, { exposeHeadRoute: false }, async (_request, reply) => {
      const term = await this.term();
      reply.hijack();
      this.stream.add(reply.raw, term);
    });
    app.get("/healthz", async () => ({ status: "alive" }));
    app.get("/readyz", () => this.term().then(() => ({ status: "ready" })));
    serveConsole(app);
  }

  /** Gives the URL at which it listens. */
  async listen(port: number): Promise<string> {
    const host = this.access.httpHost;
    try {
      await this.app.listen({ host, port });
    } catch (error) {
      if (codeOf(error) !== "EADDRINUSE") {
        throw new RunError(`cannot listen on ${host}:${port} (${codeOf(error)}). Check --http-host and --http-port.`);
      }
      throw new RunError(
        `port ${port} on ${host} is already in use. Stop what uses it, or pick another with --http-port.`,
      );
    }
    const shown = { "0.0.0.0": "127.0.0.1", "::": "[::1]" }[host] ?? (host.includes(":") ? `[${host}]` : host);
    return `http://${shown}:${(this.app.server.address() as AddressInfo).port}`;
  }

  /** Checks a new token and hosts, and gives the way to put them in force. The address stays. */
  prepareAccess(access: Access): () => void {
    const next = { ...access, httpHost: this.access.httpHost };
    checkAccess(next);
    return () => {
      if (next.apiToken !== this.access.apiToken) this.stream.dismiss();
      this.access = next;
    };
  }

  async close(): Promise<void> {
    this.stream.close();
    await this.app.close();
  }

  private async admit(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    reply.header("x-content-type-options", "nosniff");
    checkCaller(this.access, request.headers);
    // The route that matched, since the URL may spell it with escapes.
    if (!(request.routeOptions.url ?? request.url).startsWith("/api")) return;
    checkToken(this.access, request.headers);
    if (request.url.startsWith(PREFIX)) await this.term();
  }

  private async term(): Promise<Term> {
    const obstacle = await this.controller.confirmedObstacle();
    const { term } = this.controller;
    if (obstacle !== undefined || !term) throw new HttpProblem(503, `Not serving: ${obstacle}`);
    return term;
  }

  private serve(route: Route): void {
    this.app.route<{ Params: { id?: string } }>({
      method: route.method,
      url: PREFIX + route.path,
      handler: async ({ params: { id }, body, query }, reply) => {
        const fault = id === undefined ? undefined : idFault(id);
        if (fault !== undefined) throw new HttpProblem(400, `The id in the path is not valid: ${fault}.`);
        const answer = await route.handle({
          body: route.shortBody?.safeParse(body).data ?? parsed(route.body, body, "body"),
          query: parsed(route.query, { ...(query as object) }, "query"),
          id: id ?? "",
          controller: this.controller,
          term: await this.term(),
        });
        if (answer instanceof Created) return reply.code(201).send(answer.value);
        return reply.code(answer === undefined ? 204 : 200).send(answer);
      },
    });
  }
}
