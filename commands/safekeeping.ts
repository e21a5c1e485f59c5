/** Keeps a run from being lost: periodic checkpoints, and Ctrl-C. */
import { basename } from "node:path";
import { InputError, messageOf } from "../errors.ts";
import { writeWhole } from "../io/files.ts";
import { withSuffix } from "../io/names.ts";
import { writeImage } from "../io/pictures.ts";
import type { Progress } from "../library/render.ts";
import type { Interrupts } from "./interrupts.ts";
import { type Output, outputAt } from "./outputs.ts";
import { say, shellWord } from "./terminal.ts";

/** Checkpoints are at least this far apart, and at least this many times as far as one takes. */
const LEAST_GAP_MS = 1000;
const GAP_TO_COST = 20;

/** How long to wait after a checkpoint that could not be written. */
const RETRY_MS = 60_000;

/** The user has stopped the command. Its message says what was saved. */
export class Interrupted extends Error {}

/** Writes a file to the first of some places that takes it, and returns where, or undefined if none does. */
async function saveAnywhere(
  places: readonly Output[],
  write: (path: string) => Promise<void>,
): Promise<string | undefined> {
  for (const place of places) {
    try {
      return await place.write(write);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      say(thrown.message);
    }
  }
  return undefined;
}

/** A free name beside the output, and one in the working folder, which may be on another disk. */
function sparePlaces(path: string): Output[] {
  return [...new Set([path, basename(path)])].map((name) => outputAt(undefined, name));
}

/** Watches one job's runs. */
export class Safekeeper {
  #due = 0;

  constructor(protected readonly interrupts: Interrupts, private readonly checkpoint: string | undefined) {}

  /** After Ctrl-C, ends work that has nothing to save yet. `resumed` is the checkpoint that the job goes on from. */
  stopIfAsked(resumed?: string): void {
    if (!this.interrupts.seen()) return;
    const state = resumed === undefined ? "so there is nothing to save" : `so ${resumed} is as it was`;
    throw new Interrupted(`Interrupted before the first iteration, ${state}.`);
  }

  /** Saves what is due. After Ctrl-C, saves the run beside `output`, and throws what was saved. */
  async keep(progress: Progress, output: string): Promise<void> {
    if (!this.interrupts.seen()) await this.#saveIfDue(progress);
    // A signal may have come while that was written.
    if (!this.interrupts.seen()) return;
    throw new Interrupted(`Interrupted at iteration ${progress.iteration}. ${await this.saveAll(progress, output)}`);
  }

  /** Saves a checkpoint and the picture so far, each wherever it can, and says how to go on. */
  protected async saveAll(progress: Progress, output: string): Promise<string> {
    const bytes = progress.checkpoint();
    const named = this.checkpoint === undefined ? [] : [outputAt(this.checkpoint, this.checkpoint)];
    const places = [...named, ...sparePlaces(withSuffix(output, "", ".checkpoint"))];
    const checkpoint = await saveAnywhere(places, (path) => writeWhole(path, bytes));
    const image = progress.image();
    const picture = await saveAnywhere(
      sparePlaces(withSuffix(output, "-interrupted")),
      (path) => writeImage(path, image),
    );
    return [
      picture === undefined ? "The picture so far could not be saved." : `The picture so far is in ${picture}.`,
      checkpoint === undefined
        ? "No checkpoint could be saved."
        : `To go on, repeat the command with ${this.#flagsToResume(checkpoint)}`,
    ].join(" ");
  }

  #flagsToResume(saved: string): string {
    const resume = `--resume ${shellWord(saved)}`;
    // The checkpoint's own place has failed, and would have the command refused.
    return this.checkpoint === undefined || saved === this.checkpoint ? resume : `${resume} and no --checkpoint.`;
  }

  async #saveIfDue(progress: Progress): Promise<void> {
    const started = performance.now();
    const isDue = progress.iteration === 1 || (progress.iteration > 1 && started >= this.#due);
    if (!this.checkpoint || !isDue) return;
    try {
      await writeWhole(this.checkpoint, progress.checkpoint());
      const now = performance.now();
      this.#due = now + Math.max(LEAST_GAP_MS, GAP_TO_COST * (now - started));
    } catch (thrown) {
      // The run is worth more than its checkpoint.
      say(`${messageOf(thrown)} The run goes on.`);
      this.#due = performance.now() + RETRY_MS;
    }
  }
}
