// Reads docs/tutorial.md as its reader does. The prose says in which terminal to act, and when to press Ctrl-C.
import { readFileSync } from "node:fs";
import { packagePath } from "../../shared/package.js";

export const TERMINALS = [1, 2, 3];

export type Step =
  | { kind: "paste"; terminal: number; text: string }
  | { kind: "expect"; terminal: number; text: string }
  | { kind: "interrupt"; terminal: number };

const MARKS =
  /^#+ (?<heading>[^\n]*)|^```(?<language>\w*)\n(?<text>.*?)\n```$|(?<press>press Ctrl-C in )?terminal (?<number>\d)|each terminal/gims;

/** The steps under each heading. A `sh` block holds commands, and any other block their output. */
export function tutorialSections(): Map<string, Step[]> {
  const sections = new Map<string, Step[]>();
  let steps: Step[] = [];
  let terminals: number[] = [];
  for (const { groups } of readFileSync(packagePath("docs", "tutorial.md"), "utf8").matchAll(MARKS)) {
    const { heading, language, text, press, number } = groups;
    if (heading) {
      steps = [];
      terminals = [];
      sections.set(heading, steps);
    } else if (text) {
      if (terminals.length === 0) throw new Error(`the tutorial names no terminal for this block:\n${text}`);
      for (const terminal of terminals) steps.push({ kind: language === "sh" ? "paste" : "expect", terminal, text });
    } else {
      terminals = number ? [Number(number)] : TERMINALS;
      if (press) steps.push({ kind: "interrupt", terminal: Number(number) });
    }
  }
  return sections;
}

/** A probe's progress, and the rows of its table. */
const COUNTS = /^(sending: .*|\w+( +\d+){5})$/;

/** Matches output as the page shows it. `...` is any text, and a probe's count stays either zero or above zero. */
export function patternOf(shown: string): RegExp {
  const lines = shown.split("\n").map((line) => {
    if (line === "...") return "[^]*";
    const literal = line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("\\.\\.\\.", ".*");
    return COUNTS.test(line) ? literal.replace(/ +/g, " +").replace(/[1-9]\d*/g, "[1-9]\\d*") : literal;
  });
  return new RegExp(`^${lines.join("\n")}$`, "m");
}
