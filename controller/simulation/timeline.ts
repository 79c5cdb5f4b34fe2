import { createHash } from "node:crypto";
import { type Random, seededRandom } from "../../shared/random.js";
import type { Activity, Scenario, TimelineStep } from "../../shared/scenario/scenario.js";
import { Heap } from "../planner/heap.js";

/** No spell is shorter, so that no setting can make the simulation spin. */
const SHORTEST_SPELL_SECONDS = 0.01;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Each primary user has a stream of its own, so that adding or removing one leaves the others' spells as they were. */
function randomFor(id: string, { seed }: Activity): Random {
  return seededRandom(createHash("sha256").update(`${seed} ${id}`).digest().readUInt32BE());
}

function spellAfter(step: TimelineStep, activity: Activity, random: Random): TimelineStep {
  const mean = step.active ? activity.meanOnSeconds : activity.meanOffSeconds;
  const seconds = Math.max(SHORTEST_SPELL_SECONDS, -mean * Math.log(1 - random()));
  return { at: step.at + seconds, primaryUser: step.primaryUser, active: !step.active };
}

/** The fixed timeline and the seeded activity, merged in order of time. With activity it never ends. */
export function* stepsOf({ timeline, activity, primaryUsers }: Scenario): Generator<TimelineStep, undefined> {
  const fixed = timeline.toSorted((a, b) => a.at - b.at);
  if (!activity) return void (yield* fixed);
  const chosen = activity.primaryUsers && new Set(activity.primaryUsers);
  const users = primaryUsers.filter(({ id }) => chosen?.has(id) ?? true);
  const randoms = users.map(({ id }) => randomFor(id, activity));
  const next: TimelineStep[] = users.map(({ id, active }) => ({ at: 0, primaryUser: id, active }));
  const queue = new Heap();
  const draw = (user: number): void => {
    next[user] = spellAfter(next[user], activity, randoms[user]);
    queue.push(next[user].at, user);
  };
  for (const user of users.keys()) draw(user);
  let played = 0;
  while (queue.size > 0) {
    const soonest = queue.pop();
    while (played < fixed.length && fixed[played].at <= next[soonest].at) yield fixed[played++];
    yield next[soonest];
    draw(soonest);
  }
  return void (yield* fixed);
}

/** Plays a scenario's steps from now on; those that fall due together come in one call. Gives a way to stop. */
export function play(scenario: Scenario, onSteps: (steps: TimelineStep[]) => void): () => void {
  const steps = stepsOf(scenario);
  const start = performance.now();
  let next = steps.next().value;
  let timer: NodeJS.Timeout | undefined;
  const advance = (): void => {
    const elapsedMs = performance.now() - start;
    const due: TimelineStep[] = [];
    for (; next && next.at * 1000 <= elapsedMs; next = steps.next().value) due.push(next);
    if (next) timer = setTimeout(advance, Math.min(LONGEST_TIMER_MS, Math.ceil(next.at * 1000 - elapsedMs)));
    if (due.length > 0) onSteps(due);
  };
  advance();
  return () => clearTimeout(timer);
}
