import { maxHeaderSize, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import type { FastifyReply } from "fastify";
import { codeOf } from "../../shared/errors.js";
import { quoted } from "../../shared/files/problems.js";
import { nearest } from "../../shared/text/nearest.js";
import { withoutCredentials } from "../../shared/text/secrets.js";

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

/** Answers 404, with the nearest id that does exist. */
export function missing(noun: string, id: string, known: Iterable<string>): never {
  const meant = nearest(id, [...known]);
  throw new HttpProblem(404, `There is no ${noun} ${quoted(id)}.${meant ? ` Did you mean ${quoted(meant)}?` : ""}`);
}

const TYPE = "application/problem+json";

function textOf({ status, message, errors }: HttpProblem): string {
  const body = { type: "about:blank", title: STATUS_CODES[status], status, detail: message, errors };
  return withoutCredentials(JSON.stringify(body));
}

export function sendProblem(reply: FastifyReply, problem: HttpProblem): void {
  const { status } = problem;
  if (status === 401) reply.header("www-authenticate", "Bearer");
  if (status === 503) reply.header("retry-after", "1");
  reply.code(status).type(TYPE).send(textOf(problem));
}

function unreadable(code: string | undefined): HttpProblem {
  if (code === "HPE_HEADER_OVERFLOW") {
    return new HttpProblem(431, `The path and headers are larger than the limit of ${maxHeaderSize} bytes.`);
  }
  if (code === "ERR_HTTP_REQUEST_TIMEOUT") return new HttpProblem(408, "The request came too slowly. Send it again.");
  return new HttpProblem(400, "The request is not valid HTTP. Use http://, and percent-encode the ids in the path.");
}

/** Answers what never became a request. */
export function refuseUnreadable(error: Error, socket: Duplex): void {
  const problem = unreadable(codeOf(error));
  const text = textOf(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    `content-type: ${TYPE}`,
    `content-length: ${Buffer.byteLength(text)}`,
    "connection: close",
  ];
  if (socket.writable) socket.write(`${head.join("\r\n")}\r\n\r\n${text}`);
  socket.destroy();
}
