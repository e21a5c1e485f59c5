/** Runs experiments through `compare`'s cells, all in one store. */
import { basename, join } from "node:path";
import { type Cell, cellsOf, openVariant, settingsOf } from "../../commands/compare/cells.ts";
import type { Failure } from "../../commands/compare/failure.ts";
import type { Texture } from "../../commands/compare/textures.ts";
import { makeFolder, type Store } from "../../commands/compare/store.ts";
import { summarize } from "../../commands/compare/summary.ts";
import { iterationsOf, referenceOf, runCells } from "../../commands/compare/sweep.ts";
import { say } from "../../commands/terminal.ts";
import type { Image } from "../../image/image.ts";
import { openPipeline } from "../../io/pipelines.ts";
import { shippedPath } from "../../io/shipped.ts";
import { isGrey } from "../../image/grey.ts";
import type { RunRecord } from "../../report/record.ts";
import type { Experiment } from "./experiments.ts";
import type { Options } from "./options.ts";

/** How an experiment stands. It has runs once every cell has been tried. */
export interface Findings {
  readonly experiment: Experiment;
  readonly runs?: readonly RunRecord[];
  readonly failures: readonly Failure[];
}

/** Each texture as synthesis sees it. */
export async function readReferences(textures: readonly Texture[], options: Options): Promise<Map<Texture, Image>> {
  const references = new Map<Texture, Image>();
  for (const texture of textures) {
    references.set(texture, await referenceOf({ texture, settings: settingsOf(options) }));
  }
  return references;
}

/** The first texture with no colour, even if it is saved as RGB. */
export function firstGrey(references: ReadonlyMap<Texture, Image>): Texture | undefined {
  return [...references].find(([, image]) => isGrey(image))?.[0];
}

async function cellsFor(experiment: Experiment, textures: readonly Texture[], options: Options): Promise<Cell[]> {
  const { iterations, seeds } = options;
  const cells: Cell[] = [];
  for (const name of experiment.pipelines) {
    // A full path, so that a file of the same name in the user's folder does not stand in.
    const path = shippedPath(`pipelines/${name}.json`);
    const variant = await openVariant(basename(name), path, { iterations });
    const whole = variant.pipeline ? iterationsOf(await openPipeline(path)) : 1;
    const snapshots = experiment.snapshots?.map((iteration) => Math.ceil(iteration * (iterations ?? whole) / whole));
    cells.push(...cellsOf(textures, [variant], seeds, { ...options, snapshots }));
  }
  return cells;
}

/** Runs an experiment if it is chosen, and sums it up if it is complete, from this run or from an earlier one. */
export async function conduct(
  experiment: Experiment,
  textures: readonly Texture[],
  store: Store,
  options: Options,
): Promise<Findings> {
  const { name, title } = experiment;
  const chosen = options.only.includes(name);
  const folder = join(options.output, name);
  if (chosen && !options.quiet) say(`${title} (${name})${textures.length ? "" : ": left out, as no texture is grey"}`);
  const cells = await cellsFor(experiment, textures, options);
  const failures = chosen ? (await runCells(cells, store, options)).failures : [];
  if (cells.length === 0 || (await store.outcomes(cells)).includes(undefined)) return { experiment, failures };
  await makeFolder(folder);
  return { experiment, failures, runs: (await summarize(cells, store, folder, title)).runs };
}
