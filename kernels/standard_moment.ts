/** Portilla and Simoncelli's exact step along the gradient of skewness or kurtosis, worked out on moments alone. */

/** Coefficients, the constant first. */
type Polynomial = readonly number[];

/** The search for an angle, in radians: its first step, its last, and how far it goes. */
export const FIRST_STEP = 1 / 32;
const LAST_STEP = 1e-9;
export const MOST_ANGLE = 1;

/** Values with less variance than this are all the same. */
export const FLAT_VARIANCE = 1e-18;

/** A gradient that is shorter than this is rounding error, as for a picture of two values. */
const LEAST_GRADIENT = 1e-3;

function times(a: Polynomial, b: Polynomial): number[] {
  const product = new Array<number>(a.length + b.length - 1).fill(0);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) product[i + j] += a[i] * b[j];
  return product;
}

function power(base: Polynomial, exponent: number): Polynomial {
  return exponent ? times(base, power(base, exponent - 1)) : [1];
}

/** p·a + q·b. */
function blend(p: number, a: Polynomial, q: number, b: Polynomial): number[] {
  return a.length < b.length ? blend(q, b, p, a) : a.map((factor, i) => p * factor + q * (b[i] ?? 0));
}

/** outer(inner(t)). */
export function compose(outer: Polynomial, inner: Polynomial): number[] {
  return outer.reduce<number[]>((sum, factor, i) => blend(1, sum, factor, power(inner, i)), []);
}

/** From 0, follows an increasing function as far as it nears the target: to where it meets it, or turns back. */
function follow(valueAt: (angle: number) => number, target: number): number {
  const side = Math.sign(target - valueAt(0));
  let angle = 0;
  let value = valueAt(0);
  for (let step = side * FIRST_STEP; Math.abs(step) > LAST_STEP && Math.abs(angle) < MOST_ANGLE;) {
    const next = valueAt(angle + step);
    const nearer = side * (next - value) > 0;
    const overshot = side * (target - next) < 0;
    if (nearer && !overshot) {
      angle += step;
      value = next;
    } else step /= 2;
  }
  return angle;
}

/**
 * The polynomial of t that has mean 0, variance 1 and the wanted standard moment, or the nearest that the gradient's
 * line reaches. `moments` are the means of t⁰ … t^(order·(order − 1)).
 */
export function stepToMoment(moments: readonly number[], order: 3 | 4, wanted: number): number[] {
  const mean = (p: Polynomial): number => p.reduce((sum, factor, i) => sum + factor * moments[i], 0);
  const variance = moments[2] - moments[1] ** 2;
  if (variance < FLAT_VARIANCE) return [0];
  const z = [-moments[1], 1].map((factor) => factor / Math.sqrt(variance));
  // The gradient is z^(order − 1), less its parts along 1 and z.
  const gradient = blend(1, power(z, order - 1), -1, blend(mean(power(z, order - 1)), [1], mean(power(z, order)), z));
  const length = Math.sqrt(mean(power(gradient, 2)));
  if (!(length > LEAST_GRADIENT)) return z;
  // Turning z by an angle towards the gradient keeps its variance. The binomial theorem gives the turned moment.
  const terms = power([1, 1], order).map((ways, i) =>
    ways * mean(times(power(z, order - i), power(gradient, i))) / length ** i
  );
  const angle = follow((angle) => {
    const tan = Math.tan(angle);
    return Math.cos(angle) ** order * terms.reduceRight((sum, term) => sum * tan + term);
  }, wanted);
  return blend(Math.cos(angle), z, Math.sin(angle) / length, gradient);
}
