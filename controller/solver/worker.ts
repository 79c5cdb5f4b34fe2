import { constants, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import type { Graph } from "../planner/graph/graph.js";
import { LiveNetwork } from "../planner/graph/live-network.js";
import {
  type Control,
  type JobRequest,
  timed,
  type WorkerReply,
  type WorkerRequest,
  type WorkerSettings,
} from "../planner/job.js";
import type { SessionPlan } from "../planner/model.js";
import { loadAlgorithm, loadJointAlgorithm } from "../planner/solve.js";

const PROGRESS_EVERY_MS = 50;

let lastGraph: Graph | undefined;
let network = new LiveNetwork();

function reply(message: WorkerReply): void {
  parentPort?.postMessage(message);
}

function graphFor({ graph, job }: JobRequest): Graph {
  if (graph === "live") return network.pack(job.avoid);
  if (graph !== "same") lastGraph = graph;
  if (!lastGraph) throw new Error("the first job came without a graph");
  return lastGraph;
}

type Result = SessionPlan | SessionPlan[];

async function load(request: JobRequest): Promise<(control: Control<Result>) => Result> {
  const { job } = request;
  const graph = graphFor(request);
  if ("members" in job) {
    const solveJointly = await loadJointAlgorithm(job.algorithm);
    return (control) => solveJointly({ ...job, graph }, control);
  }
  const solve = await loadAlgorithm(job.algorithm);
  return (control) => solve({ ...job, graph }, control);
}

async function run(request: JobRequest): Promise<void> {
  const solve = await load(request);
  reply({ type: "started" });
  const started = performance.now();
  const deadline = started + (request.job.timeLimitMs ?? Number.POSITIVE_INFINITY);
  const stamped = (result: Result): Result => timed(result, performance.now() - started);

  let unsent: (() => Result) | undefined;
  let nextProgress = started;
  const sendProgress = (now: number): void => {
    if (!unsent || now < nextProgress) return;
    reply({ type: "progress", plan: stamped(unsent()) });
    unsent = undefined;
    // A large tree takes a while to send, and that must stay a small share of the time.
    nextProgress = now + Math.max(PROGRESS_EVERY_MS, 8 * (performance.now() - now));
  };
  const control: Control<Result> = {
    shouldStop(): boolean {
      const now = performance.now();
      const isOver = now >= deadline || Atomics.load(request.stop, 0) !== 0;
      // The caller may not wait for the finishing touches, so it gets the best tree now.
      if (isOver) nextProgress = now;
      sendProgress(now);
      return isOver;
    },
    improved(best): void {
      unsent = best;
      sendProgress(performance.now());
    },
  };
  reply({ type: "done", plan: stamped(solve(control)) });
}

// Only Linux gives a thread a priority of its own; elsewhere this would slow the whole process.
if ((workerData as WorkerSettings).lowPriority && process.platform === "linux") {
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The process already runs lower than that, or may not change it.
  }
}

// A failure is left unhandled on purpose: it ends the thread, and the solver starts a clean one.
parentPort?.on("message", (request: WorkerRequest) => {
  if (request.type === "job") void run(request);
  else if (request.type === "patch") network.apply(request.patch);
  else network = new LiveNetwork();
});
