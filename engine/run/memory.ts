import { InputError } from "../../errors.ts";
import { MAX_SIDE } from "../../image/codecs/faults.ts";
import type { Size } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { radicesOf } from "../../kernels/sizes.ts";
import type { Plan } from "../pipeline/plan.ts";
import { paddedGrid } from "../state/padding.ts";
import { BATCH_SAMPLES, Workspace } from "../state/workspace.ts";
import { MOTION_PLANES } from "./motion.ts";
import { measurePass, projectPass } from "./pass.ts";
import { phasesOf } from "./phases.ts";
import { storePixels } from "./reference.ts";

/** No job has more pixels than this, on any backend. */
const MOST_PIXELS = 8192 * 8192;

/** Jobs of fewer samples, over all channels, are not probed. */
const SMALL_JOB = 1 << 19;

/** Each thread's FFT scratch for one pixel, as a share of the memory. On a small trial, other scratch hides it. */
const SCRATCH_SHARE = 14 / 2 ** 32;

/** The share of the backend's memory that one iteration takes on a small square, batched as it would be at `pixels`. */
function probe(kernels: Kernels, plan: Plan, scales: number, count: number, side: number, pixels: number): number {
  const basis = new Float64Array(count * count).map((_, at) => at % (count + 1) ? 0 : 1), random = seededRandom(side);
  const workspace = new Workspace(kernels, plan.filters, scales, basis, BATCH_SAMPLES * side * side / pixels);
  const channels = Array.from({ length: count }, () => new Float32Array(side * side).map(random));
  const stages = plan.stages.filter((use) =>
    phasesOf(plan, scales).some((phase) => phase.resolution === 1 && phase.stages.includes(use))
  );
  const size = { width: side, height: side }, stored = storePixels(kernels, { size, channels });
  for (let i = 0; i < MOTION_PLANES * count; i++) kernels.plane(size);
  const pass = {
    workspace,
    pixels: stored,
    stages,
    resolution: 1,
    progress: 0,
    keys: [0],
    when: "at iteration 0, on a trial picture",
  };
  projectPass(pass, measurePass(pass));
  return kernels.memoryUsed();
}

/** The greatest length up to `most` that needs no padding, and 64 if there is none. */
function roundedDown(most: number): number {
  let length = Math.max(1, Math.floor(most / 64)) * 64;
  while (!radicesOf(length)) length -= 64;
  return length;
}

/** A size of about the same shape, with no more than `pixels`. */
function shrunk({ width, height }: Size, pixels: number): Size {
  const short = roundedDown(Math.sqrt(pixels * Math.min(width / height, height / width)));
  const long = width === height
    ? short
    : roundedDown(Math.min(MAX_SIDE, pixels / short, short * Math.max(width / height, height / width)));
  return width < height ? { width: short, height: long } : { width: long, height: short };
}

/** Refuses a size that cannot fit in memory, with one that would. It tries two small sizes, so it holds for any plugin. */
export function checkFits(
  kernels: Kernels,
  plan: Plan,
  scales: number,
  channels: number,
  size: Size,
  what: "reference" | "canvas",
): void {
  const { width, height } = size, halvings = plan.filters.decimate ? Math.max(0, scales - 2) : 0;
  const grid = width * height > MOST_PIXELS ? size : paddedGrid(size, halvings, 2 << scales);
  const pixels = grid.width * grid.height;
  let most = MOST_PIXELS;
  if (pixels * channels >= SMALL_JOB && kernels.memoryUsed() > 0) {
    const side = Math.max(64, 2 << scales),
      [small, large] = [side, 2 * side].map((n) => probe(kernels, plan, scales, channels, n, pixels));
    const perPixel = Math.max(0, large - small) / (3 * side * side) + kernels.threads * SCRATCH_SHARE;
    most = Math.min(most, (0.97 - small) / perPixel);
  }
  if (pixels <= most) return;
  const fitting = shrunk(size, 0.95 * most);
  const cure = what === "canvas"
    ? { option: "size", value: fitting }
    : { option: "referenceSize", value: Math.min(fitting.width, fitting.height) };
  throw new InputError([
    `A ${what} of ${width}×${height} with ${channels} channel${channels === 1 ? "" : "s"} does not fit in memory `,
    `under ${plan.source}. ${fitting.width}×${fitting.height} would: give `,
    cure,
    ".",
  ]);
}
