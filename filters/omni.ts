import { defineFamily, type Family, type Wavelet } from "../engine/plugin.ts";
import { z } from "../engine/zod.ts";

/** (−i)^ℓ ρ^p exp(−p(ρ² − 1)/2) cos ℓφ, with ρ = |ω|/ξ: a ring whose peak lies at ξ for any p. */
function ring(order: number, power: number, xi: number): Wavelet {
  const sign = order % 4 === 1 || order % 4 === 2 ? -1 : 1;
  const response = (x: number, y: number): number => {
    const radius = Math.sqrt(x * x + y * y), rho = radius / xi, cos = radius ? x / radius : 0;
    let value = sign * Math.exp(power * (1 - rho * rho) / 2), harmonic = 1, before = cos;
    for (let i = 0; i < power; i++) value *= rho;
    // cos (ℓ + 1)φ = 2 cos φ cos ℓφ − cos (ℓ − 1)φ.
    for (let i = 0; i < order; i++) {
      const next = 2 * cos * harmonic - before;
      before = harmonic;
      harmonic = next;
    }
    return value * harmonic;
  };
  return { [order % 2 ? "im" : "re"]: response, reach: xi * (1 + 3.3 / Math.sqrt(power)) };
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
