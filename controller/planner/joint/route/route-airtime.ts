import type { JointSolution } from "../state/joint-solution.js";
import type { Label } from "./route-label.js";

/** As a window: the route's own links are counted exactly, which takes longer. */
export const EXACT = -1;
/** As a window: the route's own links take nothing from each other, and it may even pass a node twice. */
export const RELAXED = -2;

/** Tells whether a route that is not yet laid has the airtime for one more link. */
export class RouteAirtime {
  /** By node and slot: `spareAround`, and the search that set it. */
  private readonly spare: Float64Array;
  private readonly spareIn: Float64Array;
  private searches = 0;
  private share: Float64Array = new Float64Array();
  private window = 0;

  constructor(private readonly solution: JointSolution) {
    const { graph, hasAirtime, slots } = solution.instance;
    this.spare = new Float64Array(hasAirtime ? graph.nodeIds.length * slots : 0);
    this.spareIn = new Float64Array(this.spare.length);
  }

  /** Call before each search. A link is taken to share airtime with the `window` links of the route below it. */
  reset(share: Float64Array, window: number): void {
    this.searches++;
    this.share = share;
    this.window = window;
  }

  allows(route: Label, sender: number, slot: number): boolean {
    const { solution, spare, spareIn } = this;
    const { edgeSlot, slots, graph } = solution.instance;
    const share = this.share[slot];
    if (solution.spareAt(route.node, slot) < (graph.limits.interferenceHops > 0 ? share : 0)) return false;
    if (share === 0) return solution.spareAt(sender, slot) >= 0;
    const cell = sender * slots + slot;
    if (spareIn[cell] !== this.searches) spare[cell] = solution.spareAround(sender, slot);
    spareIn[cell] = this.searches;
    let needed = share;
    for (let at = route, left = this.window; at.below && left > 0; at = at.below, left--) {
      if (edgeSlot[at.edge] === slot) needed += share;
    }
    return needed <= spare[cell] && (this.window !== EXACT || this.allowsExactly(route, sender, slot));
  }

  private allowsExactly(route: Label, sender: number, slot: number): boolean {
    const { solution } = this;
    const { instance, ends } = solution;
    const ranges = [instance.rangeOf(sender)];
    const users = [sender, route.node];
    for (let at = route; at.below; at = at.below) {
      if (instance.edgeSlot[at.edge] !== slot) continue;
      ranges.push(instance.rangeOf(at.node));
      users.push(at.node, at.below.node);
    }
    solution.deterministicTime += ranges.length * ranges[0].length;
    return (
      ranges.length === 1 ||
      [route.node, ...ranges[0]].every((node) => {
        if (ends[node * instance.slots + slot] === 0 && !users.includes(node)) return true;
        const heard = ranges.filter((range) => range.includes(node)).length;
        return heard * this.share[slot] <= solution.spareAt(node, slot);
      })
    );
  }
}
