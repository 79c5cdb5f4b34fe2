import { type Random, randomBelow, seededRandom } from "../random.js";
import type { Session } from "./scenario.js";

/** 1, 2, … `count`. */
export function numbered(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i + 1);
}

/** Separate generators from one seed, so that drawing more from one leaves the others alone. */
export function streamsOf(seed: number, count: number): Random[] {
  const seeds = seededRandom(seed);
  return numbered(count).map(() => seededRandom(randomBelow(seeds, 2 ** 32)));
}

/** Sessions named `main`, `s2`, `s3` and so on. `receivers` must be fewer than the nodes. */
export function randomSessions(random: Random, nodes: readonly string[], count: number, receivers: number): Session[] {
  const pool = [...nodes];
  return numbered(count).map((number) => {
    for (let i = 0; i <= receivers; i++) {
      const j = i + randomBelow(random, pool.length - i);
      [pool[i], pool[j]] = [pool[j], pool[i]];
    }
    return { id: number === 1 ? "main" : `s${number}`, source: pool[0], receivers: pool.slice(1, receivers + 1) };
  });
}
