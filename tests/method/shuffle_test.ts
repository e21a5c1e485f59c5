import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { relativeLoss } from "../../engine/statistics.ts";
import { planeOf } from "../../kernels/kernels.ts";
import { BUILT_IN } from "../../library/built_in.ts";
import { InputError, synthesize } from "../../mod.ts";
import { shuffle } from "../../stages/shuffle.ts";
import { assertClose, noise, testBackends } from "../helpers.ts";
import { inspectState, sample } from "./support.ts";

const filters = { scales: 3 };
const squares = (arrays) => arrays.reduce((sum, values) => values.reduce((sum, value) => sum + value * value, sum), 0);

testBackends("a shift equals indexing around the edges, at any size and distance", async (kernels) => {
  const side = fc.integer({ min: 1, max: 9 }), distance = fc.integer({ min: -20, max: 20 });
  await fc.assert(
    fc.property(side, side, distance, distance, (width, height, right, down) => {
      const values = new Float32Array(width * height).map((_, at) => at), wrap = (i, n) => (i % n + n) % n;
      const wanted = values.map((at) =>
        wrap(Math.floor(at / width) - down, height) * width + wrap(at % width - right, width)
      );
      const plane = planeOf(kernels, { width, height }, values);
      kernels.shift(plane, right, down);
      assert.deepEqual(plane.read(), wanted);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

for (const backend of ["js", "wasm"]) {
  Deno.test(`recombine is a matrix product (${backend})`, async () => {
    await inspectState({ reference: await sample("cells", 36, 32), filters, backend }, (state) => {
      const matrix = Float64Array.from(noise(9, 1)), rows = [2, 3, 4].map((seed) => noise(36 * 32, seed));
      for (const transposed of [false, true]) {
        const maps = rows.map((values, channel) => {
          const map = state.createMap({ channel }, state.pixels[0]);
          map.write(values);
          return map;
        });
        state.recombine(maps, matrix, transposed);
        const entry = (i, k) => matrix[transposed ? 3 * k + i : 3 * i + k];
        maps.forEach((map, i) =>
          assertClose(map.read(), rows[0].map((_, at) => rows.reduce((sum, row, k) => sum + entry(i, k) * row[at], 0)))
        );
      }
    });
  });
}

Deno.test("shift and recombine refuse what they cannot do", async () => {
  await inspectState({ reference: await sample("cells", 32), filters }, (state) => {
    const { bands } = state.transform(state.pixels);
    assert.throws(() => state.shift(bands[0], 0.5, 0), /Give whole numbers/);
    assert.throws(() => state.recombine(bands.slice(0, 2), Float64Array.of(1)), /a matrix of 4 finite values/);
    assert.throws(() => state.recombine([bands[0], bands.at(-1)], new Float64Array(4)), /different grids/);
  });
});

Deno.test("a shuffle changes every band, keeps their energy, and can be undone", async () => {
  await inspectState({ reference: await sample("pebbles", 48, 32), filters }, (state) => {
    const { bands } = state.transform(state.pixels), read = () => bands.map((band) => band.read()), before = read();
    for (let way = 0; way < 4; way++) {
      const undo = shuffle(state, bands, way, way), shuffled = read();
      shuffled.forEach((values, i) => assert.notDeepEqual(values, before[i]));
      assertClose([squares(shuffled)], [squares(before)], 1e-5);
      undo();
      read().forEach((values, i) => assertClose(values, before[i], 1e-4));
    }
  });
});

Deno.test("the shuffles are those that stored models were measured with", async () => {
  await inspectState({ reference: await sample("cells", 32), filters }, (state) => {
    const maps = [0, 1, 2].map((angle) => state.createMap({ channel: 0, scale: 0, angle }, state.pixels[0]));
    maps[0].write(maps[0].read().fill(1, 0, 1));
    shuffle(state, maps, 5, 4);
    const at = maps[0].read().findIndex(Boolean);
    assert.equal(at, 30 * 32 + 2);
    // The first column of NumPy's QR factor of the same draws.
    assertClose(maps.map((map) => map.read()[at]), [0.17490025, -0.157798, 0.97185889]);
  });
});

Deno.test("shuffled-gram's ways differ, spare the coarsest scale, and all come to be matched", async () => {
  const stage = BUILT_IN.stages.get("shuffled-gram"), losses = [];
  const watched = {
    ...stage,
    project(state, target, options) {
      if (state.progress === 0 || state.progress > 0.98) {
        const ours = stage.measure(state, options), names = ["way 0 gram", "way 1 gram", "way 2 gram"];
        assert.deepEqual(Object.keys(target), names);
        assert.ok(relativeLoss({ a: target[names[0]] }, { a: target[names[1]] }) > 0.02);
        assert.deepEqual(["even s2", "omni s1", "omni s2"].map((part) => `${ours[names[0]].labels}`.includes(part)), [
          true,
          true,
          false,
        ]);
        losses.push(names.map((name) => relativeLoss(ours, { [name]: target[name] })));
      }
      stage.project(state, target, options);
    },
  };
  const entry = { use: "shuffled-gram", ways: 3, shuffled: ["omni"] };
  const pipeline = { filters, stages: ["wavelet-transform", entry, "frame-inverse"], schedule: [{ iterations: 60 }] };
  await synthesize(await sample("cells", 48), { pipeline, plugins: [watched], seed: 1, threads: 1 });
  assert.ok(losses[0].every((loss) => loss > 1) && losses.at(-1).every((loss) => loss < 0.03), `${losses}`);
});

Deno.test("shuffled-gram names a family that is not there", async () => {
  const stages = ["wavelet-transform", { use: "shuffled-gram", shuffled: ["random"] }, "frame-inverse"];
  await assert.rejects(
    synthesize(await sample("cells", 32), { pipeline: { filters, stages }, threads: 1 }),
    (error) => error instanceof InputError && /"shuffled" names "random"/.test(error.message),
  );
});
