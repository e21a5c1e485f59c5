import type { Kernels } from "./kernels.ts";

const TIMED = [
  "fft",
  "spectra",
  "analyse",
  "synthesize",
  "moments",
  "extremes",
  "quantiles",
  "applyCubic",
  "moveQuantiles",
  "combine",
  "fillNoise",
  "gram",
  "transport",
  "mix",
  "sumScales",
  "spreadScales",
  "eigen",
  "nearestMaps",
] as const;

/** The same kernels, adding the time of each to `seconds`. Each finishes before the next starts, which is slower. */
export function timed(kernels: Kernels, seconds: Record<string, number>): Kernels {
  const wrapped = TIMED.map((name) => [name, (...given: unknown[]): unknown => {
    const started = performance.now(), result = (kernels[name] as (...given: unknown[]) => unknown)(...given);
    kernels.finish();
    seconds[name] = (seconds[name] ?? 0) + (performance.now() - started) / 1000;
    return result;
  }]);
  return { ...kernels, ...Object.fromEntries(wrapped) };
}
