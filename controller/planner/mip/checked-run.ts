// Turns HiGHS's solutions into plans. HiGHS lets a row be broken by a millionth, and the limits allow far less, so each
// solution is checked. If the last one fails, a row forbids the links at fault and the program is solved again.
import type { Highs } from "highs";
import type { Graph } from "../graph/graph.js";
import { branchesOf, emptyTree } from "../graph/tree.js";
import { keepsPathLimits, overloadedNodes, type SessionLinks } from "../limits/usage.js";
import { groupBy } from "./arcs.js";
import { type Choice, chosen, type TreeColumns } from "./limit-rows.js";
import type { Program } from "./program.js";
import { type Run, type RunResult, runProgram } from "./run-program.js";

export interface TreeProgram {
  readonly program: Program;
  /** One for each member of the job. */
  readonly trees: readonly TreeColumns[];
}

/** The chosen arcs on the paths to receivers, each after the arc into its tail. */
function branchesIn(graph: Graph, { member, choices }: TreeColumns, values: Float64Array): Choice[] {
  const tree = emptyTree(graph.nodeIds.length);
  const taken = choices.filter(({ column }) => values[column] > 0.5);
  for (const { from, to } of taken) tree.parent[to] = from;
  const into = groupBy(taken, ({ to }) => to);
  return branchesOf(member.group, tree).order.flatMap((node) => into.get(node) ?? []);
}

export function runChecked(
  highs: Highs,
  graph: Graph,
  { program, trees }: TreeProgram,
  run: Omit<Run, "onSolution"> & { onTrees(valid: SessionLinks[]): void },
): RunResult {
  const { nodeIds, limits } = graph;
  const linksOf = (arcs: readonly Choice[][]): SessionLinks[] =>
    trees.map(({ member }, i) => ({
      session: member.session,
      links: arcs[i].map(({ from, to, channel }) => ({ from: nodeIds[from], to: nodeIds[to], channel })),
    }));
  const isValid = (arcs: readonly Choice[][]): boolean => {
    const links = linksOf(arcs);
    return overloadedNodes(limits, links).length === 0 && links.every((tree) => keepsPathLimits(limits, tree));
  };

  for (let work = 0; ; ) {
    let last: Choice[][] = trees.map(() => []);
    const result = runProgram(highs, program, {
      ...run,
      budget: (run.budget ?? Number.POSITIVE_INFINITY) - work,
      onSolution(values): void {
        last = trees.map((tree) => branchesIn(graph, tree, values));
        if (isValid(last)) run.onTrees(linksOf(last));
      },
    });
    work += result.work;
    if (result.status !== "optimal" || isValid(last)) return { ...result, work };
    for (const arc of last.flat()) {
      if (run.shouldStop()) return { status: "undecided", work };
      const fewer = last.map((arcs) => arcs.filter((other) => other !== arc));
      if (!isValid(fewer)) last = fewer;
    }
    program.row(chosen(last.flat()), last.flat().length - 1);
  }
}
