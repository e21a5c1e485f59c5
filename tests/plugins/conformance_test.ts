import assert from "node:assert/strict";
import { randomVgg } from "../../bench/random_vgg.ts";
import gradientEnergy from "../../examples/gradient_energy.ts";
import logGabor from "../../examples/log_gabor.ts";
import { BUILT_IN } from "../../library/built_in.ts";
import { decodeNetwork } from "../../library/network.ts";
import {
  checkPlugin,
  defineStage,
  type Family,
  InputError,
  type Stage,
  type State,
  type Statistic,
} from "../../mod.ts";

for (const plugin of [...BUILT_IN.stages.values(), ...BUILT_IN.families.values(), gradientEnergy, logGabor]) {
  const pipeline = plugin.name.startsWith("ps-")
    ? "portilla-simoncelli"
    : plugin.name === "spread-scales"
    ? "three-layer"
    : undefined;
  const ready = plugin.withNetwork?.(decodeNetwork(randomVgg([6, 8]), "random weights")) ?? plugin;
  Deno.test(`${plugin.name} conforms`, () => checkPlugin(ready, { pipeline }));
}

function meansOf(state: State): Float64Array {
  return Float64Array.from(state.pixels, (map) => state.moments(map, 1)[1]);
}

function shifting(move: (gap: number) => number): Stage["project"] {
  return (state, { mean }) =>
    meansOf(state).forEach((now, c) => state.applyPolynomial(state.pixels[c], [move(mean.values[c] - now), 1]));
}

const sound = defineStage({
  name: "mean",
  description: "Matches the means.",
  reads: ["pixels"],
  writes: ["pixels"],
  measure: (state) => ({ mean: { kind: "mean", values: meansOf(state) } }),
  project: shifting((gap) => gap),
});

function alsoMeasuring(extra: (state: State) => Statistic): Partial<Stage> {
  return { measure: (state, options) => ({ ...sound.measure!(state, options), extra: extra(state) }) };
}

const unweighted = alsoMeasuring(({ pixels }) => ({
  kind: "mean",
  values: Float64Array.of(Math.max(...pixels[0].read())),
}));

const brokenStages: [RegExp, Partial<Stage>][] = [
  [/reads "pixels"\. List/, { reads: [] }],
  [/changes "pixels"\. List/, { writes: [] }],
  [/lists "edges" under "writes"/, { writes: ["pixels", "edges"] }],
  [
    /"measure" changes "pixels"/,
    alsoMeasuring((state) => {
      state.applyPolynomial(state.pixels[0], [0, 0.5]);
      return { kind: "mean", values: new Float64Array(1) };
    }),
  ],
  [/different results/, alsoMeasuring(() => ({ kind: "mean", values: Float64Array.of(Math.random()) }))],
  [
    /"extra" changes in length/,
    alsoMeasuring(({ pixels }) => ({ kind: "mean", values: new Float64Array(pixels[0].width) })),
  ],
  [/"extra" holds a NaN/, alsoMeasuring(() => ({ kind: "mean", values: Float64Array.of(NaN) }))],
  [/"extra" is not symmetric/, alsoMeasuring(() => ({ kind: "gram", values: Float64Array.of(1, 0, 1, 1) }))],
  [/"extra" is not positive/, alsoMeasuring(() => ({ kind: "gram", values: Float64Array.of(1, 2, 2, 1) }))],
  [/does not ascend/, alsoMeasuring(() => ({ kind: "quantiles", values: Float64Array.of(2, 1) }))],
  [/of the reference itself/, { project: shifting((gap) => gap + 0.01) }],
  [/raises its own loss/, { project: shifting((gap) => -gap) }],
  [/changes nothing/, { project: (state) => void state.pixels[0].read().fill(0) }],
  [/changes its target/, { project: (_, { mean }) => void mean.values.fill(0) }],
  [/returned a promise/, { project: () => Promise.resolve() }],
  [/"masks: false"/, unweighted],
  [/in colour, it failed/, { measure: (state) => ({ mean: { kind: "mean", values: meansOf(state).slice(0, 1) } }) }],
  [/needs a "description"/, { description: "" }],
];

const ring = (x: number, y: number): number => (x * x + y * y) * Math.exp(-(x * x + y * y) / 4);
const family: Family = { name: "ring", description: "A ring.", wavelets: () => [{ re: ring }] };

const brokenFamilies: [RegExp, Partial<Family>][] = [
  [/"re" of wavelet 0 at scale 0 is not even/, { wavelets: () => [{ re: (x, y) => x * ring(x, y) }] }],
  [/"im" .* is not odd/, { wavelets: () => [{ im: ring }] }],
  [/is NaN at ω = \(0.00, 0.00\)/, { wavelets: () => [{ re: (x, y) => ring(x, y) / Math.hypot(x, y) }] }],
  [/is zero/, { wavelets: () => [{}] }],
  [/returns none/, { wavelets: () => [] }],
  [/beyond its "reach"/, { wavelets: () => [{ re: ring, reach: 1 }] }],
  [/less from "halvings"/, { wavelets: () => [{ re: (x, y) => ring(x / 2, y / 2) }], halvings: (_, scale) => scale }],
  [/from call to call/, { wavelets: () => [Math.random()].map((gain) => ({ re: (x, y) => gain * ring(x, y) })) }],
  [/no frame/, { lowpass: () => () => 0 }],
  [/its highpass is not even/, { highpass: () => (x) => x }],
];

Deno.test("the plugins that the broken ones are made from conform", async () => {
  for (const plugin of [sound, family, { ...sound, ...unweighted, masks: false }]) await checkPlugin(plugin);
});

for (
  const [message, plugin] of [
    ...brokenStages.map(([message, changes]) => [message, { ...sound, ...changes }] as const),
    ...brokenFamilies.map(([message, changes]) => [message, { ...family, ...changes }] as const),
  ]
) {
  Deno.test(`a broken plugin is told: ${message.source}`, () =>
    assert.rejects(checkPlugin(plugin), (thrown) => {
      assert.ok(thrown instanceof InputError);
      assert.match(thrown.message, message);
      return true;
    }));
}

Deno.test("the check takes options, and checks them", async () => {
  await checkPlugin(gradientEnergy, { options: { lag: 3 } });
  await assert.rejects(checkPlugin(gradientEnergy, { options: { lag: 0 } }), /lag is 0, but must be at least 1/);
  await assert.rejects(checkPlugin(sound, { pipeline: "one-layer" }), /does not use it/);
});
