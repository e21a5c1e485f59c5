import { defineFamily, type Response, z } from "weft";

export default defineFamily({
  name: "log-gabor",
  description: "Directional wavelets that are Gaussian in log frequency, each even and odd.",
  options: {
    angles: z.int().min(2).max(16).default(4).describe("The number of directions."),
    octaves: z.number().min(0.3).max(0.6).default(0.5).describe("The deviation of the Gaussian, in octaves."),
  },
  wavelets: ({ angles, octaves }) =>
    Array.from({ length: angles }, (_, k) => k * Math.PI / angles).flatMap((direction) => {
      const along: Response = (x, y) => Math.cos(Math.atan2(y, x) - direction);
      const even: Response = (x, y) => {
        const fromPeak = Math.log2(Math.hypot(x, y) / (0.7 * Math.PI)) / octaves;
        return Math.exp(-fromPeak * fromPeak / 2) * Math.abs(along(x, y)) ** (angles - 1);
      };
      const odd: Response = (x, y) => -Math.sign(along(x, y)) * even(x, y);
      return [{ re: even, direction }, { im: odd, direction }];
    }),
});
