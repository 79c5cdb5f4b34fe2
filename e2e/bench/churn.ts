import { setTimeout as delay } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { scenarioOf, withNetwork } from "./network.js";

/** `churn [MINUTES]`: 49 agents and 100 sessions, with about four primary users switching each second. */
export async function run([minutes = "10"]: string[]): Promise<void> {
  setFlagsFromString("--expose-gc");
  const collectGarbage: () => void = runInNewContext("gc");
  const scenario = { ...scenarioOf(49, 100), activity: { seed: 1, meanOnSeconds: 1, meanOffSeconds: 9 } };
  await withNetwork(scenario, {}, async (controller) => {
    let repairs = 0;
    controller.signals.on("journal", ({ kind }) => {
      if (kind === "repair") repairs++;
    });
    console.log("| Minute | Repairs | Heap after collection | Resident, with the worker |\n| --- | --- | --- | --- |");
    for (let minute = 1; minute <= Number(minutes); minute++) {
      await delay(60_000);
      collectGarbage();
      const { heapUsed, rss } = process.memoryUsage();
      console.log(`| ${minute} | ${repairs} | ${(heapUsed / 1e6).toFixed(1)} MB | ${(rss / 1e6).toFixed(0)} MB |`);
    }
  });
}
