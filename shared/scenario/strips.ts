/**
 * A spatial index: points cut into about √n strips by their first coordinate, each strip sorted by the second.
 * Strips hold equal counts, not equal widths, so clusters and far outliers cost nothing extra.
 */
export class Strips {
  /** The points' numbers and second coordinates, strip by strip. */
  private readonly points: Int32Array;
  private readonly seconds: Float64Array;
  private readonly perStrip: number;
  /** By strip: the least and the greatest first coordinate. */
  private readonly lows: number[] = [];
  private readonly highs: number[] = [];

  /** `first` and `second` hold the coordinates, by the numbers in `points`. */
  constructor(points: readonly number[], first: Float64Array, second: Float64Array) {
    const sorted = points.toSorted((a, b) => first[a] - first[b] || second[a] - second[b]);
    this.perStrip = Math.ceil(Math.sqrt(points.length));
    this.points = new Int32Array(points.length);
    for (let start = 0; start < sorted.length; start += this.perStrip) {
      const strip = sorted.slice(start, start + this.perStrip);
      this.lows.push(first[strip[0]]);
      this.highs.push(first[strip[strip.length - 1]]);
      strip.sort((a, b) => second[a] - second[b]);
      this.points.set(strip, start);
    }
    this.seconds = new Float64Array(points.length);
    for (let i = 0; i < points.length; i++) this.seconds[i] = second[this.points[i]];
  }

  /** Writes every point in the box, and some beside it, into `found` from `count` on. Gives the new count. */
  collect(left: number, right: number, bottom: number, top: number, found: Int32Array, count: number): number {
    const { points, seconds, lows, highs, perStrip } = this;
    let strip = 0;
    for (let end = highs.length; strip < end; ) {
      const middle = (strip + end) >> 1;
      if (highs[middle] < left) strip = middle + 1;
      else end = middle;
    }
    let next = count;
    for (; strip < lows.length && lows[strip] <= right; strip++) {
      let i = strip * perStrip;
      const stripEnd = Math.min(i + perStrip, points.length);
      if (seconds[i] > top || seconds[stripEnd - 1] < bottom) continue;
      for (let end = stripEnd; i < end; ) {
        const middle = (i + end) >> 1;
        if (seconds[middle] < bottom) i = middle + 1;
        else end = middle;
      }
      for (; i < stripEnd && seconds[i] <= top; i++) found[next++] = points[i];
    }
    return next;
  }
}
