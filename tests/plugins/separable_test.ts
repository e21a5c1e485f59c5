import * as fc from "npm:fast-check@5.0.1";
import { sample } from "../../engine/state/sampling.ts";
import { gaborWavelets } from "../../filters/gabor.ts";
import { omni } from "../../filters/omni.ts";
import { assertClose } from "../helpers.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true }), omega = between(-4, 4);
const gabors = fc.record({
  angles: fc.integer({ min: 1, max: 7 }),
  sigma: between(0.5, 2),
  frequency: between(0.3, 1),
  along: fc.constantFrom(0, 1.5),
  across: fc.constantFrom(0, -2),
});
const near = (a, b) => Math.abs(a - b) < 1e-9;

Deno.test("an omnidirectional wavelet has its polar form", async () => {
  await fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 16 }),
      omega,
      omega,
      (orders, x, y) =>
        omni.wavelets({ orders, frequency: 0.75 }, 0).every(({ re, im }, order) => {
          const rho = Math.hypot(x, y) / (0.75 * Math.PI), power = Math.max(2, 2 * (orders - 1) - order);
          const size = rho ** power * Math.exp(-power * (rho * rho - 1) / 2) * Math.cos(order * Math.atan2(y, x));
          const turn = -order * Math.PI / 2;
          return near(re?.(x, y) ?? 0, size * Math.cos(turn)) && near(im?.(x, y) ?? 0, size * Math.sin(turn));
        }),
    ),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a directional wavelet is two Gaussian bumps, turned by its shift", async () => {
  await fc.assert(
    fc.property(
      gabors,
      fc.constantFrom("even", "odd"),
      omega,
      omega,
      (options, parity, x, y) =>
        gaborWavelets(parity, options).every(({ re, im, direction }) => {
          const { sigma, frequency, along, across } = options, xi = frequency * Math.PI;
          const u = x * Math.cos(direction) + y * Math.sin(direction),
            v = y * Math.cos(direction) - x * Math.sin(direction);
          const g = (a, b) => Math.exp(-sigma * sigma * (a * a + b * b) / 2), odd = parity === "odd";
          const size = odd ? g(u + xi, v) - g(u - xi, v) : g(u + xi, v) + g(u - xi, v) - 2 * g(xi, 0) * g(u, v);
          const turn = (odd ? Math.PI / 2 : 0) - across * u - along * v;
          return near(re?.(x, y) ?? 0, size * Math.cos(turn)) && near(im?.(x, y) ?? 0, size * Math.sin(turn));
        }),
    ),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("sampling along the axes gives what sampling each point does", async () => {
  const side = fc.integer({ min: 3, max: 20 });
  const lattices = fc.record({ width: side, height: side, dilation: fc.constantFrom(1, 2), aliases: fc.nat(1) });
  await fc.assert(
    fc.property(gabors, lattices, (options, lattice) => {
      const { re, im } = gaborWavelets("odd", { ...options, across: 0.7 }).at(-1);
      for (const [part, parity] of [[re, 1], [im, -1]]) {
        const byPoints = sample((x, y) => part(x, y), parity, lattice, Infinity, 2);
        assertClose(sample(part, parity, lattice, Infinity, 2), byPoints, 1e-6);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
