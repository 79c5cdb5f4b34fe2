import { type ChildProcess, spawn } from "node:child_process";
import { constants, fstatSync, openSync, writeSync } from "node:fs";
import { Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { codeOf } from "../errors.js";

/** How much of the log waits for a reader that has stopped. */
const BUFFER_BYTES = 1024 * 1024;
const RETRY_MS = 20;
const RELAY_RESTART_MS = 1000;

interface Sink {
  /** Gives how many of the bytes it took, without waiting. Throws if they can never be written. */
  take(bytes: Buffer): number;
  /** Resolves once all that it took has been written. */
  finish?(): Promise<void>;
}

type StandardStream = typeof process.stdout | typeof process.stderr;

/** On Linux, a descriptor for the same pipe whose flags no other process shares. */
function reopenedPipe(fd: number): number | undefined {
  if (!fstatSync(fd).isFIFO()) return undefined;
  try {
    return openSync(`/proc/self/fd/${fd}`, constants.O_WRONLY | constants.O_NONBLOCK);
  } catch {
    // There is no /proc, or the pipe is another user's or has no reader.
    return undefined;
  }
}

/**
 * Writes to a pipe, a socket or a terminal with O_NONBLOCK. That flag is shared with every process that inherited the
 * descriptor, and Node clears it when it starts a child or exits. So a pipe is opened again. Where that cannot be done,
 * the flag is set before each write, which leaves a moment in which another process can clear it.
 */
function directSink(stream: StandardStream): Sink {
  const handle: { setBlocking?(blocking: boolean): void } | undefined = Reflect.get(stream, "_handle");
  const own = reopenedPipe(stream.fd);
  return {
    take(bytes: Buffer): number {
      if (own === undefined) handle?.setBlocking?.(false);
      try {
        return writeSync(own ?? stream.fd, bytes);
      } catch (error) {
        if (codeOf(error) === "EAGAIN") return 0;
        throw error;
      }
    },
  };
}

/**
 * Writes to a file through `cat`. Files ignore O_NONBLOCK, and a thread of our own that waited for a stalled disk
 * would keep the process from exiting. The relay ends at the end of its input, so it outlasts a crash by the last lines.
 */
function relaySink(fd: number): Sink {
  let relay: ChildProcess | undefined;
  let restartAt = 0;
  const start = (): ChildProcess => {
    restartAt = performance.now() + RELAY_RESTART_MS;
    const child = spawn("/bin/sh", ["-c", "trap '' HUP INT TERM; PATH=/usr/bin:/bin:$PATH; exec cat"], {
      stdio: ["pipe", fd, "ignore"],
      detached: true,
    });
    const forget = (): void => {
      if (relay === child) relay = undefined;
    };
    child.on("error", forget).on("exit", forget).unref();
    if (child.stdin instanceof Socket) child.stdin.on("error", forget).unref();
    return child;
  };
  return {
    take(bytes: Buffer): number {
      // A relay ends when the disk is full. Lines wait for the next one.
      if (!relay && performance.now() >= restartAt) relay = start();
      if (!relay?.stdin || relay.stdin.writableLength > 0) return 0;
      relay.stdin.write(bytes);
      return bytes.length;
    },
    async finish(): Promise<void> {
      const last = relay;
      relay = undefined;
      restartAt = 0;
      if (last) await new Promise((resolve) => last.on("exit", resolve).stdin?.end());
    },
  };
}

/** The lines that wait for one destination. */
class Outlet {
  dropped = 0;
  onRecovery: (dropped: number) => void = () => {};
  private readonly waiting: Buffer[] = [];
  private waitingBytes = 0;
  /** Dropped since the last call of `onRecovery`. */
  private gap = 0;
  private retry: NodeJS.Timeout | undefined;

  constructor(private readonly sink: Sink) {}

  /** Once a line is dropped, so are all until the buffer is empty. That leaves one gap, with its count at its place. */
  write(bytes: Buffer, droppable: boolean): void {
    if (droppable && (this.gap > 0 || this.waitingBytes >= BUFFER_BYTES)) {
      this.gap++;
      this.dropped++;
      return;
    }
    this.waiting.push(bytes);
    this.waitingBytes += bytes.length;
    if (!this.retry) this.flush();
  }

  async drain(signal: AbortSignal): Promise<void> {
    while (this.retry && !signal.aborted) await delay(RETRY_MS);
    await this.sink.finish?.();
  }

  /** One write for each line, so that the lines of processes that share a pipe do not mix. */
  private flush(): void {
    this.retry = undefined;
    while (this.waiting.length > 0) {
      const [bytes] = this.waiting;
      const taken = this.offer(bytes);
      this.waitingBytes -= taken;
      if (taken < bytes.length) {
        this.waiting[0] = bytes.subarray(taken);
        this.retry = setTimeout(() => this.flush(), RETRY_MS).unref();
        return;
      }
      this.waiting.shift();
    }
    const { gap } = this;
    this.gap = 0;
    if (gap > 0) this.onRecovery(gap);
  }

  private offer(bytes: Buffer): number {
    try {
      return this.sink.take(bytes);
    } catch {
      // The reader has left, or the terminal was closed.
      this.dropped++;
      return bytes.length;
    }
  }
}

let outlets: { readonly stdout: Outlet; readonly stderr: Outlet } | undefined;

function outletOf(stream: StandardStream): Outlet {
  return new Outlet(fstatSync(stream.fd).isFile() ? relaySink(stream.fd) : directSink(stream));
}

function divert(stream: StandardStream, outlet: Outlet, droppable: boolean): void {
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    if (chunk.length > 0) outlet.write(Buffer.from(chunk), droppable);
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

/**
 * From now on, no write to standard output or standard error waits or fails, whoever makes it: the log, `console`, or
 * Node with a warning. Standard output gets only a few announcements from a daemon, so none of it is dropped.
 * Windows has neither O_NONBLOCK nor a POSIX shell, and is left as it is.
 */
export function unblockOutput(): void {
  if (outlets || process.platform === "win32") return;
  const [out, error] = [fstatSync(1), fstatSync(2)];
  const stderr = outletOf(process.stderr);
  // With one destination, one queue keeps the lines in order.
  const stdout = out.dev === error.dev && out.ino === error.ino && out.ino !== 0 ? stderr : outletOf(process.stdout);
  outlets = { stdout, stderr };
  divert(process.stdout, stdout, false);
  divert(process.stderr, stderr, true);
}

/** How many lines for standard error have been dropped since the process started. */
export function droppedLines(): number {
  return outlets?.stderr.dropped ?? 0;
}

/** Sets what is called when standard error takes lines again, with the number dropped meanwhile. */
export function onOutputRecovery(listener: (dropped: number) => void): void {
  if (outlets) outlets.stderr.onRecovery = listener;
}

/** Waits for the last lines to be written, for at most `limitMs`. */
export async function drainOutput(limitMs: number): Promise<void> {
  const over = new AbortController();
  const drained = Promise.all([...new Set(Object.values(outlets ?? {}))].map((outlet) => outlet.drain(over.signal)));
  await Promise.race([drained, delay(limitMs, undefined, { signal: over.signal })]);
  over.abort();
}
