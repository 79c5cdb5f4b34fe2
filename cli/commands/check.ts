import { Command } from "commander";
import { InputError } from "../../shared/errors.js";
import { InvalidFileError, ProblemList } from "../../shared/files/problems.js";
import { nameOf } from "../../shared/files/text.js";
import { readScenario } from "../../shared/scenario/read.js";
import { PROTECTIONS } from "../../shared/scenario/scenario.js";
import { printable } from "../../shared/text/printable.js";
import { withoutCredentials } from "../../shared/text/secrets.js";
import { describeLimitCounts } from "../scenario/limit-counts.js";
import { sizeFaults } from "../scenario/size-faults.js";
import { some } from "../scenario/some.js";
import { describeSummary, summarize } from "../scenario/summary.js";

const THREATS = { "primary-users": "primary users", all: "primary users and the death of a node" } as const;

async function check(file: string, { json }: { json?: boolean }): Promise<void> {
  try {
    const scenario = await readScenario(file);
    const summary = summarize(scenario);
    const problems = new ProblemList();
    for (const fault of sizeFaults(scenario)) problems.add(fault);
    if (problems.count > 0) throw problems.toError(nameOf(file));
    if (json) return console.log(JSON.stringify({ valid: true, ...summary }));
    console.log(`${printable(nameOf(file))} is valid: ${describeSummary(summary)}.`);
    if (summary.limits) console.log(`Limits: ${describeLimitCounts(summary.limits)}.`);
    for (const kind of PROTECTIONS) {
      const sessions = summary.protected?.filter(({ protect }) => protect === kind) ?? [];
      if (sessions.length > 0) console.log(`Protected against ${THREATS[kind]}: ${some(sessions, "session")}.`);
    }
    for (const warning of summary.warnings) console.log(`Warning: ${warning}.`);
  } catch (error) {
    if (json && error instanceof InputError) {
      const problems = error instanceof InvalidFileError ? error.problems : [{ message: error.message }];
      console.log(withoutCredentials(JSON.stringify({ valid: false, problems })));
    }
    throw error;
  }
}

export function command(): Command {
  return new Command("check")
    .description("Validate a scenario and list every problem")
    .argument("<file>", "a scenario in YAML or JSON, or - for standard input")
    .option("--json", "print the result as JSON")
    .addHelpText("after", "\nExample:\n  immucast check network.yaml")
    .action(check);
}
