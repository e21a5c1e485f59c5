import { defineFamily, type Family, type Response, separable, type Wavelet, z } from "../engine/plugin_api.ts";
import { bell } from "./bell.ts";

/** A ring of power p is about ξ/√(2p) wide. This many times ξ/√p beyond its peak, it is negligible. */
const REACH = 3.3;

/** The factors of x^(degree − 2k) y^2k in |ω|^degree cos ℓφ, for a degree that exceeds ℓ by an even number. */
function harmonic(order: number, degree: number): number[] {
  // Re (x + iy)^ℓ, by the binomial theorem, and then times x² + y² until the degree is reached.
  let factors = [1];
  for (let n = 2; n <= order; n += 2) {
    factors.push(-factors.at(-1)! * (order - n + 2) * (order - n + 1) / (n * (n - 1)));
  }
  for (let n = order; n < degree; n += 2) factors = [...factors, 0].map((factor, k) => factor + (factors[k - 1] ?? 0));
  return factors;
}

/** (−i)^ℓ ρ^p exp(−p(ρ² − 1)/2) cos ℓφ, with ρ = |ω|/ξ: a ring whose peak lies at ξ for any p. */
function ring(order: number, power: number, xi: number): Wavelet {
  const height = (order % 4 === 1 || order % 4 === 2 ? -1 : 1) * Math.exp(power / 2);
  const degree = power - (power - order) % 2;
  const window = bell(Math.sqrt(power) / xi);
  const smooth = separable(
    harmonic(order, degree).map((factor, k) => [
      (x) => height * factor * (x / xi) ** (degree - 2 * k) * window(x),
      (y) => (y / xi) ** (2 * k) * window(y),
    ]),
  );
  const response: Response = degree === power ? smooth : (x, y) => Math.hypot(x, y) / xi * smooth(x, y);
  return { [order % 2 ? "im" : "re"]: response, reach: xi * (1 + REACH / Math.sqrt(power)) };
}

/** The paper's omnidirectional wavelets. */
export const omni: Family = defineFamily({
  name: "omni",
  description: "Omnidirectional wavelets that oscillate around their centre, for dots, corners and curves.",
  options: {
    orders: z.int().min(1).max(16).default(4).describe("L, the number of angular frequencies."),
    frequency: z.number().min(0.1).max(1).default(0.75).describe(
      "The radius of their ring at scale 0, as a share of π.",
    ),
  },
  wavelets: ({ orders, frequency }) =>
    Array.from(
      { length: orders },
      (_, order) => ring(order, Math.max(2, 2 * (orders - 1) - order), frequency * Math.PI),
    ),
});
