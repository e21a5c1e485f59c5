/** What the even and the odd directional wavelets share: ψ(u) = g(u) cos(ξ·u) and g(u) sin(ξ·u). */
import type { OptionsOf, Wavelet } from "../engine/plugin.ts";
import { z } from "../engine/zod.ts";

/** The options of both families. */
export const gaborOptions = {
  angles: z.int().min(1).max(32).default(4).describe("M, the number of directions."),
  sigma: z.number().min(0.5).max(5).default(1.1).describe(
    "The deviation of the Gaussian window at scale 0, in pixels.",
  ),
  frequency: z.number().min(0.1).max(1).default(0.75).describe("ξ at scale 0, as a share of π."),
  along: z.number().min(-16).max(16).default(0).describe("A shift along the wavelet's edge, in pixels at scale 0."),
  across: z.number().min(-16).max(16).default(0).describe("A shift across the wavelet's edge, in pixels at scale 0."),
};

/** The wavelet of each direction. */
export function gaborWavelets(parity: "even" | "odd", options: OptionsOf<typeof gaborOptions>): Wavelet[] {
  const { angles, sigma, along, across } = options, xi = options.frequency * Math.PI;
  const window = (x: number, y: number): number => Math.exp(-sigma * sigma * (x * x + y * y) / 2);
  // Morlet's correction: this much of the window takes the even wavelet's mean to zero.
  const mean = 2 * window(xi, 0);
  return Array.from({ length: angles }, (_, m) => {
    const direction = m * Math.PI / angles, cos = Math.cos(direction), sin = Math.sin(direction);
    // G(ω ∓ ξ) = G(ω) G(ξ) exp(±σ² ω·ξ), so the pair of bumps is a cosh or a sinh.
    const amplitude = (x: number, y: number): number => {
      const rise = Math.exp(sigma * sigma * xi * (x * cos + y * sin));
      return window(x, y) * mean * (parity === "even" ? (rise + 1 / rise) / 2 - 1 : (1 / rise - rise) / 2);
    };
    const wavelet = { direction, reach: xi + 4 / sigma };
    if (!along && !across) return { ...wavelet, [parity === "even" ? "re" : "im"]: amplitude };
    const turn = (x: number, y: number): number =>
      (parity === "odd" ? Math.PI / 2 : 0) - x * (across * cos - along * sin) - y * (across * sin + along * cos);
    return {
      ...wavelet,
      re: (x: number, y: number) => amplitude(x, y) * Math.cos(turn(x, y)),
      im: (x: number, y: number) => amplitude(x, y) * Math.sin(turn(x, y)),
    };
  });
}
