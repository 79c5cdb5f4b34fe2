// Adds up vitest's JSON reports. A suite that left no report, a file that did not load and a skipped test each count as a failure.
import { existsSync, readFileSync } from "node:fs";

let passed = 0;
let failed = 0;
for (const path of process.argv.slice(2)) {
  const report = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
  const unpassed = report ? report.numTotalTests - report.numPassedTests : 0;
  passed += report?.numPassedTests ?? 0;
  failed += Math.max(unpassed, report?.success ? 0 : 1);
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
