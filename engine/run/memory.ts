/** Foretells a job's memory from trials on small pictures, so that it holds for any plugin. */
import { InputError, type Mention } from "../../errors.ts";
import { MAX_SIDE } from "../../image/codecs/faults.ts";
import type { Size } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { radicesOf } from "../../kernels/sizes.ts";
import type { Plan } from "../pipeline/plan.ts";
import { paddedGrid } from "../state/padding.ts";
import { batchSamplesOf, Workspace } from "../state/workspace.ts";
import { resizeTargets } from "./mixing.ts";
import { measurePass, type Pass, projectPass } from "./pass.ts";
import {
  hasScales,
  kernelsFor,
  LEAST_SIDE,
  type Phase,
  phasesOf,
  runsInPlace,
  type Scaling,
  sizeAt,
} from "./phases.ts";
import { Pooling } from "./pooling.ts";
import { storePixels } from "./reference.ts";

/** No job has more pixels than this, on any backend. */
const MOST_PIXELS = 8192 * 8192;

/** A phase of fewer samples, over all channels, gets no trial: with scales, and without. */
const SMALL_WITH_SCALES = 1 << 19;
const SMALL_WITHOUT_SCALES = 1 << 24;

/** The side of the smaller trial, unless the scales need more. */
const TRIAL_SIDE = 64;

/** Each thread's FFT scratch for one pixel, in bytes. On a small trial, other scratch hides it. */
const SCRATCH_BYTES = 14;

/** The share of the memory that a job may fill, and the share of that which the size in an advice takes. */
const USABLE_SHARE = 0.97;
const ADVISED_SHARE = 0.95;

/** Advised sides are multiples of this. */
const SIDE_STEP = 64;

/** What is to be made. */
export interface Demand extends Scaling {
  readonly plan: Plan;
  readonly channels: number;
  /** Default: the first alone. */
  readonly references?: readonly Size[];
  /** Some of the canvas is given, which takes planes of its own. */
  readonly isFill?: boolean;
  /** How much larger the canvas is than the result, whose size is the one that a refusal speaks of. */
  readonly gutter?: Size;
  /** A guide cuts the picture into regions. */
  readonly hasRegions?: boolean;
}

/** Bytes: for any size, for each pixel of the full-size canvas, and for each pixel of the references. */
interface Need {
  readonly fixed: number;
  readonly perCanvasPixel: number;
  readonly perReferencePixel: number;
}

function pixelsOf({ width, height }: Size): number {
  return width * height;
}

/** The finest phase of a kind, with the stages of all that are as fine. */
function finestOf(plan: Plan, phases: readonly Phase[]): Phase[] {
  const resolution = Math.max(...phases.map((phase) => phase.resolution));
  const finest = phases.filter((phase) => phase.resolution === resolution);
  const stages = plan.stages.filter((use) => finest.some((phase) => phase.measureAll || phase.stages.includes(use)));
  const momentum = Math.max(...finest.map((phase) => phase.momentum));
  return finest.slice(0, 1).map((phase) => ({ ...phase, stages, momentum }));
}

/** The bytes that one iteration takes on small squares of noise, batched as it would be on `pixels`. */
function trial(
  kernels: Kernels,
  demand: Demand,
  phase: Phase,
  sides: [canvas: number, reference: number],
  pixels: number,
): number {
  const { plan, channels } = demand;
  const basis = new Float64Array(channels * channels).map((_, at) => at % (channels + 1) ? 0 : 1);
  const [canvas, reference] = sides.map((side) => ({ width: side, height: side }));
  const passOn = (size: Size): Pass => {
    const workspace = new Workspace(
      kernels,
      plan.filters,
      phase.scales,
      basis,
      batchSamplesOf(kernels) * pixelsOf(size) / pixels,
    );
    const random = seededRandom(size.width);
    const noise = Array.from({ length: channels }, () => new Float32Array(pixelsOf(size)).map(random));
    const stored = storePixels(kernels, { size, channels: noise });
    const when = "at iteration 0, on a trial picture";
    // Regions take turns, so at most they need what one needs that covers the picture.
    const everywhere = demand.hasRegions || plan.pooling ? [new Float32Array(pixelsOf(size)).fill(1)] : undefined;
    const pooling = Pooling.of(workspace, stored[0].domain, plan, everywhere && { regions: everywhere, on: "canvas" });
    return { workspace, pixels: stored, pooling, stages: phase.stages, resolution: 1, progress: 0, keys: [0], when };
  };
  const onReference = passOn(reference);
  const targets = resizeTargets(measurePass(onReference), reference, canvas);
  projectPass(canvas.width === reference.width ? onReference : passOn(canvas), targets);
  return kernels.memoryUsed();
}

/** The planes that the engine holds besides those that the stages work on. */
function enginePlanes({ channels, isFill }: Demand, phase: Phase, threads: number): number {
  const motion = runsInPlace(phase) ? 0 : 1 + 2 * Number(phase.momentum > 0);
  // A fill has the known channels, the depth into the hole, the weights, and each thread's corrections.
  return motion * channels + (isFill ? channels + 2 + threads : 0);
}

