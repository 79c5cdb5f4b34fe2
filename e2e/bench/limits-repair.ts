import { InputError, RunError } from "../../shared/errors.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { readScenario } from "../../shared/scenario/read.js";
import type { Scenario } from "../../shared/scenario/scenario.js";
import { printHead, printRow, timeText } from "./compare/builds.js";
import { quantile, until, withNetwork } from "./network.js";
import { type TimedRepair, timeRepair } from "./time-repair.js";
import { withoutLimits } from "./without-limits.js";

const STARTS = 3;
const WARM_UP_ROUNDS = 10;
const ROUNDS = 30;

function defaultScenario(): Scenario {
  const limits = { radios: 2, capacityKbps: 6000, rateKbps: 600, maxHops: 12 };
  return generateGrid({ channels: 6, primaryUsers: 30, sessions: 3, receivers: 8, ...limits });
}

function measure(scenario: Scenario): Promise<TimedRepair[]> {
  // Nothing but the benchmark may switch a primary user.
  return withNetwork({ ...scenario, timeline: [], activity: undefined }, {}, async (controller, term) => {
    const { core } = term;
    const repairs: TimedRepair[] = [];
    for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
      await until(
        "the trees",
        () => core.isUpToDate && core.view.sessions.every(({ state }) => state !== "installing"),
      );
      const worst = core.view.sessions.flatMap(({ assessment }) => assessment.worstPrimaryUsers);
      const users = scenario.primaryUsers.filter(({ id, active }) => !active && worst.includes(id));
      if (users.length === 0) throw new RunError("no primary user hits a tree, so there is nothing to repair.");
      repairs.push(await timeRepair(controller, term, users[round % users.length], scenario));
    }
    return repairs.slice(WARM_UP_ROUNDS);
  });
}

/** `limits-repair [FILE]` */
export async function run(args: string[]): Promise<void> {
  if (args.length > 1) throw new InputError("Give one scenario file, or none for a generated grid.");
  const limited = args.length > 0 ? await readScenario(args[0]) : defaultScenario();
  const networks = [
    { name: "Without limits", scenario: withoutLimits(limited), repairs: [] as TimedRepair[] },
    { name: "With limits", scenario: limited, repairs: [] as TimedRepair[] },
  ];
  for (let start = 0; start < STARTS; start++) {
    for (const { scenario, repairs } of networks) repairs.push(...(await measure(scenario)));
  }
  const timeAt = (repairs: readonly TimedRepair[], share: number): number =>
    quantile(
      repairs.map(({ ms }) => ms),
      share,
    );
  printHead("Network", "Repairs", "Median", "Ratio", "90th percentile", "Left a receiver unserved");
  for (const { name, repairs } of networks) {
    const median = timeAt(repairs, 0.5);
    const ratio = (median / timeAt(networks[0].repairs, 0.5)).toFixed(2);
    const short = repairs.filter(({ unserved }) => unserved > 0).length;
    printRow(name, repairs.length, timeText(median), ratio, timeText(timeAt(repairs, 0.9)), short);
  }
}
