import * as z from "zod";
import { asBoolean, asNumber, asText } from "../files/scalars.js";

/** One setting. Under the key `httpPort` it is the flag --http-port, IMMUCAST_HTTP_PORT and the config key httpPort. */
export interface Setting<T> {
  readonly about: string;
  /** What the flag's value is called in help. A switch has none. */
  readonly value?: string;
  /** Reads one value, as text from a flag or variable or as data from a config file. */
  readonly schema: z.ZodType<T>;
  readonly fallback: T;
  /** The flag repeats, and the schema reads a list. A variable holds one item, or a JSON array. */
  readonly list?: boolean;
  /** In a config file it is relative to that file. */
  readonly path?: boolean;
  /** Its value never appears in a message. */
  readonly secret?: boolean;
  readonly choices?: readonly string[];
}

export type Group = Readonly<Record<string, Setting<unknown>>>;
export type ValuesOf<G extends Group> = { readonly [Key in keyof G]: G[Key]["fallback"] };

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function variableOf(key: string): string {
  return `IMMUCAST_${key.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

export const textSchema: z.ZodType<string> = z.preprocess(asText, z.string());

export function text(value: string, about: string, fallback: string): Setting<string> {
  return { about, value, schema: textSchema, fallback };
}

export function optional<T>(value: string, about: string, schema: z.ZodType<T>): Setting<T | undefined> {
  return { about, value, schema, fallback: undefined };
}

export function path(value: string, about: string): Setting<string | undefined> {
  const schema = textSchema.refine(
    (given) => given !== "",
    "a path cannot be empty. Give one, or leave the setting out",
  );
  return { ...optional(value, about, schema), path: true };
}

export function number(value: string, about: string, fallback: number, min: number, max: number): Setting<number> {
  return { about, value, schema: z.preprocess(asNumber, z.number().min(min).max(max)), fallback };
}

/** Up to 24 days, which is the most that a timer can wait. */
export function seconds(about: string, fallback: number, min: number = 0): Setting<number> {
  return number("SECONDS", about, fallback, min, 2_000_000);
}

export function integer(value: string, about: string, fallback: number, min: number, max: number): Setting<number> {
  return { about, value, schema: z.preprocess(asNumber, z.number().int().min(min).max(max)), fallback };
}

/** The same setting with no default, where that depends on other settings. */
export function unset<T>(setting: Setting<T>): Setting<T | undefined> {
  return { ...setting, fallback: undefined };
}

export function toggle(about: string): Setting<boolean> {
  const read = (value: unknown): unknown => (/^[01]$/.test(String(value)) ? String(value) === "1" : asBoolean(value));
  return { about, schema: z.preprocess(read, z.boolean()), fallback: false };
}

export function choice<const T extends string>(
  value: string,
  about: string,
  choices: readonly T[],
  fallback: NoInfer<T>,
): Setting<T> {
  return { about, value, schema: z.enum(choices), fallback, choices };
}

export function list<T>(value: string, about: string, item: z.ZodType<T>): Setting<readonly T[]> {
  const schema = z.preprocess((given) => (Array.isArray(given) ? given : [given]), z.array(item));
  return { about, value, schema, fallback: [], list: true };
}
