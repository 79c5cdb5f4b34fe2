import { type Random, seededRandom } from "../../shared/random.js";
import type { Activity, Scenario, TimelineStep } from "../../shared/scenario/scenario.js";

/** No spell is shorter, so that no setting can make the simulation spin. */
const SHORTEST_SPELL_SECONDS = 0.01;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function spellAfter(step: TimelineStep, activity: Activity, random: Random): TimelineStep {
  const mean = step.active ? activity.meanOnSeconds : activity.meanOffSeconds;
  const seconds = Math.max(SHORTEST_SPELL_SECONDS, -mean * Math.log(1 - random()));
  return { at: step.at + seconds, primaryUser: step.primaryUser, active: !step.active };
}

/** The fixed timeline and the seeded activity, merged in order of time. With activity it never ends. */
export function* stepsOf({ timeline, activity, primaryUsers }: Scenario): Generator<TimelineStep, undefined> {
  const fixed = timeline.toSorted((a, b) => a.at - b.at);
  if (!activity) return void (yield* fixed);
  const random = seededRandom(activity.seed);
  const chosen = activity.primaryUsers && new Set(activity.primaryUsers);
  const next = primaryUsers
    .filter(({ id }) => chosen?.has(id) ?? true)
    .map(({ id, active }) => spellAfter({ at: 0, primaryUser: id, active }, activity, random));
  let played = 0;
  while (next.length > 0) {
    const soonest = next.reduce((best, step, i) => (step.at < next[best].at ? i : best), 0);
    while (played < fixed.length && fixed[played].at <= next[soonest].at) yield fixed[played++];
    yield next[soonest];
    next[soonest] = spellAfter(next[soonest], activity, random);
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
