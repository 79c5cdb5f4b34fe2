import { STATUS_CODES } from "node:http";
import type { FastifyReply } from "fastify";

/** A request that cannot be served. The message names the cause and the cure. */
export class HttpProblem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    /** Each thing that is wrong with the body. */
    readonly errors?: readonly string[],
  ) {
    super(detail);
  }
}

export function sendProblem(reply: FastifyReply, { status, message, errors }: HttpProblem): void {
  if (status === 401) reply.header("www-authenticate", "Bearer");
  if (status === 503) reply.header("retry-after", "1");
  const body = { type: "about:blank", title: STATUS_CODES[status], status, detail: message, errors };
  reply.code(status).type("application/problem+json").send(JSON.stringify(body));
}
