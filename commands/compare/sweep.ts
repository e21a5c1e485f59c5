/** Runs the cells that are not finished. */
import process from "node:process";
import { totalIterations } from "../../engine/pipeline/plan.ts";
import type { Image } from "../../image/image.ts";
import { inOwnUnits, unstack } from "../../library/material.ts";
import type { LoadedPipeline } from "../../library/pipeline.ts";
import { prepareReferences } from "../../library/references.ts";
import { synthesize } from "../../library/synthesize.ts";
import { scorePicture } from "../../library/scores/picture.ts";
import { watchInterrupts } from "../interrupts.ts";
import { progressDisplay } from "../progress.ts";
import { asFlag, noticesFor, say } from "../terminal.ts";
import type { Cell } from "./cells.ts";
import { type Failure, failureOf } from "./failure.ts";
import type { Measures, Store } from "./store.ts";

/** Losses are measured this often, and at every iteration of a run that would otherwise have too few for a curve. */
const LOSS_EVERY = 10;
const SHORT_RUN = 30;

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
  const said = new Set<string>();
  const tell = noticesFor(options);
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
  const image = await texture.image(settings.referenceSize);
  const { references: [{ image: prepared }], formats } = prepareReferences([image], settings);
  return unstack(prepared, inOwnUnits(prepared.planes.map((plane) => plane.slice()), formats), formats)[0];
}

async function runCell(
  cell: Cell,
  { threads, quiet = false }: SweepOptions,
  onNotice: (notice: string) => void,
  stopIfInterrupted: () => void,
): Promise<{ images: Image[]; text: Record<string, string>; measures: Measures }> {
  const { texture, variant, seed, settings: { snapshots, evenLighting, ...settings } } = cell;
  const pipeline = variant.pipeline!;
  const kept = new Map<number, Image>();
  const source = await texture.image(settings.referenceSize, onNotice);
  const display = await progressDisplay(quiet || !process.stderr.isTTY);
  const started = performance.now();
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
    onPrepare(preparation): void {
      stopIfInterrupted();
      display.prepare(preparation);
    },
    onProgress(progress): void {
      stopIfInterrupted();
      display.update(progress);
      if (snapshots.includes(progress.iteration)) kept.set(progress.iteration, progress.image());
    },
  }).finally(() => display.stop());
  const seconds = (performance.now() - started) / 1000;
  const scores = scorePicture(await referenceOf(cell), image);
  return {
    // A run that settles early would have stayed as its result.
    images: [image, ...snapshots.map((iteration) => kept.get(iteration) ?? image)],
    text,
    measures: { seconds, scores, loss, history: [...history], stageSeconds: profile.stages, counts },
  };
}

/**
 * Runs and saves each cell that the store lacks. A cell's failure is recorded, and stops no other. A failure to write
 * stops the sweep, and so does a signal, after the iteration in hand or once a cell that has ended is saved.
 */
export async function runCells(cells: readonly Cell[], store: Store, options: SweepOptions): Promise<Tally> {
  const tally: Tally = { ran: 0, skipped: 0, failures: [] };
  const notice = noticesOnce(options);
  const interrupts = watchInterrupts();

  function stopIfInterrupted(): void {
    if (!interrupts.seen()) return;
    const finished = `${tally.ran + tally.skipped} of ${cells.length} cells`;
    throw new Error(`Interrupted, with ${finished} finished and saved. To go on, repeat the command.`);
  }

  async function attempt(cell: Cell, title: string): Promise<void> {
    const unusable = cell.variant.failure ?? cell.texture.failure;
    if (!unusable && await store.finished(cell)) return void tally.skipped++;
    const made = unusable ?? await runCell(cell, options, notice, stopIfInterrupted).catch(failureOf);
    if ("error" in made) {
      // An interrupted cell has not failed.
      stopIfInterrupted();
      say(`${title} failed: ${made.error}`);
      tally.failures.push(made);
      if (!unusable) await store.saveFailure(cell, made);
      return;
    }
    await store.save(cell, made.images, made.text, made.measures);
    notice(`${title}: patches ${made.measures.scores.patches.toFixed(3)}, ${made.measures.seconds.toFixed(1)} s`);
    tally.ran++;
  }

  try {
    for (const [i, cell] of cells.entries()) {
      await attempt(
        cell,
        `[${i + 1}/${cells.length}] ${cell.texture.name} under ${cell.variant.name}, seed ${cell.seed}`,
      );
      stopIfInterrupted();
    }
  } finally {
    interrupts.close();
  }
  return tally;
}

/** 0 with no failure, 2 if the call or a file is at fault in all of them, and 1 otherwise. */
export function exitCodeOf(failures: readonly Failure[]): number {
  if (failures.length === 0) return 0;
  return failures.every(({ input }) => input) ? 2 : 1;
}
