import { InputError } from "../../errors.ts";
import { total } from "../../kernels/arrays.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { Plan } from "../pipeline/plan.ts";
import { measureGram } from "../state/gram.ts";
import { Workspace } from "../state/workspace.ts";
import type { Targets } from "../statistics.ts";
import { backdropTargets, ReferenceBackdrops } from "./backdrop.ts";
import { channelCount, type ChannelSource, channelSources, principalComponents, type Reference } from "./channels.ts";
import { regionsAt } from "./guide_regions.ts";
import { checkFits } from "./memory.ts";
import { mixTargets, resizeTargets } from "./mixing.ts";
import { measurePass } from "./pass.ts";
import { filteredResolution, kernelsFor, type Phase, phasesOf, type Scaling, scalingFor, sizeAt } from "./phases.ts";
import { checkWindows, mixRegions, Pooling, withRegions } from "./pooling.ts";
import { originalReference, prepareReference, resampled, shrunk, storePixels, type Weighted } from "./reference.ts";

/** All that synthesis needs to know of a texture. */
export interface Analysis extends Scaling {
  readonly sources: readonly ChannelSource[];
  /** The principal components of the channels, as rows. */
  readonly basis: Float64Array;
  /** For each phase. Phases that measure the same things share one object. The last has every stage that it can. */
  readonly targets: readonly Targets[];
}

/** Refuses a plan that cannot run with a mask, or with a guide, whose regions are masks too. */
export function checkMasks(plan: Plan, what: "mask" | "guide" = "mask"): void {
  const stage = plan.stages.find(({ plugin }) => plugin.masks === false);
  if (stage) {
    throw new InputError(`${plan.source}: the stage "${stage.id}" cannot honour a ${what}. Use a pipeline without it.`);
  }
}

/** The stages that measure for a phase: its own, and those that it skips where measuring them changes nothing. */
export function measuringStages(plan: Plan, phase: Phase, others: readonly Phase[]): Phase["stages"] {
  if (phase.measureAll) return plan.stages;
  const transforms = ({ stages }: Phase): string =>
    `${stages.filter(({ plugin }) => plugin.apply).map(({ id }) => id)}`;
  const alike = others.filter((other) =>
    other.resolution === phase.resolution && transforms(other) === transforms(phase)
  );
  return plan.stages.filter((use) => alike.some(({ stages }) => stages.includes(use)));
}

function basisOf(
  kernels: Kernels,
  plan: Plan,
  references: readonly Weighted[],
  shares: readonly number[],
): Float64Array {
  const covariances = references.map((reference) => {
    const workspace = new Workspace(kernels, plan.filters, 1, new Float64Array());
    return { colour: measureGram(workspace, new Map([["gram", storePixels(kernels, reference)]]), { means: "keep" }) };
  });
  return principalComponents(kernels, mixTargets(kernels, covariances, shares, "pool").colour.gram.values);
}

/** Amounts as shares of their sum. Dividing by the largest first keeps the sum of huge ones finite. */
function sharesOf(amounts: readonly number[]): number[] {
  const sum = amounts.reduce((a, b) => a + b);
  if (sum < Infinity) return amounts.map((amount) => amount / sum);
  const largest = Math.max(...amounts);
  return sharesOf(amounts.map((amount) => amount / largest));
}

/** One pass over each reference that is used. */
interface Measuring {
  readonly stages: Phase["stages"];
  readonly resolution: number;
  readonly scales: number;
  /** Each reference at that size. */
  pictureOf(reference: number): Weighted;
}

/** One pass over one reference, which `picture` shows at the pass's size. */
function measurePicture(
  workspace: Workspace,
  plan: Plan,
  pass: Measuring,
  picture: Weighted,
  reference: Reference,
): Targets {
  const { stages, resolution } = pass;
  const pixels = storePixels(workspace.kernels, picture);
  const whole = { workspace, pixels, stages, resolution, progress: 1, keys: [0], when: "on the reference" };
  if (stages[0].plugin.fullSize) return withRegions(measurePass(whole), reference.regions);
  const regions = reference.regions && regionsAt(reference.regions, reference.image, picture.size);
  const pooling = Pooling.of(workspace, pixels[0].domain, plan, regions && { regions, on: "reference" });
  return measurePass({ ...whole, pooling, stages: pooling?.withFovea(stages) ?? stages });
}

/**
 * Measures references with the same number of planes. They pool by their pixels, or blend by `weights`. The colour
 * basis does not depend on the weights, so the frames of a morph share it. It pauses before each pass over a
 * reference, with the share of the work that is done.
 */
