/** Loops over arrays that need not be in a backend's memory. */

/** The least and the greatest of the values that have weight. */
export function extremes(values: Float32Array, weights?: Float32Array): [number, number] {
  let low = Infinity, high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (weights !== undefined && weights[i] === 0) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** to += factor · from. */
export function addScaled(to: Float32Array, from: Float32Array, factor: number): void {
  for (let i = 0; i < to.length; i++) to[i] += factor * from[i];
}

/** Whether there is no NaN and no infinity. */
export function allFinite(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (0 * values[i] !== 0) return false;
  return true;
}
