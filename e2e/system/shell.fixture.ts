// An interactive bash on a pseudo-terminal, with job control, aliases and Ctrl-C as a person has them.
import { stripVTControlCharacters } from "node:util";
import { expect } from "vitest";

const PROMPT = "[prompt]";
const FAILED = "[failed]";
const EMULATOR = `import pty; pty.spawn(["env", "PS1=${PROMPT}\\n", "bash", "--norc", "-i"])`;
/** Whatever the shell has started is killed with it, since it is in the same PID namespace. */
const CONTAINED = ["unshare", "--pid", "--fork", "--kill-child", "--mount-proc"];

/** Opens a shell on a `machine()`, in this folder and with no other variables than these. */
export async function shellOn(machine, folder: string, env: Record<string, string>) {
  const variables = Object.entries({ ...env, TERM: "xterm" }).map((pair) => pair.join("="));
  const emulator = machine.program(...CONTAINED, "env", "-i", "-C", folder, ...variables, "python3", "-c", EMULATOR);
  let start = 0;
  const shell = {
    /** What it has shown since the last paste. A line that is written over counts as a line of its own. */
    screen: () => stripVTControlCharacters(emulator.stdout.slice(start)).replace(/\r+\n?/g, "\n") + emulator.stderr,

    paste(commands: string) {
      start = emulator.stdout.length;
      emulator.child.stdin.write(`\x1b[200~${commands}\x1b[201~\r`);
    },

    prompted: () => expect.poll(shell.screen).toContain(PROMPT),

    /** Pastes commands, all of which must succeed, and waits for the next prompt. */
    async run(commands: string) {
      shell.paste(commands);
      await shell.prompted();
      expect(shell.screen().split("\n"), shell.screen()).not.toContain(FAILED);
    },

    async interrupt() {
      expect(shell.screen(), "the command ended before Ctrl-C").not.toContain(PROMPT);
      emulator.child.stdin.write("\x03");
      await shell.prompted();
    },
  };
  await shell.prompted();
  await shell.run(`stty rows 50 cols 200; trap 'printf "\\n${FAILED}\\n"' ERR`);
  return shell;
}
