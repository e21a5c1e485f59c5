/**
 * The step in colour from one region to the next would swamp the coarse statistics of both, and no canvas of another
 * layout could meet them. So under a guide, the stages that filter see the picture less its backdrop: a smooth field of
 * each region's mean colour.
 */
import { InputError } from "../../errors.ts";
import type { Size } from "../../image/image.ts";
import { addScaled, dot, total } from "../../kernels/arrays.ts";
import { type Kernels, type Plane, planeOf } from "../../kernels/kernels.ts";
import type { Targets } from "../statistics.ts";
import { regionsAt, smoothRegions } from "./guide_regions.ts";
import type { Weighted } from "./reference.ts";

/** What the mean colours are filed under, among the ids of the stages. No stage's id has a space. */
const ID = "the backdrop";

/** A region's mean is weighted by this power of its shares, so that its borders count for little. */
const CORE_POWER = 4;

/** The weight of pixels that a mask or a margin leaves out: enough for a region that has no others. */
const LEAST_WEIGHT = 1e-6;

/** The mean colour of one region of one reference, and the share of the reference that it has. */
interface RegionMean {
  readonly colour: readonly number[];
  readonly area: number;
}

/** The regions of one reference, at its full size. */
export interface Guided {
  readonly size: Size;
  readonly regions: readonly Float32Array[];
}

function meansOf({ size, channels, weights }: Weighted, guided: Guided, scales: number): RegionMean[] {
  return smoothRegions(regionsAt(guided.regions, guided.size, size), size, scales).map((shares) => {
    const core = shares.map((share, at) => share ** CORE_POWER * Math.max(LEAST_WEIGHT, weights?.[at] ?? 1));
    const sum = total(core) || 1;
    return { colour: channels.map((values) => dot(values, core) / sum), area: total(shares) / shares.length };
  });
}

/** For each channel, the backdrop of some colours, less the level that the picture keeps. */
function fieldOf(
  regions: readonly Float32Array[],
  size: Size,
  scales: number,
  colours: readonly ArrayLike<number>[],
  level: readonly number[],
): Float32Array[] {
  const smooth = smoothRegions(regions, size, scales);
  return level.map((kept, c) => {
    const field = new Float32Array(size.width * size.height);
    smooth.forEach((shares, region) => addScaled(field, shares, colours[region][c] - kept));
    return field;
  });
}

/** The level that a picture keeps without its backdrop, so that it stays within the range of a picture. */
function levelOf(colours: readonly ArrayLike<number>[]): number[] {
  return Array.from(colours[0], (_, c) => colours.reduce((sum, colour) => sum + colour[c], 0) / colours.length);
}

/** The backdrops of some references. */
export class ReferenceBackdrops {
  readonly #means: RegionMean[][];

  /** `pictures` are the references as they are prepared for the finest phase that filters, which has `scales`. */
  constructor(pictures: readonly Weighted[], private readonly guides: readonly Guided[], scales: number) {
    this.#means = pictures.map((picture, i) => meansOf(picture, guides[i], scales));
  }

  /** Each region's colour over the references, which count by their shares, and with `byArea` by how much of it they have. */
  colours(shares: readonly number[], byArea: boolean): number[][] {
    return this.#means[0].map(({ colour }, region) => {
      const means = this.#means.map((own) => own[region]);
      const amounts = means.map(({ area }, i) => shares[i] * (byArea ? area : Math.sign(area)));
      const sum = amounts.reduce((a, b) => a + b) || 1;
      return colour.map((_, c) => means.reduce((mean, own, i) => mean + own.colour[c] * amounts[i] / sum, 0));
    });
  }

  /** A reference at any size, less its own backdrop. `colours` are those that the canvas will have. */
  flattened(index: number, picture: Weighted, scales: number, colours: readonly number[][]): Weighted {
    const { size, regions } = this.guides[index];
    const own = this.#means[index].map(({ colour }) => colour);
    const fields = fieldOf(regionsAt(regions, size, picture.size), picture.size, scales, own, levelOf(colours));
    return {
      ...picture,
      channels: picture.channels.map((values, c) => values.map((value, at) => value - fields[c][at])),
    };
  }
}

/** The regions' colours, as they lie among the targets. */
export function backdropTargets(colours: readonly number[][]): Targets {
  const labels = colours.map((_, region) => `region ${region + 1}`);
  const values = Float64Array.from(colours.flat());
  return { [ID]: { colours: { kind: "mean", values, shape: [colours.length, colours[0].length], labels } } };
}

/** A canvas's backdrop, in a backend's memory. */
export class Backdrop {
  readonly #fields: Plane[];

  /** `regions` have the size of the planes. */
  constructor(
    private readonly kernels: Kernels,
    private readonly planes: readonly Plane[],
    regions: readonly Float32Array[],
    scales: number,
    targets: Targets,
  ) {
    const values = targets[ID]?.colours?.values;
    if (values?.length !== regions.length * planes.length) {
      throw new InputError(
        "This model lacks the colours of its regions, so it is damaged. Analyze the reference again.",
      );
    }
    const colours = regions.map((_, region) => values.subarray(region * planes.length, (region + 1) * planes.length));
    const size = { width: planes[0].width, height: planes[0].height };
    this.#fields = fieldOf(regions, size, scales, colours, levelOf(colours)).map((field) =>
      planeOf(kernels, size, field)
    );
  }

  /** Takes it out of the planes while `work` runs. */
  without(work: () => void): void {
    const add = (sign: number): void =>
      this.planes.forEach((plane, c) => this.kernels.combine(plane, 1, plane, sign, this.#fields[c]));
    add(-1);
    work();
    add(1);
  }
}
