import assert from "node:assert/strict";
import { seededRandom } from "../../image/random.ts";
import { planeOf } from "../../kernels/kernels.ts";
import { assertClose, testBackends, withKernels } from "../helpers.ts";

/** A random source, canvas and field, whose sizes and extras follow from the seed. */
function scene(seed) {
  const random = seededRandom(seed);
  const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
  const grid = () => ({ width: whole(9, 40), height: whole(9, 40) });
  const [source, canvas] = [grid(), grid()];
  const count = whole(1, 5);
  const planes = ({ width, height }) =>
    Array.from({ length: count }, () => new Float32Array(width * height).map(random));
  const fits = (at) => at % source.width <= source.width - 8 && at < (source.height - 7) * source.width;
  const cells = new Int32Array(source.width * source.height).map((_, at) => fits(at) && at % 11 !== 5 ? 1 + at % 3 : 0);
  const usable = [...cells.keys()].filter((at) => cells[at]);
  const stride = whole(1, 4);
  const [columns, rows] = [canvas.width, canvas.height].map((side) => Math.ceil(side / stride));
  const bytes = (length) => new Uint8Array(8 * length).map(() => whole(0, 255));
  const hasExtras = seed % 2 === 1;
  return {
    source,
    canvas,
    sourcePlanes: planes(source),
    canvasPlanes: planes(canvas),
    projection: new Float32Array(4 * (count + 1)).map(() => 300 * random() - 80),
    cells,
    guide: hasExtras ? bytes(cells.length) : undefined,
    field: {
      columns,
      rows,
      matches: new Int32Array(columns * rows).map(() => usable[whole(0, usable.length - 1)]),
      weights: hasExtras ? new Float32Array(columns * rows).map(() => Math.max(0, 2 * random() - 0.5)) : undefined,
    },
    search: {
      prices: Float32Array.of(0, 2e4, -3e4, 0),
      shiftPrices: hasExtras ? new Int32Array(16).map(() => whole(0, 4e4)) : undefined,
      guide: hasExtras ? { bytes: bytes(columns * rows), weight: 2 } : undefined,
      radius: whole(0, 20),
      leaps: whole(0, 3),
      key: whole(-(2 ** 31), 2 ** 31 - 1),
    },
  };
}

function held(kernels, { source, canvas, sourcePlanes, canvasPlanes, projection, cells, guide }) {
  const from = sourcePlanes.map((values) => planeOf(kernels, source, values));
  const to = canvasPlanes.map((values) => planeOf(kernels, canvas, values));
  const pairs = from.map((plane, i) => ({ from: plane, to: to[i] }));
  return { to, pairs, patches: kernels.patchSource({ planes: from, projection, cells, guide }) };
}

const SCENES = Array.from({ length: 12 }, (_, seed) => scene(seed));

Deno.test("a sweep finds the same matches on js, on wasm and on any number of threads", async () => {
  const sweepAll = (kernels) =>
    SCENES.map((scene) => {
      const { patches, to } = held(kernels, scene);
      return kernels.searchPatches(patches, to, scene.field, scene.search);
    });
  const defined = await withKernels("js", sweepAll);
  assert.ok(defined.filter(({ matches }, i) => `${matches}` !== `${SCENES[i].field.matches}`).length > 10);
  for (const threads of [1, 3]) assert.deepEqual(await withKernels("wasm", sweepAll, threads), defined);
});

Deno.test("votes agree between js and wasm", async () => {
  for (const vote of [{ deviation: 2, gain: 0.6, snap: false }, { deviation: 1.2, gain: 1, snap: true }]) {
    const voteAll = (kernels) =>
      SCENES.flatMap((scene) => {
        const { pairs, to } = held(kernels, scene);
        kernels.votePatches(pairs, scene.field, vote);
        return to.flatMap((plane) => [...plane.read()]);
      });
    const [defined, fast] = [await withKernels("js", voteAll), await withKernels("wasm", voteAll, 2)];
    // Rounding may tip the choice between two matches that are as near as each other.
    if (vote.snap) assert.ok(fast.filter((value, at) => value !== defined[at]).length < 1e-3 * fast.length);
    else assertClose(fast, defined, 1e-6);
  }
});

testBackends("sweeps reach the nearest patches, as a full search finds them", (kernels) => {
  const random = seededRandom(3);
  const source = { width: 13, height: 12 };
  const canvas = { width: 10, height: 9 };
  const [theirs, ours] = [source, canvas].map(({ width, height }) =>
    new Float32Array(width * height).map(() => Math.floor(256 * random()))
  );
  const cells = new Int32Array(theirs.length).map((_, at) => Number(at % 13 <= 5 && at < 5 * 13));
  const projection = Float32Array.of(1, 0, 0, 0, 0, 0, 0, 0);
  const patches = kernels.patchSource({ planes: [planeOf(kernels, source, theirs)], projection, cells });
  const planes = [planeOf(kernels, canvas, ours)];
  let found = { matches: new Int32Array(ours.length) };
  for (let key = 0; key < 12; key++) {
    const field = { columns: 10, rows: 9, matches: found.matches };
    found = kernels.searchPatches(patches, planes, field, { prices: new Int32Array(2), radius: 4, leaps: 150, key });
  }
  const offsets = Array.from({ length: 64 }, (_, i) => [i % 8, i >> 3]);
  const distance = (patch, place) =>
    offsets.reduce((sum, [x, y]) => {
      const own = ours[(Math.floor(patch / 10) + y) % 9 * 10 + (patch + x) % 10];
      return sum + (own - theirs[place + 13 * y + x]) ** 2;
    }, 0);
  const places = [...cells.keys()].filter((place) => cells[place]);
  const least = [...ours.keys()].map((patch) => Math.min(...places.map((place) => distance(patch, place))));
  assert.equal(found.distance, least.reduce((sum, value) => sum + value));
});

testBackends("matches under one shift vote a shifted copy, around the canvas's edges", (kernels) => {
  const random = seededRandom(4);
  const canvas = { width: 21, height: 14 };
  const tile = new Float32Array(21 * 14).map(random);
  const repeated = new Float32Array(42 * 28).map((_, at) => tile[Math.floor(at / 42) % 14 * 21 + at % 21]);
  const from = planeOf(kernels, { width: 42, height: 28 }, repeated);
  const to = planeOf(kernels, canvas, new Float32Array(tile.length).fill(NaN));
  const cornerOf = (patch) => Math.floor(Math.floor(patch / 6) * 14 / 4) * 42 + Math.floor(patch % 6 * 21 / 6);
  const field = { columns: 6, rows: 4, matches: new Int32Array(24).map((_, patch) => cornerOf(patch) + 2 * 42 + 5) };
  kernels.votePatches([{ from, to }], field, { deviation: 1.2, gain: 1, snap: false });
  assertClose(to.read(), tile.map((_, at) => tile[(Math.floor(at / 21) + 2) % 14 * 21 + (at + 5) % 21]), 1e-6);
});
