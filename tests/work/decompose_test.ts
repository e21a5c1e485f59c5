import assert from "node:assert/strict";
import { decompose } from "../../mod.ts";
import { refusal } from "../cli/support.ts";
import { assertClose, noise } from "../helpers.ts";
import { deviation, drawn, QUICK } from "./support.ts";

const mapsOf = ({ bands, lowpass, highpass }) => [...bands, ...lowpass, ...highpass];
const noisy = (width, height, seed) => ({
  width,
  height,
  planes: [0, 1].map((c) => noise(width * height, seed + c).map((value) => 0.5 + 0.1 * value)),
});

Deno.test("a picture of any size comes back exactly, and another's bands give that other picture", async () => {
  for (const [width, height] of [[64, 64], [37, 53], [5, 3], [1, 1]]) {
    const [image, other] = [1, 5].map((seed) => noisy(width, height, seed));
    const parts = await decompose(image, QUICK), theirs = mapsOf(await decompose(other, QUICK));
    assert.deepEqual(await parts.toImage(), image);
    mapsOf(parts).forEach(({ values }, i) => values.set(theirs[i].values));
    (await parts.toImage()).planes.forEach((plane, c) =>
      assertClose(plane, other.planes[c], 1e-4, `${width}×${height}`)
    );
  }
});

Deno.test("labels say where a wave's energy is", async () => {
  const strongest = async (wave) => {
    const { bands } = await decompose(drawn((x, y) => 0.5 + 0.4 * Math.cos(wave(x, y) * Math.PI)), QUICK);
    assert.ok(bands.every(({ width, height, values }) => values.length === width * height));
    return bands.reduce((a, b) => deviation(b.values) > deviation(a.values) ? b : a).label;
  };
  const across = await strongest((x) => x * 0.375), down = await strongest((_, y) => y * 0.1875);
  assertClose([Math.abs(Math.cos(across.direction)), Math.abs(Math.sin(down.direction))], [1, 1]);
  assert.equal(down.scale, across.scale + 1);
});

Deno.test("a band with a NaN is refused by name", async () => {
  const parts = await decompose(noisy(16, 16, 1), QUICK);
  parts.lowpass[1].values[0] = NaN;
  assert.match(await refusal(parts.toImage()), /lowpass.*NaN/);
});
