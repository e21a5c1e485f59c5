/** Tells a model that does not suit its own pipeline from a stage that fails. It costs an analysis, so it runs only then. */
import { measureTexture } from "../engine/run/analysis.ts";
import { followsReference } from "../engine/run/phases.ts";
import type { Statistic } from "../engine/statistics.ts";
import { InputError } from "../errors.ts";
import { seededRandom } from "../image/random.ts";
import type { Kernels } from "../kernels/kernels.ts";
import type { StoredModel } from "./model.ts";

function sameForm(stored: Statistic | undefined, measured: Statistic | undefined): boolean {
  if (!stored || stored.kind !== measured?.kind) return false;
  if (stored.kind === "samples") {
    return stored.samples!.every(({ planes }) => planes.length === measured.samples![0].planes.length);
  }
  // Only a spectrum's length depends on the picture's size.
  return stored.kind === "spectrum" || stored.values.length === measured.values.length;
}

/** Refuses a model whose statistics are not those that its pipeline measures, here on noise. */
export function checkModelFits(kernels: Kernels, { pipeline: { plan }, analysis, settings }: StoredModel): void {
  // Noise has no regions to compare with a guided model's.
  if (settings.guidance) return;
  const side = Math.max(16, 4 << analysis.scales);
  const { width, height } = followsReference(plan) || plan.pooling ? analysis.size : { width: side, height: side };
  const random = seededRandom(0);
  const planes = Array.from(
    { length: Math.sqrt(analysis.basis.length) },
    () => new Float32Array(width * height).map(random),
  );
  const { targets } = measureTexture(kernels, plan, [{ image: { width, height, planes } }]);
  targets.forEach((stages, phase) => {
    for (const [stage, measured] of Object.entries(stages)) {
      const stored = analysis.targets[phase][stage] ?? {};
      const odd = Object.keys({ ...stored, ...measured }).find((name) => !sameForm(stored[name], measured[name]));
      if (odd === undefined) continue;
      throw new InputError(
        `${plan.source}: this model's statistic "${odd}" is not what its stage "${stage}" measures. The model is ` +
          "damaged, or the stage has changed. Analyze the reference again.",
      );
    }
  });
}
