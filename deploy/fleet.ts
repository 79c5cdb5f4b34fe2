import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { packagePath } from "../shared/package.js";
import type { Scenario } from "../shared/scenario/scenario.js";

const STOP_MS = 4000;

export interface FleetOptions {
  readonly scenario: Scenario;
  readonly scenarioPath: string;
  readonly processes: number;
  /** The agents' settings, as IMMUCAST_* variables. */
  readonly environment: Readonly<Record<string, string>>;
  /** Called when a process ends without being asked to. */
  onExit(ids: readonly string[], how: string): void;
}

/** One agent for each node of a scenario, spread over `immucast agent` processes that end when this one does. */
export class Fleet {
  private readonly children = new Set<ChildProcess>();
  private stopping = false;

  constructor(private readonly options: FleetOptions) {
    const ids = options.scenario.nodes.map((node) => node.id);
    const count = Math.min(options.processes, ids.length);
    const edge = (i: number): number => Math.floor((i * ids.length) / count);
    for (let i = 0; i < count; i++) this.spawn(ids.slice(edge(i), edge(i + 1)));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    const exits = [...this.children].map((child) => once(child, "exit"));
    for (const child of this.children) child.kill("SIGTERM");
    const impatience = setTimeout(() => {
      for (const child of this.children) child.kill("SIGKILL");
    }, STOP_MS);
    await Promise.allSettled(exits);
    clearTimeout(impatience);
  }

  private spawn(ids: readonly string[]): void {
    const { scenario, scenarioPath, environment, onExit } = this.options;
    // What came through a pipe cannot be read twice.
    const isFile = !scenarioPath.startsWith("/dev/") && statSync(scenarioPath, { throwIfNoEntry: false })?.isFile();
    const args = ["agent", "--scenario", isFile ? resolve(scenarioPath) : "-", ...ids.flatMap((id) => ["--id", id])];
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("IMMUCAST_"));
    const child = fork(packagePath("dist", "cli", "main.js"), args, {
      env: { ...Object.fromEntries(inherited), ...environment },
      stdio: [isFile ? "ignore" : "pipe", "ignore", "inherit", "ipc"],
      // Its own process group lets the launcher end things in order on Ctrl-C.
      detached: true,
      execArgv: [],
    });
    child.stdin?.on("error", () => undefined).end(JSON.stringify(scenario));
    this.children.add(child);
    const ended = (how: string): void => {
      if (this.children.delete(child) && !this.stopping) onExit(ids, how);
    };
    child
      .on("exit", (status, signal) => ended(signal ?? `status ${status}`))
      .on("error", (error) => ended(error.message));
  }
}
