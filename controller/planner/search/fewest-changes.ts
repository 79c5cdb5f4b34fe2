import { type Random, randomBelow } from "../../../shared/random.js";
import { withEdgesFor } from "../graph/dominated-channels.js";
import type { Graph } from "../graph/graph.js";
import { largest } from "../graph/load.js";
import { emptyTree, type Group, type Tree } from "../graph/tree.js";
import { edgesOf, solutionOf, treeOf } from "../solution/tree-conversion.js";
import { WAITING, WorkingSolution } from "../solution/working-solution.js";
import type { CostFunction } from "./cost-function.js";
import { RuinAndRecreate } from "./ruin-and-recreate.js";

const ROUNDS_PER_RECEIVER = 40;
/** Up to this size a few worse steps in a row are allowed, since two branches may have to change together. */
const MOST_RECEIVERS_FOR_WORSE_STEPS = 32;
/** In deterministic time. This also follows a search that has run out of time, so it must be brief. */
const MOST_TIME = 400_000;

/** Links added to the installed tree plus links removed from it, less the constant size of the installed tree. */
function changes({ links, kept }: WorkingSolution): number {
  return links - 2 * kept;
}

/** Among trees of no more damage, looks for the one that changes fewest installed links, then has fewest links. */
export function fewestChanges(base: Graph, group: Group, tree: Tree, installed: Tree, random: Random): Tree {
  const { source, receivers } = group;
  const graph = withEdgesFor(base, installed);
  const isRoot = new Uint8Array(tree.parent.length);
  isRoot[source] = 1;
  const instance = { graph, isRoot, receivers, installedEdge: edgesOf(graph, installed) };
  const solution = solutionOf(instance, group, tree);
  const best = new WorkingSolution(instance);
  best.copy(solution);
  let damage = largest(best.load);
  /** Random noise (-1, 0 or 1) on the load that is allowed, so that later rounds can leave a local optimum. */
  let noise = 0;

  const costFunction: CostFunction = {
    hop: 1,
    patience: 200,
    priceOf: (user, size) => (solution.load[user] + size > damage - noise ? isRoot.length : 0),
  };
  const move = new RuinAndRecreate(solution, random);

  const rounds = receivers.length * ROUNDS_PER_RECEIVER;
  const mostWorseSteps = receivers.length <= MOST_RECEIVERS_FOR_WORSE_STEPS ? 3 : 0;
  solution.deterministicTime = 0;
  for (let round = 0, worseSteps = 0; round < rounds && solution.deterministicTime < MOST_TIME; round++) {
    for (let cuts = 1 + randomBelow(random, 2); cuts > 0; cuts--) {
      const receiver = receivers[randomBelow(random, receivers.length)];
      if (solution.service[receiver] === WAITING) continue;
      const top = move.nodeToward(receiver, random());
      move.cut(top, randomBelow(random, 2 * solution.below[top]));
    }
    noise = mostWorseSteps > 0 && random() < 0.25 ? (random() < 0.5 ? -1 : 1) : 0;
    move.rejoin(costFunction);
    const excess = largest(solution.load) - damage;
    if ((excess || changes(solution) - changes(best) || solution.links - best.links) <= 0) {
      best.copy(solution);
      damage += excess;
      worseSteps = 0;
    } else if (excess > 1 || ++worseSteps > mostWorseSteps) {
      solution.copy(best);
      worseSteps = 0;
    }
    solution.deterministicTime += (solution.load.length + isRoot.length) >> 5;
  }
  return treeOf(best, emptyTree(isRoot.length));
}
