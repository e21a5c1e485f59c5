/** Simoncelli's steerable pyramid, built in frequency. The squares of its filters sum to 1: it is a tight frame. */
import { defineFamily, type Family, type Response, type Wavelet, z } from "../engine/plugin_api.ts";

/** 1 up to π/2 and 0 from π, with a quarter cosine in log₂|ω| between. */
function low(radius: number): number {
  if (radius >= Math.PI) return 0;
  return 2 * radius <= Math.PI ? 1 : Math.cos(Math.PI / 2 * Math.log2(2 * radius / Math.PI));
}

/** What `low` leaves: low² + high² = 1. */
function high(radius: number): number {
  return Math.sqrt(1 - low(radius) ** 2);
}

/** What a lowpass leaves of a picture that is filtered with it and then rebuilt with it. */
function lowTwice(radius: number): number {
  return low(radius) ** 2;
}

function radial(profile: (radius: number) => number, dilation = 1): Response {
  return (x, y) => profile(dilation * Math.sqrt(x * x + y * y));
}

/** The α with Σₖ α² cos^(2K − 2)(θ − πk/K) = 1 at every θ. */
function angularGain(angles: number): number {
  let sum = 0;
  for (let k = 0; k < angles; k++) sum += Math.cos(Math.PI * k / angles) ** (2 * angles - 2);
  return 1 / Math.sqrt(sum);
}

/** The even and the odd wavelet of one direction, each the other's Hilbert transform. */
function pair(direction: number, angles: number, gain: number): [Wavelet, Wavelet] {
  const cos = Math.cos(direction);
  const sin = Math.sin(direction);
  const even: Response = (x, y) => {
    const radius = Math.sqrt(x * x + y * y);
    if (4 * radius <= Math.PI) return 0;
    return gain * low(radius) * high(2 * radius) * Math.abs((x * cos + y * sin) / radius) ** (angles - 1);
  };
  const odd: Response = (x, y) => -Math.sign(x * cos + y * sin) * even(x, y);
  return [{ re: even, direction, reach: Math.PI }, { im: odd, direction, reach: Math.PI }];
}

/** The pyramid's bands. With `quadrature`, the labels' angles 2k and 2k + 1 are the even and odd band of direction k. */
export const steerable: Family = defineFamily({
  name: "steerable",
  description: "Simoncelli's steerable pyramid: a tight frame, with its own lowpass and highpass.",
  options: {
    angles: z.int().min(2).max(16).default(4).describe("K, the number of directions."),
    quadrature: z.boolean().default(true).describe(
      "An even and an odd wavelet for each direction. False gives the real pyramid, which has one.",
    ),
    squared: z.boolean().default(false).describe(
      "Make the lowpass the picture that it would rebuild, as Portilla and Simoncelli do. The frame is then not tight.",
    ),
  },
  exact: true,
  wavelets: ({ angles, quadrature }) =>
    Array.from({ length: angles }, (_, k) => {
      const both = pair(Math.PI * k / angles, angles, angularGain(angles) * (quadrature ? Math.SQRT1_2 : 1));
      // cos^(K − 1) itself, which is the one that steers, is odd when K is even.
      return quadrature ? both : [both[(angles - 1) % 2]];
    }).flat(),
  halvings: (_, scale) => scale,
  lowpass: ({ squared }, scales) => radial(squared ? lowTwice : low, 2 ** scales),
  highpass: () => radial(high),
});

/**
 * With `squared`: at scale j, what the pyramid gives back from its lowpass and its bands of scale j and coarser, less
 * the mean. Stored pipelines that lack the option were measured without it, so it is not the default.
 */
export const steerableLowpass: Family = defineFamily({
  name: "steerable-lowpass",
  description: "The steerable pyramid's partly rebuilt lowpass images, one a scale.",
  options: {
    gain: z.number().min(0.05).max(4).default(0.5).describe(
      "Their amplitude, which sets how much their changes count against the other families'.",
    ),
    squared: z.boolean().default(false).describe(
      "Filter twice, down the pyramid and back up, as Portilla and Simoncelli do. False filters once.",
    ),
  },
  exact: true,
  wavelets: ({ gain, squared }) => {
    const profile = squared ? lowTwice : low;
    return [{ re: radial((radius) => gain * profile(radius)), reach: Math.PI }];
  },
  halvings: (_, scale) => scale,
});
