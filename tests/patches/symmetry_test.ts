import assert from "node:assert/strict";
import { symmetriesOf } from "../../stages/patch_match/symmetry.ts";
import { assertClose } from "../helpers.ts";
import { drawn, meanStep, photo, speckle, square } from "./support.ts";

Deno.test("flips and turns give the groups that they generate", () => {
  const sample = drawn(3, 2, (x, y) => x + 3 * y);
  const count = (flips, turns) =>
    new Set(symmetriesOf(sample, { flips, turns }, []).map(({ planes }) => `${planes}`)).size;
  const counts = ["none", "half", "quarter"].map((turns) =>
    ["none", "x", "y", "xy"].map((flips) => count(flips, turns))
  );
  assert.deepEqual(counts, [[1, 2, 2, 4], [2, 4, 4, 4], [4, 8, 8, 8]]);
});

Deno.test("normals stay the slopes of the height under every symmetry, whichever way their Y points", () => {
  const slopes = ({ width, height, planes: [heights] }, up) => {
    const at = (x, y) => heights[(y + height) % height * width + (x + width) % width];
    const across = (x, y) => 0.5 + (at(x - 1, y) - at(x + 1, y)) / 2;
    return drawn(width, height, across, (x, y) => 0.5 + up * (at(x, y + 1) - at(x, y - 1)) / 2).planes;
  };
  const surface = drawn(20, 14, speckle(0, 1));
  for (const up of [1, -1]) {
    const sample = { ...surface, planes: [...surface.planes, ...slopes(surface, up)] };
    for (const turned of symmetriesOf(sample, { flips: "xy", turns: "quarter" }, [[1, 2]])) {
      slopes(turned, up).forEach((expected, i) => assertClose(turned.planes[i + 1], expected, 1e-6));
    }
  }
});

Deno.test("a reference is turned only when that is asked for", async () => {
  const shades = Array.from({ length: 64 }, speckle(0, 1));
  const stripes = drawn(64, 64, (x) => shades[x]);
  const stepDown = async (set) => meanStep((await photo(stripes, { size: square(128), set })).image, 0, 1);
  const across = meanStep(stripes, 1, 0);
  assert.ok(await stepDown({}) < 0.15 * across);
  assert.ok(await stepDown({ "stages.patch-match.turns": "quarter" }) > 0.25 * across);
});
