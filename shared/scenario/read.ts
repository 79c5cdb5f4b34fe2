import { readDocument } from "../files/document.js";
import { nameOf } from "../files/text.js";
import { scenarioOf } from "./parse.js";
import type { Scenario } from "./scenario.js";

/** Reads a scenario file, or standard input for `-`. Throws an `InputError` that lists every problem. */
export async function readScenario(path: string): Promise<Scenario> {
  return scenarioOf(await readDocument(path), nameOf(path));
}
