import { planOf } from "./assess.js";
import { greedyTree } from "./greedy.js";
import type { Control, Job } from "./job.js";
import type { SessionPlan } from "./model.js";
import { shortestTree } from "./shortest.js";
import { groupOf, usablePart } from "./tree.js";

export function solve(job: Job, control: Control): SessionPlan {
  const { graph, session, algorithm } = job;
  const group = groupOf(graph, session);
  const installed = usablePart(graph, group.source, job.installed ?? []);
  const tree =
    algorithm === "shortest" ? shortestTree(graph, group) : greedyTree(graph, group, installed, control.shouldStop);
  return planOf(graph, session, algorithm === "shortest" ? algorithm : "greedy", tree, job.lowerBound ?? 0);
}
