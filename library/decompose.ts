/** The wavelet transform of a picture as plain arrays, and the way back. */
import { checkFits } from "../engine/run/memory.ts";
import { scalesFor } from "../engine/run/phases.ts";
import { storePixels } from "../engine/run/reference.ts";
import type { Label, StoredMap } from "../engine/state/feature_map.ts";
import { StoredTransform } from "../engine/state/transform.ts";
import { Workspace } from "../engine/state/workspace.ts";
import { InputError } from "../errors.ts";
import { unknownPixels } from "../image/real.ts";
import type { Image, Size } from "../image/image.ts";
import { allFinite } from "../kernels/arrays.ts";
import { type BackendOptions, withKernels } from "./backend.ts";
import { checkImage } from "./material.ts";
import { checkOptions } from "./options.ts";
import { makePipeline, type PipelineOptions, type PipelineSource } from "./pipeline.ts";

/** One plane of a picture, through one filter. Its grid may be coarser than the picture's, or padded. */
export interface Band extends Size {
  /** Its `channel` is the index of the plane. */
  readonly label: Label;
  /** Row-major. Change them in place. */
  readonly values: Float32Array;
}

/** A picture taken apart. */
export interface Decomposition {
  readonly bands: readonly Band[];
  /** One of each for every plane. */
  readonly lowpass: readonly Band[];
  readonly highpass: readonly Band[];
  /** The picture that the values stand for now, by the dual frame. It is not clamped to 0..1. */
  toImage(): Promise<Image>;
}

/** How to take a picture apart. */
export interface DecomposeOptions extends PipelineOptions, BackendOptions {
  /** Its filters are used, and none of its stages. Default: "two-layer.json". */
  readonly pipeline?: PipelineSource;
}

function mapsOf<T>({ bands, lowpass, highpass }: Record<"bands" | "lowpass" | "highpass", readonly T[]>): T[] {
  return [...bands, ...lowpass, ...highpass];
}

function bandOf(map: StoredMap): Band {
  const label = Object.fromEntries(Object.entries(map.label).filter(([_, value]) => value !== undefined));
  return { label: label as unknown as Label, width: map.width, height: map.height, values: map.read() };
}

/**
 * Filters each plane of a picture into wavelet bands, a lowpass and a highpass.
 *
 * ```ts
 * const parts = await decompose(picture);
 * for (const { label, values } of parts.bands) if (label.scale === 0) values.fill(0);
 * const softer = await parts.toImage();
 * ```
 */
export async function decompose(image: Image, options: DecomposeOptions = {}): Promise<Decomposition> {
  checkImage(image, "The picture to decompose");
  if (unknownPixels(image.planes)) {
    throw new InputError("The picture to decompose holds a NaN or an infinity. Fill those pixels first.");
  }
  checkOptions(options);
  const { plan } = makePipeline(options.pipeline, options);
  const size = { width: image.width, height: image.height };
  const pixels = size.width * size.height;
  const scales = scalesFor(plan.filters, [size]);
  const planes = image.planes.map((plane) => plane.slice());

  const parts = await withKernels(options, pixels, (kernels) => {
    checkFits(kernels, { plan, size, scales, channels: planes.length }, size, "reference");
    const workspace = new Workspace(kernels, plan.filters, scales, new Float64Array());
    const transform = new StoredTransform(workspace, storePixels(kernels, { size, channels: planes }), {});
    const { bands, lowpass, highpass } = transform;
    return { bands: bands.map(bandOf), lowpass: lowpass.map(bandOf), highpass: highpass.map(bandOf) };
  });
  const bands = mapsOf(parts);
  const unedited = bands.map(({ values }) => values.slice());

  // The transform is linear, so only the edits are inverted and then added. With none, not a bit changes.
  const toImage = (): Promise<Image> =>
    withKernels(options, pixels, (kernels) => {
      const workspace = new Workspace(kernels, plan.filters, scales, new Float64Array());
      const changes = storePixels(kernels, { size, channels: planes.map(() => new Float32Array(pixels)) });
      const transform = new StoredTransform(workspace, changes, {});
      mapsOf(transform).forEach((map, i) => {
        const { values, label } = bands[i];
        if (values?.length !== unedited[i].length || !allFinite(values)) {
          throw new InputError(
            `The band ${JSON.stringify(label)} holds a NaN or an infinity, or has changed its length. ` +
              `Give it ${unedited[i].length} finite values.`,
          );
        }
        map.write(values.map((value, at) => value - unedited[i][at]));
      });
      transform.invert();
      return { ...image, planes: changes.map((map, c) => map.read().map((change, at) => planes[c][at] + change)) };
    });
  return { ...parts, toImage };
}
