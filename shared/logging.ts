import { createRequire } from "node:module";
import { type DestinationStream, type Logger, pino } from "pino";
import { printable } from "./printable.js";

export type { Logger };

export const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** Hides the user and password, or the token, in every URL in the text. */
export function withoutCredentials(text: string): string {
  return text.replace(/(\b[a-z][a-z0-9+.-]{0,15}:\/\/)[^\s"/]*@/gi, "$1***@");
}

/** People read the message alone, so it must tell the whole story; the other fields are for machines. */
function terminal(): DestinationStream {
  const pretty: typeof import("pino-pretty") = createRequire(import.meta.url)("pino-pretty");
  return pretty({
    destination: 2,
    sync: true,
    hideObject: true,
    ignore: "pid,hostname",
    translateTime: "SYS:HH:MM:ss",
    messageFormat: (line, key) => printable(`${line.node === undefined ? "" : `${line.node}: `}${line[key]}`),
  });
}

/** Logs to standard error: text on a terminal, JSON lines otherwise. */
export function createLogger(level: LogLevel): Logger {
  const stream = process.stderr.isTTY ? terminal() : pino.destination({ dest: 2, sync: true });
  return pino({ level, base: undefined, hooks: { streamWrite: withoutCredentials } }, stream);
}
