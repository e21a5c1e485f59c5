import { InputError } from "../errors.ts";
import { makeJob, type SynthesizeOptions } from "../library/job.ts";
import { notify } from "../library/notices.ts";
import { checkOptions } from "../library/options.ts";
import type { Result } from "../library/render.ts";
import { runJob } from "../library/run_job.ts";
import { checkSeries } from "../library/series.ts";
import { AtlasMaker } from "./atlas.ts";
import { type BatchOptions, type EachOutcome, failureText, planBatch, runBatch, type Task } from "./batch.ts";
import { withPipeline } from "./calls.ts";
import { checkWritable } from "./files.ts";
import { materialNotice, readMaterialFiles } from "./materials.ts";
import { writeImage } from "./pictures.ts";

/** The options that belong to one job, and so not to a batch. */
const OF_ONE_JOB = ["maps", "weights", "morph", "resume"] as const;

/** How to make a result from each of many pictures. */
export interface EachOptions extends Omit<SynthesizeOptions, typeof OF_ONE_JOB[number]>, BatchOptions {}

async function make(task: Task, options: EachOptions): Promise<void> {
  if (options.material) notify(options, materialNotice(task));
  for (const path of task.paths.flat()) await checkWritable(path, []);
  const { image, maps } = await readMaterialFiles(task);
  const atlas = options.tileSet ? new AtlasMaker() : undefined;
  const onResult = async (result: Result, index: number): Promise<void> => {
    atlas?.add(result, index);
    const pictures = [result.image, ...result.maps];
    await Promise.all(task.paths[index].map((path, i) => writeImage(path, pictures[i], result.text, options)));
  };
  await runJob(makeJob(image, { ...options, maps }, { references: [task.reference.path] }), { onResult });
  const atlases = await atlas?.atlases((index) => task.paths[index]) ?? [];
  await Promise.all(atlases.map((picture, i) => writeImage(task.paths.at(-1)![i], picture)));
}

/**
 * Makes and writes one result for each picture, named or in a named folder. It skips what is done, and goes on past a
 * job that fails.
 *
 * ```ts
 * const outcomes = await synthesizeEach(["photos"], { output: "textures", pipeline: "preview" });
 * console.log(outcomes.filter(({ status }) => status === "failed"));
 * ```
 */
export async function synthesizeEach(
  paths: string | readonly string[],
  given: EachOptions = {},
): Promise<EachOutcome[]> {
  checkOptions(given);
  const named = [paths].flat();
  if (named.some((path) => typeof path !== "string")) {
    throw new InputError("A batch reads and writes files. Give the paths of pictures or folders.");
  }
  const option = OF_ONE_JOB.find((name) => Object.entries(given).some(([key, value]) => key === name && value));
  if (option) throw new InputError(["The option ", { option }, " is of one job, and cannot go with a batch. Drop it."]);
  checkSeries({ count: given.count, tileSet: given.tileSet, seed: given.seed ?? 0 }, 1);
  const options = await withPipeline(given);
  return await runBatch(await planBatch(named, options), {
    make: (task) => make(task, options),
    isFatal: () => options.signal?.aborted ?? false,
    onFailure: (task, thrown) => notify(options, failureText(task, thrown)),
  });
}
