/** Makes a recipe's results, and shows them forming. */
import { transfer } from "npm:comlink@4.4.2";
import { type Image, type Progress, type Result, score, synthesizeSeries } from "../../core.ts";
import { type Made, newId, type Picture, type Purpose, type Recipe } from "../model/work.ts";
import { paintedOptions, plainOptions, referenceImages } from "./inputs.ts";
import { asControl } from "./messages.ts";
import { fileOf, imageIn, pixelsOf, shownCopy, thumbnailOf } from "./pictures.ts";

/** A preview comes at most this often, and previews take at most this share of a run. */
const PREVIEW_MS = 120;
const PREVIEW_SHARE = 0.1;

/** The iterations between the points of a loss curve. Other runs measure no loss on the way. */
const TRIAL_LOSS_EVERY = 10;

/** Some results to make, on consecutive seeds. */
export interface Order {
  readonly recipe: Recipe;
  readonly purpose: Purpose;
  readonly count: number;
}

/** How far one result has come. */
export interface Step {
  readonly task: "Studying the reference" | "Making" | "Finishing";
  /** The share of its iterations' work that is done. */
  readonly done: number;
  readonly preview?: ImageBitmap;
}

/** Who is told of a run. */
export interface Watcher {
  onStep(step: Step): void;
  onMade(made: Made): void | Promise<void>;
}

/** Passes progress on, with a picture as often as that can be afforded. */
function previewer(watcher: Watcher): (progress: Progress) => Promise<void> {
  let due = 0;
  return async ({ done, image }) => {
    const started = performance.now();
    if (started < due) return;
    const preview = await createImageBitmap(pixelsOf(image()));
    watcher.onStep(transfer({ task: "Making", done, preview }, [preview]));
    due = performance.now() + Math.max(PREVIEW_MS, (performance.now() - started) / PREVIEW_SHARE);
  };
}

/** A result's files. Each keeps its map's ending, so that engines still import them. */
async function picturesOf(result: Result, name: string, { work }: Recipe): Promise<Picture[]> {
  const pictures: Picture[] = [];
  for (const [index, image] of [result.image, ...result.maps].entries()) {
    const { ending, holdsNormals } = work.reference.pictures[index];
    const file = await fileOf(image, name + ending, index ? undefined : result.text);
    const shown = file.type === "image/png" ? file : await shownCopy(image);
    pictures.push({ width: image.width, height: image.height, ending, holdsNormals, file, shown });
  }
  return pictures;
}

async function scoresOf(reference: Image, result: Image, { options }: Recipe): Promise<Made["scores"]> {
  const { referenceSize, evenLighting } = options;
  // A pipeline with no statistics adds no distance of its own to the scores, which hold for any.
  const [{ patches, spread, copy, seam }] = await score(reference, result, {
    pipeline: "photo",
    referenceSize,
    evenLighting,
  });
  return { patches, spread, copy, seam };
}

/** Runs an order to its end. To stop it, the page ends the worker. */
export async function run({ recipe, purpose, count }: Order, watcher: Watcher): Promise<void> {
  const { work, pipeline, pick } = recipe;
  const notes: string[] = [];
  const time = Date.now();
  let started = performance.now();
  watcher.onStep({ task: "Studying the reference", done: 0 });
  const painted = paintedOptions(recipe);
  const [reference, ...maps] = await referenceImages(work);

  async function onResult(result: Result): Promise<void> {
    const { image, seed, history, text } = result;
    const seconds = (performance.now() - started) / 1000;
    watcher.onStep({ task: "Finishing", done: 1 });
    const name = `${work.reference.name}-${seed}`;
    await watcher.onMade({
      id: newId(),
      name,
      pictures: await picturesOf(result, name, recipe),
      thumbnail: await thumbnailOf(image),
      purpose,
      recipe: { ...recipe, options: { ...recipe.options, seed } },
      time,
      seconds,
      history,
      text,
      scores: purpose === "trial" ? await scoresOf(reference, image, recipe) : undefined,
      notes: [...new Set(notes)],
    });
    started = performance.now();
  }

  await synthesizeSeries(reference, {
    ...plainOptions(recipe),
    ...painted,
    pipeline: pipeline.shipped ?? pipeline.resolved,
    maps: maps.map((image, index) => ({ image, normal: work.reference.pictures[index + 1].holdsNormals })),
    start: pick && await imageIn(pick),
    count,
    // Threads share memory, which a browser allows only to a page that its host has isolated.
    threads: crossOriginIsolated ? undefined : 1,
    lossEvery: purpose === "trial" ? TRIAL_LOSS_EVERY : 0,
    spell: asControl,
    onNotice: (note) => notes.push(note),
    onProgress: previewer(watcher),
    onResult,
  });
}
