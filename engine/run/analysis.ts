import { InputError } from "../../errors.ts";
import type { Size } from "../../image/image.ts";
import { total } from "../../kernels/arrays.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { Plan } from "../pipeline/plan.ts";
import { measureGram } from "../state/gram.ts";
import { Workspace } from "../state/workspace.ts";
import type { Targets } from "../statistics.ts";
import { channelCount, type ChannelSource, channelSources, principalComponents, type Reference } from "./channels.ts";
import { checkFits } from "./memory.ts";
import { mixTargets, resizeTargets } from "./mixing.ts";
import { measurePass } from "./pass.ts";
import { type Phase, phasesOf, scalesFor, sizeAt } from "./phases.ts";
import { prepareReference, resampled, storePixels, type Weighted } from "./reference.ts";

/** All that synthesis needs to know of a texture. */
export interface Analysis {
  /** The first reference's. */
  readonly size: Size;
  /** The scales at full size: the pipeline's, or as many as the references hold. */
  readonly scales: number;
  readonly sources: readonly ChannelSource[];
  /** The principal components of the channels, as rows. */
  readonly basis: Float64Array;
  /** For each phase. Phases that measure the same things share one object. The last has every stage that it can. */
  readonly targets: readonly Targets[];
}

/** Refuses a plan that cannot run with a mask. */
export function checkMasks(plan: Plan): void {
  const stage = plan.stages.find(({ plugin }) => plugin.masks === false);
  if (stage) {
    throw new InputError(`${plan.source}: the stage "${stage.id}" cannot honour a mask. Use a pipeline without it.`);
  }
}

/** The stages that measure for a phase: its own, and those that it skips where measuring them changes nothing. */
export function measuringStages(plan: Plan, phase: Phase, others: readonly Phase[]): Phase["stages"] {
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
  const scales = scalesFor(plan.filters, references.map(({ image }) => image));
  const size = { width: references[0].image.width, height: references[0].image.height };
  const phases = phasesOf(plan, scales);
  const sources = channelSources(references);
  const channels = channelCount(sources);
  if (!channels) return { size, scales, sources, basis: new Float64Array(), targets: phases.map(() => ({})) };
  for (const { image } of references) checkFits(kernels, plan, scales, channels, image, "reference");
  yield 0;

  const prepared = references.map((reference) => prepareReference(kernels, plan, reference, sources));
  const pixelCounts = prepared.map(({ channels, weights }) => weights ? total(weights) : channels[0].length);
  const basis = basisOf(kernels, plan, prepared, sharesOf(pixelCounts));
  const allShares = sharesOf(weights ?? pixelCounts);
  const used = prepared.filter((_, i) => allShares[i] > 0);
  const shares = allShares.filter((share) => share > 0);

  // Phases that measure the same things at the same size share their targets.
  const keyOf = (phase: Phase): string =>
    `${phase.resolution} ${measuringStages(plan, phase, phases).map(({ id }) => id)}`;
  const keys = phases.map(keyOf);
  const distinct = phases.filter((_, i) => keys.indexOf(keys[i]) === i);
  const work = used.length * distinct.reduce((sum, { resolution }) => sum + resolution ** 2, 0);
  const measured = new Map<string, Targets>();
  let done = 0;
  for (const phase of distinct) {
    const { resolution } = phase;
    const stages = measuringStages(plan, phase, phases);
    const all: Targets[] = [];
    for (const reference of used) {
      yield done / work;
      const workspace = new Workspace(kernels, plan.filters, phase.scales, basis);
      const own = sizeAt(reference.size, resolution);
      const pixels = storePixels(kernels, resampled(kernels, reference, own));
      const pass = { workspace, pixels, stages, resolution, progress: 1, keys: [0], when: "on the reference" };
      all.push(resizeTargets(measurePass(pass), own, sizeAt(size, resolution)));
      done += resolution ** 2;
    }
    measured.set(keyOf(phase), mixTargets(kernels, all, shares, weights ? "blend" : "pool"));
  }
  return { size, scales, sources, basis, targets: keys.map((key) => measured.get(key)!) };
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
