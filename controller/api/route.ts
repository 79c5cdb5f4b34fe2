import type * as z from "zod";
import type { Controller } from "../controller.js";
import type { Term } from "../term.js";

export interface Call<Body, Query> {
  readonly controller: Controller;
  readonly term: Term;
  /** The path's `:id`, or empty. */
  readonly id: string;
  readonly body: Body;
  readonly query: Query;
}

/** An answer with 201 Created. Otherwise a value is sent with 200, and undefined with 204. */
export class Created {
  constructor(readonly value: unknown) {}
}

/** One route under /api/v1. Its schemas validate each request before `handle` sees it. */
export interface Route<Body = unknown, Query = unknown> {
  readonly method: "GET" | "PUT" | "POST" | "DELETE";
  readonly path: string;
  readonly summary: string;
  readonly body?: z.ZodType<Body>;
  /** Another form of the body. One that fits neither is told what `body` finds wrong with it. */
  readonly shortBody?: z.ZodType<Body>;
  readonly query?: z.ZodType<Query>;
  /** It exists only in a simulation. */
  readonly simulated?: boolean;
  handle(call: Call<Body, Query>): unknown;
}

/** Lets `handle` take its types from the schemas. */
export function route<Body, Query>(definition: Route<Body, Query>): Route {
  return definition;
}
