/** What the even and the odd directional wavelets share: ψ(u) = g(u) cos(ξ·u) and g(u) sin(ξ·u). */
import { type OptionsOf, type Response, separable, type SeparableTerm, type Wavelet, z } from "../engine/plugin_api.ts";
import { bell } from "./bell.ts";

/** A bump falls to 3·10⁻⁴ at this many times 1/σ from its centre. */
const REACH = 4;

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
function waved(terms: readonly SeparableTerm[], phase: number, right: number, down: number): Response {
  return separable(
    terms.flatMap(([f, g]) =>
      [Math.cos, Math.sin].map((
        wave,
      ): SeparableTerm => [(x) => f(x) * wave(phase - right * x), (y) => g(y) * wave(down * y)])
    ),
  );
}

/** The wavelet of each direction. */
export function gaborWavelets(parity: "even" | "odd", options: OptionsOf<typeof gaborOptions>): Wavelet[] {
  const { angles, sigma, along, across } = options;
  const xi = options.frequency * Math.PI;
  return Array.from({ length: angles }, (_, m) => {
    const direction = m * Math.PI / angles;
    const cos = Math.cos(direction);
    const sin = Math.sin(direction);
    const bump = (at: number, height: number): SeparableTerm => [bell(sigma, at * cos, height), bell(sigma, at * sin)];
    // Morlet's correction: the third bump takes the even wavelet's mean to zero.
    const bumps = parity === "even"
      ? [bump(xi, 1), bump(-xi, 1), bump(0, -2 * bell(sigma)(xi))]
      : [bump(xi, -1), bump(-xi, 1)];
    const wavelet = { direction, reach: xi + REACH / sigma };
    if (!along && !across) return { ...wavelet, [parity === "even" ? "re" : "im"]: separable(bumps) };
    // A shift in space is a wave across the spectrum.
    const right = across * cos - along * sin;
    const down = across * sin + along * cos;
    const phase = parity === "odd" ? Math.PI / 2 : 0;
    return { ...wavelet, re: waved(bumps, phase, right, down), im: waved(bumps, phase - Math.PI / 2, right, down) };
  });
}
