/** Starting, watching and stopping runs. */
import { proxy } from "npm:comlink@4.4.2";
import { randomSeed, recipeOf, USUAL_REFERENCE_SIZE, variationOf } from "../model/settings.ts";
import { type Made, newId, type Purpose, type Recipe } from "../model/work.ts";
import { batch, signal } from "../preact.ts";
import type { Order, Step } from "../worker/run.ts";
import { pipelineOf } from "./catalogue.ts";
import { notice, tell } from "./notices.ts";
import { addResults, results, screen, settings, show, shownId, work } from "./session.ts";
import { SIDES } from "./sides.ts";
import { runner, STOPPED } from "./workers.ts";

/** How many variations one press makes. */
export const VARIATIONS = 6;

/** The time left is foretold only from this much of a run. */
const LEAST_TIMED_MS = 500;

/** The run in hand, of one result or of several. */
export interface Running extends Step {
  readonly purpose: Purpose;
  readonly recipe: Recipe;
  /** The results that are made, and that will be. */
  readonly made: number;
  readonly total: number;
  readonly secondsLeft?: number;
}

/** The run in hand. */
export const running = signal<Running | undefined>(undefined);

/** The ids of the results of pipelines A and B in the last comparison. */
export const comparedIds = signal<readonly string[]>([]);

/** The share of a whole run that is done. */
export function shareDone({ made, done, total }: Running): number {
  return Math.min(1, (made + done) / total);
}

/** Foretells the seconds that are left, from the pace since it was first asked. */
function forecaster(): (share: number) => number | undefined {
  let first: { time: number; share: number } | undefined;
  return (share) => {
    first ??= { time: performance.now(), share };
    const elapsed = performance.now() - first.time;
    if (elapsed < LEAST_TIMED_MS || share <= first.share) return undefined;
    return elapsed / 1000 * (1 - share) / (share - first.share);
  };
}

/** Runs some orders in turn. Only one run goes on at a time. */
async function carryOut(orders: readonly Order[], onMade: (made: Made) => void = () => {}): Promise<void> {
  if (running.value) return;
  const total = orders.reduce((sum, { count }) => sum + count, 0);
  const forecast = forecaster();
  let isOver = false;
  const watcher = {
    onStep(step: Step): void {
      if (isOver) return;
      const next = { ...running.value!, ...step };
      running.value = { ...next, secondsLeft: step.task === "Making" ? forecast(shareDone(next)) : undefined };
    },
    onMade(made: Made): void {
      if (isOver) return;
      batch(() => {
        addResults([made]);
        onMade(made);
        running.value = { ...running.value!, made: running.value!.made + 1, done: 0, preview: undefined };
      });
    },
  };
  notice.value = undefined;
  try {
    let made = 0;
    for (const order of orders) {
      running.value = { ...order, made, total, task: "Studying the reference", done: 0 };
      made += order.count;
      await runner.ask((calls) => calls.run(order, proxy(watcher)));
    }
  } catch (thrown) {
    if (thrown !== STOPPED) throw thrown;
    tell("Stopped.");
  } finally {
    isOver = true;
    running.value = undefined;
  }
}

async function chosenRecipe(): Promise<Recipe> {
  const [chosenWork, chosen] = [work.value!, settings.value];
  return recipeOf(chosenWork, chosen, await pipelineOf(chosen));
}

async function makeFinal(recipe: Recipe): Promise<void> {
  screen.value = "make";
  await carryOut([{ recipe, purpose: "final", count: 1 }], ({ id }) => shownId.value = id);
}

/** Makes one result, as the controls say. */
export async function make(): Promise<void> {
  await makeFinal(await chosenRecipe());
}

/** Makes a row of small variations. With a fixed seed, more of them go on from the last. */
export async function explore(): Promise<void> {
  const recipe = variationOf(await chosenRecipe());
  const taken = results.value
    .filter((made) => made.purpose === "variation" && made.recipe.work.reference.id === recipe.work.reference.id)
    .map((made) => made.recipe.options.seed);
  let { seed } = recipe.options;
  while (taken.includes(seed)) seed++;
  await carryOut([{
    recipe: { ...recipe, options: { ...recipe.options, seed } },
    purpose: "variation",
    count: VARIATIONS,
  }]);
}

/** Makes a variation again at full size, with its layout. One that has that size already is just kept. */
export async function finish(variation: Made): Promise<void> {
  const { finished, ...recipe } = variation.recipe;
  if (finished) {
    return await makeFinal({
      ...recipe,
      options: { ...recipe.options, ...finished },
      pick: variation.pictures[0].file,
    });
  }
  const kept: Made = { ...variation, id: newId(), purpose: "final", time: Date.now() };
  addResults([kept]);
  show(kept);
}

/** Runs pipelines A and B on one seed, and on one size of the reference, without which their scores would not compare. */
export async function compare(): Promise<void> {
  const { seed = randomSeed(), referenceSize = USUAL_REFERENCE_SIZE } = settings.value;
  const shared = { ...settings.value, job: "new" as const, seed, referenceSize };
  const orders: Order[] = [];
  for (const side of SIDES) {
    orders.push({ recipe: recipeOf(work.value!, shared, await side.pipeline()), purpose: "trial", count: 1 });
  }
  if (running.value) return;
  comparedIds.value = [];
  await carryOut(orders, ({ id }) => comparedIds.value = [...comparedIds.value, id]);
}

/** Stops the run in hand. The results that it has finished stay. */
export function stop(): void {
  if (!running.value) return;
  runner.end(STOPPED);
  runner.start();
}

/** Whether this browser offers a graphics card to compute on. */
export async function hasGpu(): Promise<boolean> {
  return Boolean(await navigator.gpu?.requestAdapter());
}
