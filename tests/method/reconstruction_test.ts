import assert from "node:assert/strict";
import { periodicComponent } from "../../image/fourier.ts";
import { synthesize } from "../../mod.ts";
import { assertClose, noise, testBackends, withKernels } from "../helpers.ts";
import { flatten, inspectState, sample } from "./support.ts";

const mapsOf = (transform) => [...transform.bands, ...transform.lowpass, ...transform.highpass, ...transform.residual];

/** Maps of noise on the grid of the pixels. */
function otherPicture(state) {
  return state.pixels.map((map, c) => {
    const other = state.createMap(map.label, map);
    other.write(noise(map.width * map.height, c + 1));
    return other;
  });
}

function assertPixelsAre(state, maps) {
  state.pixels.forEach((map, c) => assertClose(map.read(), maps[c].read(), 2e-5));
}

for (const backend of ["js", "wasm"]) {
  for (
    const [name, width, height, decimate] of [["cells", 64, 32, true], ["weave", 32, 48, true], [
      "cells",
      45,
      37,
      false,
    ]]
  ) {
    const filters = { scales: 3, decimate }, what = `${name}, ${width}×${height} (${backend})`;

    Deno.test(`one layer is inverted exactly: ${what}`, async () => {
      await inspectState({ reference: await sample(name, width, height), filters, backend }, (state) => {
        const other = otherPicture(state),
          [ours, theirs] = [state.pixels, other].map((maps) => state.transform(maps, { principal: true }));
        mapsOf(ours).forEach((map, i) => map.write(mapsOf(theirs)[i].read()));
        ours.invert();
        assertPixelsAre(state, other);
      });
    });

    Deno.test(`Theorem 2 gives the picture back from its second layer: ${what}`, async () => {
      await inspectState({
        reference: await sample(name, width, height),
        filters: { ...filters, decimate: false },
        backend,
      }, (state) => {
        const wavelets = (parent, child) => parent.direction === child.direction, other = otherPicture(state);
        const [ours, theirs] = [state.pixels, other].map((maps) => {
          const first = state.transform(maps), parents = state.sumScales(first.bands);
          return { first, parents, second: state.transform(parents, { wavelets }) };
        });
        // All that is taken from the other picture: x ∗ φ, x ∗ h and U²x.
        const given = ({ first, second }) => [...first.lowpass, ...first.highpass, ...mapsOf(second)],
          wanted = given(theirs);
        given(ours).forEach((map, i) => map.write(wanted[i].read()));
        ours.second.invert();
        ours.first.invertSums(ours.parents);
        ours.first.invert();
        assertPixelsAre(state, other);
      });
    });
  }
}

Deno.test("a band on a coarse grid is the full band, sampled", async () => {
  const reference = await sample("cells", 64), bands = [];
  for (const decimate of [true, false]) {
    await inspectState({ reference, filters: { scales: 4, decimate } }, (state) => {
      bands.push(state.transform(state.pixels).bands.map((map) => ({ width: map.width, values: map.read() })));
    });
  }
  assert.deepEqual([...new Set(bands[0].map(({ width }) => width))], [64, 32, 16]);
  bands[0].forEach(({ width, values }, i) => {
    const step = 64 / width, full = bands[1][i].values;
    assertClose(values, values.map((_, at) => full[step * (Math.floor(at / width) * 64 + at % width)]), 5e-3);
  });
});

testBackends(
  "the periodic component keeps the mean, and its periodic Laplacian is the picture's inner one",
  (kernels) => {
    const size = { width: 13, height: 10 }, picture = noise(130).map((value, at) => value + at % 13);
    const periodic = periodicComponent(kernels, picture, size);
    const laplacian = (plane, wrap) =>
      plane.map((value, at) =>
        [[1, 0], [-1, 0], [0, 1], [0, -1]].reduce((sum, [dx, dy]) => {
          const x = at % 13 + dx, y = Math.floor(at / 13) + dy, inside = x >= 0 && x < 13 && y >= 0 && y < 10;
          return inside || wrap ? sum + plane[(y + 10) % 10 * 13 + (x + 13) % 13] - value : sum;
        }, 0)
      );
    assertClose(laplacian(periodic, true), laplacian(picture, false));
    assertClose([periodic.reduce((a, b) => a + b)], [picture.reduce((a, b) => a + b)]);
  },
);

for (const pipeline of ["paper-one-layer", "paper-two-layer", "one-layer", "two-layer", "three-layer", "best"]) {
  Deno.test(`the reference's periodic component is a fixed point of ${pipeline}`, async () => {
    const own = await sample(pipeline === "two-layer" || pipeline === "paper-one-layer" ? "pebbles" : "cells", 64);
    // At half contrast, so that the periodic component needs no clamping.
    const reference = { ...own, planes: own.planes.map((plane) => plane.map((value) => 0.25 + value / 2)) };
    const planes = await withKernels(
      "wasm",
      (kernels) => reference.planes.map((plane) => periodicComponent(kernels, plane, reference)),
    );
    const schedule = [{ resolution: 0.5, iterations: 1 }, { iterations: 2 }], start = { ...reference, planes };
    // The root of the paper's one Gram matrix for all of layer 2 is slow at three scales.
    const scales = pipeline === "paper-two-layer" ? 2 : 3;
    const set = { reference: { periodic: true, margin: 0 }, schedule, "filters.scales": scales };
    const { image, loss } = await synthesize(reference, { pipeline, set, start, seed: 1, threads: 1 });
    assertClose(flatten(image), flatten(start), 2e-4);
    for (const [id, value] of Object.entries(loss)) assert.ok(value < 2e-3, `${id} has the loss ${value}`);
  });
}

Deno.test("on a picture that cannot be halved, a change to its coarse bands has no step at the seam", async () => {
  const width = 77, height = 69;
  await inspectState({ reference: await sample("cells", width, height), filters: { scales: 4 } }, (state) => {
    const transform = state.transform(state.pixels), before = state.pixels[0].read();
    // Signs alias on a coarse grid, as gates do, so the two copies of the border change differently.
    for (const band of transform.bands) if (band.label.scale === 3) band.write(band.read().map(Math.sign));
    transform.invert();
    const plane = state.pixels[0].read().map((value, at) => value - before[at]);
    const stepBefore = (x) =>
      Math.hypot(
        ...Array.from({ length: height }, (_, y) => plane[y * width + x] - plane[y * width + (x + width - 1) % width]),
      );
    const ratio = 2 * stepBefore(0) / (stepBefore(1) + stepBefore(width - 1));
    assert.ok(ratio < 1.1, `the step at the seam is ${ratio} times its neighbours`);
  });
});