export function* measureInSteps(
  kernels: Kernels,
  plan: Plan,
  references: readonly Reference[],
  weights?: readonly number[],
): Generator<number, Analysis> {
  if (references.some(({ hole }) => hole)) checkMasks(plan);
  const images = references.map(({ image }) => image);
  const hasRegions = references[0].regions !== undefined;
  if (hasRegions) checkMasks(plan, "guide");
  checkWindows(plan, images, hasRegions);
  const scaling = scalingFor(plan, images);
  const phases = phasesOf(plan, scaling);
  const sources = channelSources(references);
  const channels = channelCount(sources);
  if (!channels) return { ...scaling, sources, basis: new Float64Array(), targets: phases.map(() => ({})) };
  for (const image of images) {
    checkFits(kernels, { ...scaling, plan, channels, references: images, hasRegions }, image, "reference");
  }
  yield 0;

  const filtered = filteredResolution(plan, scaling.size);
  const original = references.map((reference) => originalReference(reference, sources));
  const prepared = original.map((reference) =>
    filtered ? prepareReference(kernels, plan, shrunk(reference, filtered), hasRegions) : reference
  );
  const pixelCounts = prepared.map(({ channels, weights }) => weights ? total(weights) : channels[0].length);
  const shares = sharesOf(weights ?? pixelCounts);
  const guides = references.map(({ image, regions = [] }) => ({ size: image, regions }));
  const backdrops = hasRegions && filtered ? new ReferenceBackdrops(prepared, guides, scaling.scales) : undefined;
  const colours = backdrops?.colours(shares, !weights) ?? [];
  const flattened = (picture: Weighted, i: number, scales = scaling.scales): Weighted =>
    backdrops?.flattened(i, picture, scales, colours) ?? picture;
  const basis = basisOf(kernels, plan, prepared.map((picture, i) => flattened(picture, i)), sharesOf(pixelCounts));
  const used = [...shares.keys()].filter((i) => shares[i] > 0);

  // Phases that measure the same things at the same size share a pass. Some stages are measured once, for all phases.
  const passes = new Map<string, Measuring>();
  const keysOf = phases.map((phase) => {
    const { resolution, scales } = phase;
    const measuring = measuringStages(plan, phase, phases);
    const stages = measuring.filter(({ plugin }) => !plugin.fullSize);
    const key = `${resolution} ${stages.map(({ id }) => id)}`;
    const pictureOf = (i: number): Weighted =>
      flattened(resampled(kernels, prepared[i], sizeAt(images[i], resolution)), i, scales);
    if (stages.length) passes.set(key, { stages, resolution, scales, pictureOf });
    const unscaled = measuring.filter(({ plugin }) => plugin.fullSize);
    for (const use of unscaled) {
      passes.set(use.id, {
        stages: [use],
        resolution: 1,
        scales,
        pictureOf: (i) => original[i],
      });
    }
    return [...stages.length ? [key] : [], ...unscaled.map(({ id }) => id)];
  });

  const work = used.length * [...passes.values()].reduce((sum, { resolution }) => sum + resolution ** 2, 0);
  const measured = new Map<string, Targets>();
  let done = 0;
  for (const [key, pass] of passes) {
    const all: Targets[] = [];
    for (const i of used) {
      yield done / work;
      const picture = pass.pictureOf(i);
      const workspace = new Workspace(kernelsFor(kernels, pass), plan.filters, pass.scales, basis);
      const own = measurePicture(workspace, plan, pass, picture, references[i]);
      all.push(resizeTargets(own, picture.size, sizeAt(scaling.size, pass.resolution)));
      done += pass.resolution ** 2;
    }
    const how = weights ? "blend" : "pool";
    if (backdrops && !pass.stages[0].plugin.fullSize) {
      const guided = used.map((i, at) => ({ targets: all[at], share: shares[i], regions: guides[i].regions }));
      measured.set(key, { ...mixRegions(kernels, guided, how), ...backdropTargets(colours) });
    } else measured.set(key, mixTargets(kernels, all, used.map((i) => shares[i]), how));
  }
  const targets = new Map(
    keysOf.map((keys) => [`${keys}`, Object.assign({}, ...keys.map((key) => measured.get(key)))]),
  );
  return { ...scaling, sources, basis, targets: keysOf.map((keys) => targets.get(`${keys}`)) };
}

/** `measureInSteps`, with no pause. */
export function measureTexture(
  kernels: Kernels,
  plan: Plan,
  references: readonly Reference[],
  weights?: readonly number[],
): Analysis {
  const steps = measureInSteps(kernels, plan, references, weights);
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}
