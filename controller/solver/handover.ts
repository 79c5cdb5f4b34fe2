import { setImmediate as nextTurn } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import type { Graph } from "../planner/graph/graph.js";
import type { NetworkFeed, ReadonlyNetwork } from "../planner/graph/live-network.js";
import type { AnyJob, WorkerRequest } from "../planner/job.js";

/** A patch of this many entries takes about two milliseconds to send. */
const PATCH_SIZE = 4000;

/** Sends jobs to one worker, each with only as much of its network as the worker lacks. */
export class Handover {
  private graph: WeakRef<Graph> | undefined;
  private live: { readonly network: ReadonlyNetwork; readonly feed: NetworkFeed } | undefined;

  /** A large change goes in several patches, with other events handled between them. */
  async send(worker: Worker, given: AnyJob, stop: Int32Array): Promise<void> {
    const post = (request: WorkerRequest): void => worker.postMessage(request);
    if ("graph" in given) {
      const { graph, ...job } = given;
      post({ type: "job", job, stop, graph: this.graph?.deref() === graph ? "same" : graph });
      this.graph = new WeakRef(graph);
      return;
    }
    const { network, ...job } = given;
    if (this.live?.network !== network) {
      this.live = { network, feed: network.follow() };
      post({ type: "reset" });
    }
    const { feed } = this.live;
    for (;;) {
      const patch = feed(PATCH_SIZE);
      post({ type: "patch", patch });
      if (patch.isLast) break;
      await nextTurn();
    }
    post({ type: "job", job, stop, graph: "live" });
  }
}
