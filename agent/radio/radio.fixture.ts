import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { onTestFinished } from "vitest";

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "immucast-radio-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the radio that `make` builds around a logger, and records what it senses and logs. */
export function watchRadio(make) {
  const log = [];
  const sensed = [];
  const radio = make(pino({ level: "info" }, { write: (line) => log.push(JSON.parse(line)) }));
  radio.start((sensing) => sensed.push(sensing));
  onTestFinished(() => radio.stop());
  return { radio, log, sensed, free: () => sensed.at(-1)?.channels, said: () => log.map(({ msg }) => msg).join("\n") };
}

/** A zombie, which a container without an init process may keep, does not count. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
