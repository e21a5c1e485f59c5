/** Keeps a run from being lost: periodic checkpoints, and Ctrl-C. */
import { messageOf } from "../errors.ts";
import { writeWhole } from "../io/files.ts";
import { writeImage } from "../io/pictures.ts";
import type { Progress } from "../library/render.ts";
import { watchInterrupts } from "./interrupts.ts";
import { freeName, withSuffix } from "./outputs.ts";
import { say, shellWord } from "./terminal.ts";

/** Checkpoints are at least this far apart, and far enough to take under a twentieth of the time. */
const CHECKPOINT_SECONDS = 1;

/** Watches one command's runs. */
export class Safekeeper {
  #due = 0;
  #interrupts = watchInterrupts();

  /** From now until `close`, Ctrl-C waits for the end of the iteration. A second one stops at once. */
  constructor(private readonly checkpoint: string | undefined) {}

  /** Saves what is due. After Ctrl-C, saves the picture and a checkpoint beside `output`, and throws what was saved. */
  async keep(progress: Progress, output: string): Promise<void> {
    if (this.#interrupts.seen()) {
      const checkpoint = this.checkpoint ?? freeName(withSuffix(output, "", ".checkpoint"));
      const picture = freeName(withSuffix(output, "-interrupted"));
      await writeWhole(checkpoint, progress.checkpoint());
      await writeImage(picture, progress.image());
      throw new Error(
        `Interrupted at iteration ${progress.iteration}. The picture so far is in ${picture}. ` +
          `To go on, repeat the command with --resume ${shellWord(checkpoint)}`,
      );
    }
    const started = performance.now();
    if (!this.checkpoint || !progress.iteration || progress.iteration > 1 && started < this.#due) return;
    // The run is worth more than its checkpoint, so it goes on when one cannot be written.
    const failed = await writeWhole(this.checkpoint, progress.checkpoint()).catch((thrown) => messageOf(thrown));
    if (failed) say(`${failed} The run goes on.`);
    this.#due = performance.now() +
      (failed ? 60_000 : Math.max(1000 * CHECKPOINT_SECONDS, 20 * (performance.now() - started)));
  }

  /** Gives the signals back. */
  close(): void {
    this.#interrupts.close();
  }
}
