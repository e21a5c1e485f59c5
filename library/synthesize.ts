import { InputError } from "../errors.ts";
import { makeJob, type SeriesOptions, type Source, type SynthesizeOptions } from "./job.ts";
import { checkOptions, warnOfOption } from "./options.ts";
import type { Result } from "./render.ts";
import { runJob } from "./run_job.ts";

/**
 * Makes variations, the tiles of a set, or the frames of a morph.
 *
 * ```ts
 * const walls: Image[] = [];
 * await synthesizeSeries(reference, { count: 4, onResult: ({ image }) => void walls.push(image) });
 * ```
 */
export async function synthesizeSeries(source: Source, options: SeriesOptions): Promise<void> {
  if (!options?.onResult) {
    throw new InputError(["A series hands each result to ", { option: "onResult" }, ". Give it."]);
  }
  checkOptions(options);
  await runJob(makeJob(source, options), { onResult: options.onResult });
}

/**
 * Makes a new texture from one reference, from several, or from a model.
 *
 * ```ts
 * const { image } = await synthesize(reference, { seed: 1, size: { width: 512, height: 256 } });
 * ```
 */
export async function synthesize(source: Source, options: SynthesizeOptions = {}): Promise<Result> {
  checkOptions(options);
  const { count = 1, morph, tileSet } = options as Partial<SeriesOptions>;
  const [several] = Object.entries({ morph, tileSet, count: count !== 1 }).find(([_, value]) => value) ?? [];
  if (several) warnOfOption(options, several, "is ignored here. Use synthesizeSeries.");
  const results: Result[] = [];
  const job = makeJob(source, { ...options, count: 1, morph: undefined, tileSet: undefined });
  await runJob(job, { onResult: (result) => void results.push(result) });
  return results[0];
}
