export interface Estimate {
  readonly count: number;
  readonly mean: number;
  /** Half the width of the mean's 95% confidence interval. Undefined for a single value. */
  readonly margin?: number;
}

/** The 97.5th percentile of Student's t for 1 to 4 degrees of freedom, where the series below is too rough. */
const FEW = [12.7062, 4.3027, 3.1824, 2.7764];
const Z = 1.959964;

/** The Cornish-Fisher expansion about the normal percentile, good to 0.001 from 5 degrees of freedom. */
function studentT(freedom: number): number {
  const terms = [
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
    (79 * Z ** 9 + 776 * Z ** 7 + 1482 * Z ** 5 - 1920 * Z ** 3 - 945 * Z) / 92160,
  ];
  return FEW[freedom - 1] ?? terms.reduce((sum, term, i) => sum + term / freedom ** (i + 1), Z);
}

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function covariance(xs: readonly number[], ys: readonly number[]): number {
  const [meanX, meanY] = [meanOf(xs), meanOf(ys)];
  return xs.reduce((sum, x, i) => sum + (x - meanX) * (ys[i] - meanY), 0) / (xs.length - 1);
}

export function estimateOf(values: readonly number[]): Estimate {
  const count = values.length;
  const margin = count > 1 ? studentT(count - 1) * Math.sqrt(covariance(values, values) / count) : undefined;
  return { count, mean: meanOf(values), margin };
}

/** Pearson's r. NaN when either side does not vary. */
export function correlation(xs: readonly number[], ys: readonly number[]): number {
  return covariance(xs, ys) / Math.sqrt(covariance(xs, xs) * covariance(ys, ys));
}
