// A scan does not say how wide its points are. Each is taken to reach halfway to its neighbours, unless the step to
// one is much longer than the steps around it. That is a gap, and stays unmeasured.
import type { RowHandler } from "../row.js";
import type { Point } from "./point.js";
import { RowBuilder } from "./rows.js";
import { inferUnit, MAX_STEP_HZ } from "./units.js";

/** Fewer points in order could be chance, as in an unsorted table or the pieces of a damaged sweep. */
const MIN_POINTS = 8;
/** The usual step at a point is the median of this many on each side. */
const NEARBY_STEPS = 4;
/** A step is a gap when it is this many times the usual one. */
const GAP_RATIO = 1.5;

export interface ArrivedPoint {
  readonly point: Point;
  readonly lineNumber: number;
  readonly at: number;
}

/** Turns the points of two-column scans into rows. A scan ends where its frequencies change direction. */
export class ScanAssembler {
  /** The points that wait for later ones, after the last few that are `placed`. */
  private points: ArrivedPoint[] = [];
  private placed = 0;
  /** How many points this scan has had. */
  private count = 0;
  private direction = 0;
  private readonly rows = new RowBuilder((row, at) => this.handler.row(row, at));

  constructor(private readonly handler: RowHandler) {}

  add(arrived: ArrivedPoint): void {
    const { point } = arrived;
    const last = this.points.at(-1)?.point;
    if (last) {
      const direction = Math.sign(point.frequency - last.frequency);
      if (direction * this.direction < 0 || point.separator !== last.separator || point.unitHz !== last.unitHz) {
        this.end();
      } else if (direction === 0) {
        this.repeat(arrived, last);
        return;
      } else this.direction = direction;
    }
    this.points.push(arrived);
    this.count++;
    this.placeAllBut(NEARBY_STEPS);
  }

  /** Hands over what it holds without waiting for later points. The scan may still go on. */
  flush(): void {
    this.placeAllBut(0);
    this.rows.flush();
  }

  end(): void {
    this.flush();
    for (const { point, lineNumber } of this.points.slice(this.placed)) {
      const problem = `the point at ${point.frequency} is not one of ${MIN_POINTS} or more in order of frequency`;
      this.handler.unread({ kind: "damaged", problem }, lineNumber);
    }
    this.points = [];
    this.placed = this.count = this.direction = 0;
  }

  /** Scans that were joined or merged repeat a frequency. The higher level counts. */
  private repeat(arrived: ArrivedPoint, last: Point): void {
    const { levelDb } = arrived.point;
    if (Number.isNaN(levelDb) || levelDb <= last.levelDb) return;
    this.points[this.points.length - 1] = arrived;
    this.placed = Math.min(this.placed, this.points.length - 1);
  }

  private placeAllBut(waiting: number): void {
    if (this.count < MIN_POINTS) return;
    while (this.placed < this.points.length - waiting) this.place(this.placed++);
    for (; this.placed > NEARBY_STEPS + 1; this.placed--) this.points.shift();
  }

  /** The distance between a point and the next; infinite beyond the ends. */
  private stepAfter(index: number): number {
    if (index < 0 || index + 1 >= this.points.length) return Number.POSITIVE_INFINITY;
    return Math.abs(this.points[index + 1].point.frequency - this.points[index].point.frequency);
  }

  private usualStep(index: number): number {
    const steps: number[] = [];
    const end = Math.min(this.points.length - 1, index + NEARBY_STEPS);
    for (let i = Math.max(0, index - NEARBY_STEPS); i < end; i++) steps.push(this.stepAfter(i));
    return steps.sort((a, b) => a - b)[steps.length >> 1];
  }

  private place(index: number): void {
    const { point, lineNumber, at } = this.points[index];
    const skip = (problem: string): void => this.handler.unread({ kind: "damaged", problem }, lineNumber);
    const usual = this.usualStep(index);
    const unitHz = point.unitHz ?? inferUnit(point.frequency, usual);
    if (typeof unitHz === "string") {
      const heading = `Frequency (${unitHz.slice(0, 3)}),Level`;
      skip(`${point.frequency} could be in ${unitHz}. Name the unit in a line above the points, such as "${heading}"`);
      return;
    }
    if (Math.round(usual * unitHz) > MAX_STEP_HZ) {
      const megahertz = Number(((usual * unitHz) / 1e6).toPrecision(3));
      skip(`its points are ${megahertz} MHz apart. Scan in steps of ${MAX_STEP_HZ / 1e6} MHz or less`);
      return;
    }
    const reach = (step: number): number =>
      Math.max(1, Math.round((step > GAP_RATIO * usual ? usual : step) * unitHz)) / 2;
    const [below, above] = this.direction > 0 ? [index - 1, index] : [index, index - 1];
    const hz = Math.round(point.frequency * unitHz);
    const [fromHz, toHz] = [hz - reach(this.stepAfter(below)), hz + reach(this.stepAfter(above))];
    this.rows.add({ hz, fromHz, toHz, levelDb: point.levelDb, at });
  }
}
