import { resize } from "../../image/resize.ts";
import { defineStage, readImage, synthesize } from "../../mod.ts";
import { ROOT } from "../helpers.ts";

/** A square from the middle of one of our samples, at half its grain. */
export async function sample(name, width = 64, height = width) {
  const half = resize(await readImage(`${ROOT}samples/${name}.png`), { width: 128, height: 128 });
  const at = (i) => (Math.floor(i / width) + 20) % 128 * 128 + (i % width + 20) % 128;
  return {
    width,
    height,
    planes: half.planes.map((plane) => Float32Array.from({ length: width * height }, (_, i) => plane[at(i)])),
  };
}

/** Runs one iteration from `start`, through `before`, and then hands the state to `inspect`. */
export async function inspectState(
  { reference, start = reference, before = [], after = [], filters, backend },
  inspect,
) {
  let calls = 0;
  const probe = defineStage({
    name: "probe",
    description: "Lets a test see the state.",
    reads: ["pixels"],
    writes: ["pixels"],
    measure: () => ({}),
    project(state) {
      calls++;
      inspect(state);
    },
  });
  const stages = [...before, "probe", ...after];
  const pipeline = { reference: { periodic: false }, filters, stages, momentum: 0, schedule: [{ iterations: 1 }] };
  const result = await synthesize(reference, {
    pipeline,
    plugins: [probe],
    start,
    backend,
    threads: 1,
    seed: 1,
    lossEvery: 0,
  });
  if (calls !== 1) throw new Error(`the probe ran ${calls} times`);
  return result;
}

export const flatten = (image) => image.planes.flatMap((plane) => [...plane]);
