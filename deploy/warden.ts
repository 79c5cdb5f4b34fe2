// Runs one program, and ends it when the process that forked this one is gone, even if that was killed outright.
// Arguments: a folder to delete afterwards (or nothing), the program, and the program's own arguments.
import { spawn } from "node:child_process";
import { rmSync } from "node:fs";

const [scratch, program, ...args] = process.argv.slice(2);
const child = spawn(program, args, { stdio: ["ignore", "inherit", "inherit"] });
let ending = false;

function end(): void {
  ending = true;
  child.kill("SIGTERM");
  setTimeout(() => child.kill("SIGKILL"), 3000);
}

function leave(): void {
  if (ending && scratch) rmSync(scratch, { recursive: true, force: true });
  process.exit(ending ? 0 : 1);
}

child.on("exit", leave).on("error", (error) => {
  console.error(error.message);
  leave();
});
process.on("disconnect", end).on("SIGTERM", end).on("SIGINT", end);
if (process.connected) process.send?.(child.pid ?? 0, () => undefined);
else end();
