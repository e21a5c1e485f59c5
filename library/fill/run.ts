/** Works the windows of a fill in turn, each from statistics of its own, as one run. */
import { totalIterations } from "../../engine/pipeline/plan.ts";
import type { Reference } from "../../engine/run/channels.ts";
import type { LossRecord } from "../../engine/run/synthesis.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { StoredModel } from "../model.ts";
import type { Prepared } from "../references.ts";
import { paint, type Progress, render, type RenderOptions, type Result } from "../render.ts";
import { Light } from "./light.ts";
import { Painting } from "./painting.ts";
import { attachmentsOf, type Finished, finishedBefore } from "./saved.ts";
import type { Fill } from "./windows.ts";

/** Measures what a window studies. `isFirst` says that no work has been done yet, so that none can be lost. */
export type Measurer = (studied: Reference, isFirst: boolean) => Promise<StoredModel>;

/** Makes the results of one fill. */
export class Filler {
  readonly #light: Light;

  constructor(private readonly kernels: Kernels, private readonly prepared: Prepared, private readonly fill: Fill) {
    this.#light = new Light(prepared, fill.frame);
  }

  /** Whether one analysis serves for every result. */
  get hasOneWindow(): boolean {
    return this.fill.windows.length === 1;
  }

  /** One result. Its iterations and its history run on through the windows, and its loss is the last one's. */
  async render(measure: Measurer, options: RenderOptions): Promise<Result> {
    const { kernels, prepared, fill } = this;
    const finished = finishedBefore(options.checkpoint, fill.windows, prepared.original.planes.length);
    const painting = new Painting(prepared, fill, this.#light, finished.painted);
    const first = finished.painted.length;
    const timings = { stages: {}, kernels: {} };
    for (let index = first;; index++) {
      const easel = painting.next();
      const model = await measure(easel.studied, index === first);
      const { sources } = model.analysis;
      const ground = easel.groundFor(sources);
      const own = {
        ...options,
        ...this.#eventsOf(finished, totalIterations(model.pipeline.plan.schedule), options),
        fill: { ground, index },
        checkpoint: index === first ? options.checkpoint : undefined,
      };
      if (index === fill.windows.length - 1) {
        const result = await render(kernels, model, own, timings);
        const history = runOn(finished.history, result.history);
        return { ...result, history, iterations: history.at(-1)?.iteration ?? 0 };
      }
      const { channels, history } = await paint(kernels, model, ground, own, timings);
      finished.painted.push(easel.paintedFrom(channels, sources));
      finished.history = runOn(finished.history, history);
    }
  }

  /** A window's progress as that of the whole, with the finished windows in each checkpoint. */
  #eventsOf(
    finished: Finished,
    each: number,
    options: RenderOptions,
  ): Pick<RenderOptions, "onProgress" | "attachments"> {
    const count = this.fill.windows.length;
    const attachments = new Map<string, Uint8Array>();
    const onProgress = (progress: Progress): void | Promise<void> =>
      options.onProgress?.({
        ...progress,
        iteration: (finished.history.at(-1)?.iteration ?? 0) + progress.iteration,
        iterations: count * each,
        done: (finished.painted.length + progress.done) / count,
        checkpoint(): Uint8Array {
          for (const [name, bytes] of [...options.attachments ?? [], ...attachmentsOf(finished, count)]) {
            attachments.set(name, bytes);
          }
          return progress.checkpoint();
        },
      });
    return { onProgress, attachments };
  }
}

/** One history after another, with the iterations counted on. */
function runOn(earlier: readonly LossRecord[], later: readonly LossRecord[]): LossRecord[] {
  const before = earlier.at(-1)?.iteration ?? 0;
  return [...earlier, ...later.map((record) => ({ ...record, iteration: before + record.iteration }))];
}
