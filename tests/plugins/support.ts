import { join } from "node:path";
import { analyze, defineStage, type Image, readImage, type State } from "../../mod.ts";
import { noise, ROOT } from "../helpers.ts";

/** The corner of a sample, in colour or as its green alone. */
export async function sample(width: number, height: number, colour: boolean): Promise<Image> {
  const whole = await readImage(join(ROOT, "samples/pebbles.png"));
  const planes = (colour ? whole.planes : [whole.planes[1]]).map((plane) =>
    new Float32Array(width * height).map((_, at) => plane[Math.floor(at / width) * whole.width + at % width])
  );
  return { width, height, planes };
}

/** Grey noise within 0..1. */
export function noiseImage(width: number, height: number, seed = 1): Image {
  return { width, height, planes: [noise(width * height, seed).map((value) => 0.5 + value / 12)] };
}

/** Calls `look` with the state that a picture has after its wavelet transform. */
export async function withState(image: Image, filters: object, look: (state: State) => void): Promise<void> {
  let calls = 0;
  const probe = defineStage({
    name: "probe",
    description: "Shows the state to a test.",
    reads: ["bands"],
    writes: [],
    measure: (state) => (calls++, look(state), {}),
  });
  const pipeline = { reference: { periodic: false }, filters, stages: ["wavelet-transform", "probe"] };
  await analyze(image, { pipeline, plugins: [probe], threads: 1 });
  if (!calls) throw new Error("The probe never ran.");
}

/** The mean of the products of two maps. */
export function meanProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum / a.length;
}

/** A map less its mean. */
export function centred(values: Float32Array): Float32Array {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return values.map((value) => value - mean);
}
