// The model by its definitions alone, sharing no code with the planner.
import { expect } from "vitest";
import { randomBelow, seededRandom, shuffled } from "../../shared/random.js";
import type { Scenario } from "../../shared/scenario/scenario.js";
import { buildGraph } from "./graph/graph.js";
import { networkOf } from "./graph/network.js";
import type { Control, Job } from "./job.js";
import type { Algorithm, SessionPlan, TreeLink } from "./model.js";
import { loadAlgorithm } from "./solve.js";

/** Has primary users on several channels, active ones, links limited to some channels, and unreachable receivers. */
export function tinyScenario(seed: number): Scenario {
  const random = seededRandom(seed);
  const atLeastOne = <T>(items: T[], share: number) => {
    const sure = randomBelow(random, items.length);
    return items.filter((_, i) => i === sure || random() < share);
  };
  const channels = [3, 7, 11].slice(0, 2 + randomBelow(random, 2));
  const ids = Array.from({ length: 4 + randomBelow(random, 3) }, (_, i) => `n${i}`);
  const pairs = ids.flatMap((from, i) => ids.slice(0, i).map((to) => ({ from, to })));
  const [source, ...others] = shuffled(random, ids);
  return {
    version: 1,
    channels: channels.map((id) => ({ id })),
    nodes: ids.map((id) => ({ id, channels: atLeastOne(channels, 0.8) })),
    links: shuffled(random, pairs)
      .slice(0, ids.length - 1 + randomBelow(random, 3))
      .map((link) => (random() < 0.2 ? { ...link, channels: atLeastOne(channels, 0.3) } : link)),
    primaryUsers: Array.from({ length: 3 + randomBelow(random, 8) }, (_, i) => ({
      id: `pu${i}`,
      channels: atLeastOne(channels, 0.1),
      covers: atLeastOne(ids, 0.15),
      active: random() < 0.08,
    })),
    sessions: [{ id: "main", source, receivers: atLeastOne(others, 0.8) }],
    timeline: [],
  };
}

export function hitters({ primaryUsers }: Scenario, { from, to, channel }: TreeLink) {
  return primaryUsers.filter(
    (pu) => pu.channels.includes(channel) && pu.covers?.some((id) => id === from || id === to),
  );
}

export function usableLinks(scenario: Scenario): TreeLink[] {
  const isFree = (id: string, channel: number) => scenario.nodes.find((n) => n.id === id)?.channels.includes(channel);
  return (scenario.links ?? [])
    .flatMap(({ from, to, channels = scenario.channels.map(({ id }) => id) }) =>
      channels.flatMap((channel) => [
        { from, to, channel },
        { from: to, to: from, channel },
      ]),
    )
    .filter((link) => isFree(link.from, link.channel) && isFree(link.to, link.channel))
    .filter((link) => !hitters(scenario, link).some((pu) => pu.active));
}

function reachableReceivers(scenario: Scenario): string[] {
  const [{ source, receivers }] = scenario.sessions;
  const links = usableLinks(scenario);
  const reached = new Set([source]);
  for (const node of reached) for (const link of links) if (link.from === node) reached.add(link.to);
  return receivers.filter((id) => reached.has(id));
}

/** Every tree of the session, each once. */
export function allTrees(scenario: Scenario): TreeLink[][] {
  const links = usableLinks(scenario);
  const [{ source }] = scenario.sessions;
  const joins = (tree: TreeLink[], path: TreeLink[], node: string): TreeLink[][] => {
    if (node === source || tree.some((link) => link.to === node)) return [[...tree, ...path]];
    return links
      .filter((link) => link.to === node && !path.some((step) => step.to === link.from))
      .flatMap((link) => joins(tree, [link, ...path], link.from));
  };
  return reachableReceivers(scenario).reduce<TreeLink[][]>(
    (trees, receiver) => trees.flatMap((tree) => joins(tree, [], receiver)),
    [[]],
  );
}

/** By primary user: the receivers that it would take. */
export function victims(scenario: Scenario, tree: readonly TreeLink[]): Map<string, string[]> {
  const taken = new Map<string, string[]>();
  for (const receiver of scenario.sessions[0].receivers) {
    const into = (node: string) => tree.find((link) => link.to === node);
    const ids = new Set<string>();
    for (let link = into(receiver); link; link = into(link.from))
      for (const pu of hitters(scenario, link)) ids.add(pu.id);
    for (const id of ids) taken.set(id, [...(taken.get(id) ?? []), receiver]);
  }
  return taken;
}

export function damageBy(scenario: Scenario, tree: readonly TreeLink[]): number {
  return Math.max(0, ...[...victims(scenario, tree).values()].map((receivers) => receivers.length));
}

export const nameOf = ({ from, to, channel }: TreeLink) => `${from}>${to}@${channel}`;
const keyOf = (tree: readonly TreeLink[]) => tree.map(nameOf).sort().join();

export interface Tiny {
  readonly seed: number;
  readonly scenario: Scenario;
  readonly trees: TreeLink[][];
  readonly keys: Set<string>;
  readonly optimum: number;
}

export function tinyNetworks(count: number): Tiny[] {
  return Array.from({ length: count }, (_, seed) => {
    const scenario = tinyScenario(seed);
    const trees = allTrees(scenario);
    const optimum = trees.reduce((least, tree) => Math.min(least, damageBy(scenario, tree)), Infinity);
    return { seed, scenario, trees, keys: new Set(trees.map(keyOf)), optimum };
  });
}

export function expectTruthful({ seed, scenario, keys, optimum }: Tiny, plan: SessionPlan): void {
  const [{ source, receivers }] = scenario.sessions;
  const served = reachableReceivers(scenario);
  const damage = damageBy(scenario, plan.links);
  const worst = [...victims(scenario, plan.links)].filter(([, taken]) => taken.length === damage).map(([id]) => id);
  const where = `seed ${seed}`;
  expect(keys.has(keyOf(plan.links)), where).toBe(true);
  expect({ ...plan, worstPrimaryUsers: plan.worstPrimaryUsers.toSorted() }, where).toMatchObject({
    damage,
    immunity: (served.length - damage) / receivers.length,
    unreachable: receivers.filter((id) => !served.includes(id)),
    worstPrimaryUsers: worst.sort(),
    optimal: plan.lowerBound === damage,
  });
  expect(plan.lowerBound, where).toBeLessThanOrEqual(optimum);
  const isInOrder = plan.links.every(
    (link, i) => link.from === source || plan.links.slice(0, i).some((earlier) => earlier.to === link.from),
  );
  expect(isInOrder, where).toBe(true);
}

/** Plans the first session in this thread. */
export async function planned(
  scenario: Scenario,
  algorithm: Algorithm,
  job: Partial<Job> = {},
  control: Partial<Control> = {},
): Promise<SessionPlan> {
  const solve = await loadAlgorithm(algorithm);
  return solve(
    { graph: buildGraph(networkOf(scenario)), session: scenario.sessions[0], algorithm, ...job },
    { shouldStop: () => false, improved() {}, ...control },
  );
}