function needOf(kernels: Kernels, demand: Demand, phase: Phase, canvas: Size): Need | undefined {
  const { plan, channels, references = [demand.size] } = demand;
  const isScaled = hasScales(phase);
  const holdsReferences = phase.stages.some(({ plugin }) => plugin.fullSize);
  const halvings = isScaled && plan.filters.decimate ? Math.max(0, phase.scales - 2) : 0;
  const pixels = pixelsOf(paddedGrid(sizeAt(canvas, phase.resolution), halvings, 2 << phase.scales));
  const referencePixels = holdsReferences ? references.reduce((sum, size) => sum + pixelsOf(size), 0) : 0;
  const samples = channels * (pixels + referencePixels * phase.resolution ** 2);
  if (samples < (isScaled ? SMALL_WITH_SCALES : SMALL_WITHOUT_SCALES)) return undefined;

  const side = Math.max(TRIAL_SIDE, 2 << phase.scales);
  const small = trial(kernels, demand, phase, [side, side], pixels);
  const between = holdsReferences ? trial(kernels, demand, phase, [side, 2 * side], pixels) : small;
  const large = trial(kernels, demand, phase, [2 * side, 2 * side], pixels);
  const perAddedPixel = (bytes: number): number => Math.max(0, bytes) / (3 * side * side);
  const own = 4 * enginePlanes(demand, phase, kernels.threads) + (isScaled ? kernels.threads * SCRATCH_BYTES : 0);
  return {
    fixed: small,
    perCanvasPixel: (perAddedPixel(large - between) + own) * pixels / pixelsOf(canvas),
    perReferencePixel: perAddedPixel(between - small) * phase.resolution ** 2,
  };
}

/** The greatest length up to `most` that needs no padding, and one step if there is none. */
function roundedDown(most: number): number {
  let length = Math.max(1, Math.floor(most / SIDE_STEP)) * SIDE_STEP;
  while (!radicesOf(length)) length -= SIDE_STEP;
  return length;
}

/** A size of about the same shape, with no more than `pixels`. */
function shrunk({ width, height }: Size, pixels: number): Size {
  const elongation = Math.max(width / height, height / width);
  const short = roundedDown(Math.sqrt(pixels / elongation));
  const long = width === height ? short : roundedDown(Math.min(MAX_SIDE, pixels / short, short * elongation));
  return width < height ? { width: short, height: long } : { width: long, height: short };
}

function withoutGutter({ width, height }: Size, { gutter }: Demand): Size {
  if (!gutter) return { width, height };
  return { width: Math.max(LEAST_SIDE, width - gutter.width), height: Math.max(LEAST_SIDE, height - gutter.height) };
}

function refusal(
  demand: Demand,
  what: "reference" | "canvas",
  whole: Size,
  mostPixels: number,
  onGpu: boolean,
): InputError {
  const { plan, channels } = demand;
  const [size, fitting] = [whole, shrunk(whole, ADVISED_SHARE * mostPixels)].map((own) =>
    what === "canvas" ? withoutGutter(own, demand) : own
  );
  const cure: Mention = what === "canvas"
    ? { option: "size", value: fitting }
    : { option: "referenceSize", value: Math.min(fitting.width, fitting.height) };
  return new InputError([
    `A ${what} of ${size.width}×${size.height} with ${channels} channel${channels === 1 ? "" : "s"} does not fit in `,
    `${onGpu ? "the GPU's " : ""}memory under ${plan.source}. ${fitting.width}×${fitting.height} would: give `,
    cure,
    ".",
    ...onGpu ? [" There may be more room with ", { option: "backend", value: "wasm" }, "."] : [],
  ]);
}

/** Refuses a size that cannot fit in memory, with one that would. A reference must leave room for a canvas of its size. */
export function checkFits(kernels: Kernels, demand: Demand, size: Size, what: "reference" | "canvas"): void {
  const { plan, references = [demand.size] } = demand;
  const phases = phasesOf(plan, demand);
  const kinds = [phases.filter(hasScales), phases.filter((phase) => !hasScales(phase))];
  const tried = pixelsOf(size) > MOST_PIXELS ? shrunk(size, MOST_PIXELS) : size;
  const referencePixels = references.reduce((sum, reference) => sum + pixelsOf(reference), 0);
  // The limit on pixels is the result's.
  let most = pixelsOf(withoutGutter(size, demand)) > MOST_PIXELS ? MOST_PIXELS : Math.max(MOST_PIXELS, pixelsOf(size));
  let onGpu = false;
  for (const phase of kinds.flatMap((kind) => finestOf(plan, kind))) {
    const used = kernelsFor(kernels, phase);
    const need = needOf(used, demand, phase, tried);
    if (!need) continue;
    const room = USABLE_SHARE * used.memoryLimit - need.fixed;
    const forReferences = need.perReferencePixel * referencePixels;
    const forBoth = room / (need.perCanvasPixel + forReferences / pixelsOf(what === "canvas" ? demand.size : size));
    const forCanvas = (room - forReferences) / need.perCanvasPixel;
    // Where the references take most of the room, it is they that should be smaller.
    if (what === "canvas" && forReferences > room / 2 && forCanvas < Math.min(pixelsOf(size), pixelsOf(demand.size))) {
      throw refusal(demand, "reference", demand.size, forBoth, used.device !== undefined);
    }
    const allowed = what === "canvas" ? forCanvas : forBoth;
    if (allowed < most) onGpu = used.device !== undefined;
    most = Math.min(most, allowed);
  }
  if (pixelsOf(size) > most) throw refusal(demand, what, size, most, onGpu);
}
