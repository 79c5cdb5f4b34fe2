// Decides which sessions may take the next step towards their plans, given what all sessions run.
import type { Limits } from "../../planner/model.js";
import { changeoverSteps, type SessionStep } from "../changeover/steps.js";
import { Tuning } from "../changeover/tuning.js";
import { pathsTo, servedBy, touches, without } from "../trees.js";
import { oldLinks, type RolloutState } from "./session-state.js";

export interface NextSteps {
  /** These need no radio that another session needs. */
  readonly free: ReadonlyMap<RolloutState, SessionStep>;
  /** These are one step, to be taken by all of them or by none. */
  readonly joint: ReadonlyMap<RolloutState, SessionStep>;
}

/** The whole plan, beside what carries the stream now. */
function lastStep(state: RolloutState): SessionStep {
  const { spec, links } = state.plan;
  const old = oldLinks(state);
  const carrying = old.length > 0 ? [...state.tree, ...old] : pathsTo(spec.source, servedBy(spec, links), state.tree);
  return { tree: links, old: without(carrying, links) };
}

/** `isUrgent` says which sessions have receivers to restore. Those do not wait for the steps of others if they fit. */
export function nextSteps(
  radios: Limits["radios"],
  states: readonly RolloutState[],
  isUrgent: (session: string) => boolean,
): NextSteps {
  const [free, joint] = [new Map<RolloutState, SessionStep>(), new Map<RolloutState, SessionStep>()];
  const tuningOf = (some: readonly RolloutState[]): Tuning =>
    new Tuning(radios).with(some.flatMap((state) => [state.tree, oldLinks(state)]));
  const running = tuningOf(states);

  // A node with too many channels is sent nothing, so a step that waits for its acknowledgement would never end.
  const crowded = running.crowded();
  for (const state of states) {
    const [tree, old] = [state.tree, oldLinks(state)];
    if (state.name !== "planning" && old.length > 0 && touches(crowded, tree, old)) free.set(state, { tree, old: [] });
  }
  if (free.size > 0) return { free, joint };

  const behind = states.filter((state) => state.name !== "planning" && state.tree !== state.plan.links);
  const contested = running.with(behind.map(({ plan }) => plan.links)).crowded();
  const rivals = new Set(states.filter((state) => touches(contested, state.tree, oldLinks(state), state.plan.links)));
  for (const state of behind) if (!rivals.has(state)) free.set(state, lastStep(state));
  const waiting = behind.filter((state) => rivals.has(state));
  if (waiting.length === 0) return { free, joint };

  if ([...rivals].some((state) => state.name === "planning" || oldLinks(state).length > 0)) {
    // Radios are about to come free, so no gap is taken yet.
    const taken = running.with([]);
    for (const state of waiting) {
      if (isUrgent(state.plan.spec.id) && taken.tryAdd(state.plan.links)) free.set(state, lastStep(state));
    }
    return { free, joint };
  }
  const moving = new Set(waiting);
  const transitions = waiting.map((state) => ({ session: state.plan.spec, from: state.tree, to: state.plan.links }));
  const [step] = changeoverSteps(tuningOf(states.filter((state) => !moving.has(state))), transitions);
  for (const [i, state] of waiting.entries()) joint.set(state, step.sessions[i]);
  return { free, joint };
}
