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

/**
 * Measures references with the same number of planes. They pool by their pixels, or blend by `weights`. The colour
 * basis does not depend on the weights, so the frames of a morph share it.
 */
export function measureTexture(
  kernels: Kernels,
  plan: Plan,
  references: readonly Reference[],
  weights?: readonly number[],
): Analysis {
  if (references.some(({ hole }) => hole)) checkMasks(plan);
  const scales = scalesFor(plan.filters, references.map(({ image }) => image));
  const { width, height } = references[0].image, size = { width, height }, phases = phasesOf(plan, scales);
  const sources = channelSources(references), channels = channelCount(sources);
  if (!channels) return { size, scales, sources, basis: new Float64Array(), targets: phases.map(() => ({})) };
  for (const { image } of references) checkFits(kernels, plan, scales, channels, image, "reference");

  const prepared = references.map((reference) => prepareReference(kernels, plan, reference, sources));
  const pixels = prepared.map(({ channels, weights }) => weights ? total(weights) : channels[0].length);
  const sharesOf = (amounts: readonly number[]): number[] =>
    amounts.map((amount) => amount / amounts.reduce((a, b) => a + b));
  const basis = basisOf(kernels, plan, prepared, sharesOf(pixels));
  const used = prepared.filter((_, i) => weights?.[i] !== 0),
    shares = sharesOf(weights ?? pixels).filter((share) => share > 0);

  const measured = new Map<string, Targets>();
  const targets = phases.map((phase) => {
    const { resolution } = phase,
      stages = measuringStages(plan, phase, phases),
      key = `${resolution} ${stages.map(({ id }) => id)}`;
    if (measured.has(key)) return measured.get(key)!;
    const all = used.map((reference) => {
      const workspace = new Workspace(kernels, plan.filters, phase.scales, basis),
        own = sizeAt(reference.size, resolution);
      const pixels = storePixels(kernels, resampled(kernels, reference, own));
      const pass = { workspace, pixels, stages, resolution, progress: 1, keys: [0], when: "on the reference" };
      return resizeTargets(measurePass(pass), own, sizeAt(size, resolution));
    });
    measured.set(key, mixTargets(kernels, all, shares, weights ? "blend" : "pool"));
    return measured.get(key)!;
  });
  return { size, scales, sources, basis, targets };
}
