/** Runs the cells that are not finished. */
import process from "node:process";
import { totalIterations } from "../../engine/pipeline/plan.ts";
import type { Image } from "../../image/image.ts";
import type { LoadedPipeline } from "../../library/pipeline.ts";
import { prepareReferences } from "../../library/references.ts";
import { synthesize } from "../../library/synthesize.ts";
import { score } from "../../report/scores.ts";
import { readTexture } from "../inputs.ts";
import { progressDisplay } from "../progress.ts";
import { asFlag, noticesFor, say } from "../terminal.ts";
import { type Cell, type Failure, failureOf } from "./cells.ts";
import type { Measures, Store } from "./store.ts";

/** Losses are measured this often, and at every iteration of a run that would otherwise have too few for a curve. */
const LOSS_EVERY = 10, SHORT_RUN = 30;

/** How to run cells. None of it changes a picture. */
export interface SweepOptions {
  readonly threads?: number;
  readonly quiet?: boolean;
}

/** What became of some cells. */
export interface Tally {
  ran: number;
  skipped: number;
  readonly failures: Failure[];
}

/** Notices that say each thing once, since every cell would repeat them. */
export function noticesOnce(options: SweepOptions): (notice: string) => void {
  const said = new Set<string>(), tell = noticesFor(options);
  return (notice) => {
    if (!said.has(notice)) tell(notice);
    said.add(notice);
  };
}

/** The iterations in a pipeline's schedule. */
export function iterationsOf({ plan }: LoadedPipeline): number {
  return totalIterations(plan.schedule);
}

/** A cell's reference as synthesis sees it, which is what its result is scored against. */
export async function referenceOf({ texture, settings }: Pick<Cell, "texture" | "settings">): Promise<Image> {
  const image = await readTexture(texture.path, settings.referenceSize, () => {});
  return prepareReferences([image], settings).references[0].image;
}

async function runCell(
  cell: Cell,
  { threads, quiet = false }: SweepOptions,
  onNotice: (notice: string) => void,
): Promise<{ images: Image[]; text: Record<string, string>; measures: Measures }> {
  const { texture, variant, seed, settings: { snapshots, evenLighting, ...settings } } = cell;
  const pipeline = variant.pipeline!, kept = new Map<number, Image>();
  const source = await readTexture(texture.path, settings.referenceSize, onNotice);
  const display = await progressDisplay(quiet || !process.stderr.isTTY), started = performance.now();
  const { image, text, loss, history, counts, profile } = await synthesize(source, {
    ...settings,
    evenLighting: evenLighting || undefined,
    pipeline,
    seed,
    threads,
    profile: "stages",
    lossEvery: iterationsOf(pipeline) > SHORT_RUN ? LOSS_EVERY : 1,
    spell: asFlag,
    onNotice(notice): void {
      display.stop();
      onNotice(`${texture.name} under ${variant.name}: ${notice}`);
    },
    onProgress(progress): void {
      display.update(progress);
      if (snapshots.includes(progress.iteration)) kept.set(progress.iteration, progress.image());
    },
  }).finally(() => display.stop());
  const seconds = (performance.now() - started) / 1000, scores = score(await referenceOf(cell), image);
  return {
    // A run that settles early would have stayed as its result.
    images: [image, ...snapshots.map((iteration) => kept.get(iteration) ?? image)],
    text,
    measures: { seconds, scores, loss, history: [...history], stageSeconds: profile.stages, counts },
  };
}

/** Runs and saves each cell that the store lacks. A cell's failure is recorded; only a failure to write stops it. */
export async function runCells(cells: readonly Cell[], store: Store, options: SweepOptions): Promise<Tally> {
  const tally: Tally = { ran: 0, skipped: 0, failures: [] }, notice = noticesOnce(options);
  for (const [i, cell] of cells.entries()) {
    const { texture, variant, seed } = cell, unusable = variant.failure ?? texture.failure;
    if (!unusable && await store.finished(cell)) {
      tally.skipped++;
      continue;
    }
    const title = `[${i + 1}/${cells.length}] ${texture.name} under ${variant.name}, seed ${seed}`;
    const made = unusable ?? await runCell(cell, options, notice).catch(failureOf);
    if ("error" in made) {
      say(`${title} failed: ${made.error}`);
      tally.failures.push(made);
      if (!unusable) await store.saveFailure(cell, made);
    } else {
      await store.save(cell, made.images, made.text, made.measures);
      notice(`${title}: patches ${made.measures.scores.patches.toFixed(3)}, ${made.measures.seconds.toFixed(1)} s`);
      tally.ran++;
    }
  }
  return tally;
}

/** 0 with no failure, 2 if the call or a file is at fault in all of them, and 1 otherwise. */
export function exitCodeOf(failures: readonly Failure[]): number {
  return failures.length === 0 ? 0 : failures.every(({ input }) => input) ? 2 : 1;
}
