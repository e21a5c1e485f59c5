/** What the even and the odd directional wavelets share: ψ(u) = g(u) cos(ξ·u) and g(u) sin(ξ·u). */
import type { OptionsOf, Response, Wavelet } from "../engine/plugin.ts";
import { bell, separable, type Term } from "../engine/separable.ts";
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

/** Some terms times cos(phase − right·x − down·y). */
function waved(terms: readonly Term[], phase: number, right: number, down: number): Response {
  return separable(
    terms.flatMap(([f, g]) =>
      [Math.cos, Math.sin].map((wave): Term => [(x) => f(x) * wave(phase - right * x), (y) => g(y) * wave(down * y)])
    ),
  );
}

/** The wavelet of each direction. */
export function gaborWavelets(parity: "even" | "odd", options: OptionsOf<typeof gaborOptions>): Wavelet[] {
  const { angles, sigma, along, across } = options, xi = options.frequency * Math.PI;
  return Array.from({ length: angles }, (_, m) => {
    const direction = m * Math.PI / angles, cos = Math.cos(direction), sin = Math.sin(direction);
    const bump = (at: number, height: number): Term => [bell(sigma, at * cos, height), bell(sigma, at * sin)];
    // Morlet's correction: the third bump takes the even wavelet's mean to zero.
    const bumps = parity === "even"
      ? [bump(xi, 1), bump(-xi, 1), bump(0, -2 * bell(sigma)(xi))]
      : [bump(xi, -1), bump(-xi, 1)];
    const wavelet = { direction, reach: xi + 4 / sigma };
    if (!along && !across) return { ...wavelet, [parity === "even" ? "re" : "im"]: separable(bumps) };
    const right = across * cos - along * sin,
      down = across * sin + along * cos,
      phase = parity === "odd" ? Math.PI / 2 : 0;
    return { ...wavelet, re: waved(bumps, phase, right, down), im: waved(bumps, phase - Math.PI / 2, right, down) };
  });
}
