/** Loops over arrays that need not be in a backend's memory. */

/** The least and the greatest of the values that have weight. */
export function extremes(values: Float32Array, weights?: Float32Array): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (weights !== undefined && weights[i] === 0) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** Σ values. */
export function total(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** to += factor · from. */
export function addScaled(to: Float32Array, from: Float32Array, factor: number): void {
  for (let i = 0; i < to.length; i++) to[i] += factor * from[i];
}

/** Whether there is no NaN and no infinity. */
export function allFinite(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

/** Σ aᵢbᵢ. */
export function dot(a: Float32Array | Float64Array, b: Float32Array | Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * An orthonormal basis for some vectors, by Gram and Schmidt's method. A `recipe` has the share of each vector in the
 * `values`. A vector is left out unless its new part is longer than `least`.
 */
export function orthonormalise(
  vectors: readonly Float64Array[],
  least = 0,
): { values: Float64Array; recipe: Float64Array }[] {
  const basis: { values: Float64Array; recipe: Float64Array }[] = [];
  vectors.forEach((vector, index) => {
    let values = vector;
    let recipe = new Float64Array(vectors.length).with(index, 1);
    for (const earlier of basis) {
      const share = dot(values, earlier.values);
      values = values.map((value, i) => value - share * earlier.values[i]);
      recipe = recipe.map((value, i) => value - share * earlier.recipe[i]);
    }
    const norm = Math.sqrt(dot(values, values));
    if (norm > least) basis.push({ values: values.map((v) => v / norm), recipe: recipe.map((v) => v / norm) });
  });
  return basis;
}
