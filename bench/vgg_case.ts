/** One gradient of `vgg-gram`, on made-up pictures, as bench/vgg_torch.py works it out too. */
import { storePixels } from "../engine/run/reference.ts";
import type { Differentiable } from "../engine/state/operations.ts";
import { PassState } from "../engine/state/pass_state.ts";
import { Workspace } from "../engine/state/workspace.ts";
import type { Size } from "../image/image.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { trialPicture } from "../library/conformance/trial.ts";
import { makePipeline } from "../library/pipeline.ts";

/** Gatys's layers, and the deepest that each file has a convolution for. */
const LAYERS = ["relu1_1", "pool1", "pool2", "relu3_1", "pool3", "pool4", "relu5_1"];

/** The small case that the tests keep PyTorch's answer to. Its sides become odd as they are pooled. */
export const FIXTURE = { widths: [4, 5, 7, 6, 8], size: { width: 35, height: 22 } };

/** The colour channels of the two pictures. */
export function picturesOf(size: Size): Record<"reference" | "picture", readonly Float32Array[]> {
  return { reference: trialPicture(size, 3, 0.01).channels, picture: trialPicture(size, 3, 0.03).channels };
}

/** A case that is ready to run. */
export interface VggCase {
  /** Each layer's Gram matrix, by its name. */
  grams(): Record<string, Float64Array>;
  /** The channels' gradients, one after another. */
  gradient(): number[];
}

/** Sets a case up. It takes over the backend's memory. */
export function vggCase(kernels: Kernels, network: Uint8Array, size: Size): VggCase {
  const { plan } = makePipeline({ stages: [{ use: "vgg-gram", layers: LAYERS }] }, { network });
  const [{ plugin, options }] = plan.stages;
  const workspace = new Workspace(kernels, plan.filters, plan.filters.scales, new Float64Array());
  const [reference, picture] = Object.values(picturesOf(size)).map((channels) =>
    new PassState(workspace, storePixels(kernels, { size, channels }), { resolution: 1, progress: 1, keys: [0] })
  );
  const target = plugin.measure!(reference, options);

  // The stage hands its forward pass to the state, which is where it can be caught.
  const differentiate = picture.differentiate.bind(picture);
  let pass: Differentiable;
  picture.differentiate = (maps, forward) => {
    pass = differentiate(maps, forward);
    return pass;
  };
  const measured = Object.entries(plugin.measure!(picture, options));
  return {
    grams: () => Object.fromEntries(measured.map(([name, { values }]) => [name, values])),
    gradient: () => kernels.scope(() => pass.gradient(target).flatMap((map) => [...map.read()])),
  };
}
