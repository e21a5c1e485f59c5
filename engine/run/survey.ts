/** Measures pictures each by itself, but all alike, so that their statistics can be compared. */
import { InputError } from "../../errors.ts";
import type { Image } from "../../image/image.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { Plan } from "../pipeline/plan.ts";
import { Workspace } from "../state/workspace.ts";
import type { Targets } from "../statistics.ts";
import { checkFits } from "./memory.ts";
import { resizeTargets } from "./mixing.ts";
import { measurePass } from "./pass.ts";
import { scalesFor } from "./phases.ts";
import { checkWindows, Pooling } from "./pooling.ts";
import { prepareReference, storePixels } from "./reference.ts";

/** Brightness, red against blue, and both against green, as orthonormal rows. It depends on no picture. */
const OPPONENT_COLOURS = Float64Array.from(
  [[1, 1, 1], [1, 0, -1], [1, -2, 1]].flatMap((row) => row.map((weight) => weight / Math.hypot(...row))),
);

/** The statistics of each picture, and the scales that all of them hold. */
export interface Survey {
  readonly scales: number;
  readonly targets: readonly Targets[];
}

/** A plan with one phase at full size, of all its stages that take statistics and not the picture itself. */
function atFullSize(plan: Plan): Plan {
  const stages = plan.stages.filter(({ plugin }) => !plugin.fullSize);
  return { ...plan, stages, schedule: [{ resolution: 1, iterations: 0, skip: [], noise: 0 }] };
}

/** Whether a plan has any statistics that a survey would give. */
export function hasStatistics(plan: Plan): boolean {
  return atFullSize(plan).stages.some(({ plugin }) => plugin.measure);
}

/**
 * Measures pictures that are all grey or all RGB, at full size. Spectra are resampled to the first picture's size. It
 * pauses before each, with the share that is done.
 */
export function* surveyInSteps(kernels: Kernels, whole: Plan, pictures: readonly Image[]): Generator<number, Survey> {
  if (!hasStatistics(whole)) {
    throw new InputError(`${whole.source}: it has no stage that measures statistics. Use one such as two-layer.`);
  }
  const plan = atFullSize(whole);
  checkWindows(plan, pictures);
  const scales = scalesFor(plan.filters, pictures);
  const channels = pictures[0].planes.length;
  const largest = pictures.reduce((a, b) => b.width * b.height > a.width * a.height ? b : a);
  checkFits(kernels, { plan, size: largest, scales, channels }, largest, "reference");

  const targets: Targets[] = [];
  for (const { width, height, planes } of pictures) {
    yield targets.length / pictures.length;
    const size = { width, height };
    const measured = kernels.scope(() => {
      const workspace = new Workspace(
        kernels,
        plan.filters,
        scales,
        channels > 1 ? OPPONENT_COLOURS : Float64Array.of(1),
      );
      const pixels = storePixels(kernels, prepareReference(kernels, plan, { size, channels: planes }));
      const when = `on picture ${targets.length + 1}`;
      const pooling = Pooling.of(workspace, pixels[0].domain, plan);
      return measurePass({
        workspace,
        pixels,
        pooling,
        stages: plan.stages,
        resolution: 1,
        progress: 1,
        keys: [0],
        when,
      });
    });
    targets.push(resizeTargets(measured, size, pictures[0]));
  }
  return { scales, targets };
}
