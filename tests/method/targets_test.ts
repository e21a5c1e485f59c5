import assert from "node:assert/strict";
import { relativeLoss } from "../../engine/statistics.ts";
import { BUILT_IN } from "../../library/built_in.ts";
import { groupMaps, synthesize } from "../../mod.ts";
import { assertClose, noise } from "../helpers.ts";
import { inspectState, sample } from "./support.ts";

const filters = { scales: 2, decimate: false };

/** A stage's loss just before and just after its own step, from another texture. */
async function lossAround(name, options, backend) {
  const stage = BUILT_IN.stages.get(name), losses = [];
  const watched = {
    ...stage,
    project(state, target, chosen) {
      losses.push(relativeLoss(stage.measure(state, chosen), target));
      stage.project(state, target, chosen);
      losses.push(relativeLoss(stage.measure(state, chosen), target));
    },
  };
  const entry = { use: name, ...options },
    stages = name.endsWith("-match") ? [entry] : ["wavelet-transform", entry, "frame-inverse"];
  const pipeline = { filters, stages, schedule: [{ iterations: 1 }] }, start = await sample("weave", 48);
  await synthesize(await sample("pebbles", 48), {
    pipeline,
    plugins: [watched],
    start,
    backend,
    threads: 1,
    lossEvery: 0,
  });
  return losses;
}

/** The mean products of some arrays, in plain doubles. */
function gramOf(rows) {
  return rows.flatMap((a) => rows.map((b) => a.reduce((sum, value, at) => sum + value * b[at], 0) / a.length));
}

for (const backend of ["js", "wasm"]) {
  for (const [name, most] of [["histogram-match", 0.01], ["lowpass", 1e-3], ["highpass", 1e-3]]) {
    Deno.test(`${name} reaches its target (${backend})`, async () => {
      const [before, after] = await lossAround(name, {}, backend);
      assert.ok(before > 0.05 && after < most, `its loss went from ${before} to ${after}`);
    });
  }

  for (const layer of [1, 2]) {
    Deno.test(`layer ${layer}'s rectified maps reach their Gram matrix before the way back (${backend})`, async () => {
      const other = await sample("weave", 48);
      await inspectState({ reference: await sample("cells", 48), filters, backend }, (state) => {
        const wanted = state.createMap({ channel: 0 }, state.pixels[0]);
        wanted.write(other.planes[0]);
        const [ours, theirs] = [state.pixels, [wanted]].map((maps) => {
          const { bands } = state.transform(maps);
          return layer === 1 ? bands : state.transform(state.sumScales(bands).slice(0, 1)).bands;
        });
        const target = state.gram(groupMaps(theirs, "C"), { rectified: true });
        const rectified = theirs.flatMap((map) =>
          [1, -1].map((sign) => map.read().map((value) => Math.max(0, sign * value)))
        );
        assertClose(target.C.values, gramOf(rectified), 1e-5, "the measured Gram matrices");
        state.matchGram(groupMaps(ours, "C"), target, {
          rectified: true,
          solver: "exact",
          back: "difference",
          keep: true,
        });
        const moved = ours.map((map) => state.get("kept-rectified").of(map).map((half) => half.read()));
        assertClose(gramOf(moved.flat()), target.C.values, 1e-3);
        ours.forEach((map, i) => assertClose(map.read(), moved[i][0].map((plus, at) => plus - moved[i][1][at]), 1e-4));
        state.shift(ours[0], 1, 0);
        assert.equal(state.get("kept-rectified").of(ours[0]), undefined, "a band that changes loses its halves");
      });
    });
  }

  Deno.test(`the first-order solver converges to the target, means included (${backend})`, async () => {
    await inspectState({ reference: await sample("cells", 32), filters, backend }, (state) => {
      const mixtures = (seed) =>
        [0, 1, 2, 3, 4].map((channel) => {
          const map = state.createMap({ channel }, state.pixels[0]), shared = noise(1024, seed);
          map.write(
            noise(1024, seed + 1 + channel).map((value, at) =>
              seed + value / (1 + channel) + shared[at] * Math.sin(seed * channel)
            ),
          );
          return map;
        });
      const groups = groupMaps(mixtures(1), "C"), target = state.gram(groupMaps(mixtures(2), "C"), { means: "match" });
      for (let step = 0; step < 12; step++) state.matchGram(groups, target, { means: "match" });
      assert.ok(relativeLoss(state.gram(groups, { means: "match" }), target) < 1e-4);
    });
  });
}

for (
  const [name, options] of [
    ["layer1-gram", {}],
    ["layer1-gram", { back: "difference", solver: "exact", weight: 1 }],
    ["layer1-gram", { components: 1, means: true }],
    ["shuffled-gram", { ways: 1 }],
    ["shuffled-gram", { ways: 1, shuffled: ["omni"], spare: 0, means: true }],
    ["layer2-gram", {}],
    ["layer2-gram", { from: "updated", variances: true, children: "all", components: 1 }],
    ["layer2-gram", { back: "theorem2", pairs: "all", variances: true, weight: 1 }],
  ]
) {
  Deno.test(`${name} ${JSON.stringify(options)} lowers its loss through the way back`, async () => {
    const [before, after] = await lossAround(name, options, "wasm");
    assert.ok(after < 0.8 * before, `its loss went from ${before} to ${after}`);
  });
}

Deno.test("marginal-match reaches the reference's moments, by their definitions, within its range", async () => {
  const reference = await sample("cells", 48),
    pipeline = {
      reference: { periodic: false },
      filters,
      stages: [{ use: "marginal-match", rounds: 60 }],
      momentum: 0,
    };
  const { image } = await synthesize(reference, { pipeline, iterations: 1, seed: 1, threads: 1 });
  const momentsOf = (values) => {
    const mean = (f) => values.reduce((sum, value) => sum + f(value), 0) / values.length,
      centre = mean((value) => value);
    const [variance, third, fourth] = [2, 3, 4].map((order) => mean((value) => (value - centre) ** order));
    return [centre, variance, third / variance ** 1.5, fourth / variance ** 2];
  };
  momentsOf(image.planes[0]).forEach((moment, i) => assertClose([moment], [momentsOf(reference.planes[0])[i]], 0.01));
  assert.ok(
    Math.min(...image.planes[0]) >= Math.min(...reference.planes[0]) &&
      Math.max(...image.planes[0]) <= Math.max(...reference.planes[0]),
  );
});
