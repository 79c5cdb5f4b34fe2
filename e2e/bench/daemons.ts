// Real immucast processes for the benchmarks.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { RunError } from "../../shared/errors.js";
import { packagePath } from "../../shared/package.js";

export function spawnCommand(args: readonly string[]): ChildProcess {
  const command = [packagePath("dist", "cli", "main.js"), ...args, "--log-level", "error"];
  return spawn(process.execPath, command, { stdio: ["ignore", "pipe", "inherit"] });
}

export async function end(child: ChildProcess, signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
  if (child.kill(signal)) await once(child, "exit");
}

/** The address that `up --json` or `controller --json` announces. */
export async function urlOf({ stdout }: ChildProcess): Promise<string> {
  for await (const line of stdout ? createInterface(stdout) : []) return JSON.parse(line).http;
  throw new RunError("immucast ended before it was ready.");
}

/** Undefined unless the controller answers with success. */
export async function ask<T>(url: string, path: string, put?: object): Promise<T | undefined> {
  const request = put && { method: "PUT", body: JSON.stringify(put) };
  const response = await fetch(`${url}/api/v1${path}`, request).catch(() => undefined);
  const body = await response?.json();
  return response?.ok ? (body as T) : undefined;
}
