/** What one run writes besides its result: snapshots, an animation, its loss history and a report. */
import { InputError } from "../errors.ts";
import { writeWhole } from "../io/files.ts";
import { decodeImage, encodeImage } from "../image/codecs/mod.ts";
import type { Image } from "../image/image.ts";
import { shownRange, viewable } from "../image/real.ts";
import { fitShortSide, resize } from "../image/resize.ts";
import type { Checkpoint } from "../library/checkpoint.ts";
import type { Progress, Result } from "../library/render.ts";
import type { RunRecord } from "../report/record.ts";
import type { Flag } from "./command.ts";
import { listOf, wholeNumber } from "./values.ts";

/** An animation has about this many frames, each with a short side of at most this, and shown for this long. */
const FRAMES = 48;
const FRAME_SIDE = 512;
const FRAME_MS = 100;

/** The iterations between the points of a report's loss curves. */
const REPORT_LOSS_EVERY = 5;

/** What `recordFlags` give. */
export interface RecordFlags {
  readonly report?: string;
  readonly snapshots?: readonly number[];
  readonly animation?: string;
  readonly history?: string;
}

/** The flags that ask for records. */
export const recordFlags: readonly Flag[] = [
  { syntax: "--report <file.html>", description: "write a page with the pictures, scores, losses and times" },
  {
    syntax: "--snapshots <i,j>",
    description: "also write the picture after these iterations, as OUT-at-i",
    parse: listOf(wholeNumber(0)),
  },
  { syntax: "--animation <file.gif>", description: "write the run as an animation" },
  {
    syntax: "--history <file.csv>",
    description: "write the losses through the run, as CSV or, for a .json name, JSON",
  },
];

/** The pictures that are kept for the end are named by their use and their iteration. */
type Use = "frame" | "snapshot";

/** Collects one run's records, and writes them. */
export class Recorder {
  /** The pictures for the animation and the report, as PNGs. Checkpoints carry them, so a resumed run has them all. */
  readonly attachments = new Map<string, Uint8Array>();
  /** The snapshots that are still to come. */
  #awaited: Set<number>;

  /** `iterations` is the schedule's total. */
  constructor(
    private readonly flags: RecordFlags,
    private readonly outputs: { writeSnapshot(image: Image, iteration: number): Promise<void> },
    iterations: number,
    private readonly onNotice: (notice: string) => void,
  ) {
    const late = flags.snapshots?.find((iteration) => iteration > iterations);
    if (late) {
      throw new InputError(
        `--snapshots asks for iteration ${late}, but the run has ${iterations}. Ask for fewer, or raise --iterations.`,
      );
    }
    if (flags.animation && !/\.gif$/i.test(flags.animation)) {
      throw new InputError(`${flags.animation}: an animation is a GIF. End its name with .gif.`);
    }
    this.#awaited = new Set(flags.snapshots);
  }

  /** The files that it will write, besides the snapshots. */
  get paths(): string[] {
    const { report, animation, history } = this.flags;
    return [report, animation, history].filter((path) => path !== undefined);
  }

  /** How often the losses should be measured, if they are to be written. */
  get lossEvery(): number | undefined {
    if (this.flags.history) return 1;
    return this.flags.report ? REPORT_LOSS_EVERY : undefined;
  }

  /** Takes over what the run before a checkpoint collected, and tells of what it did not. */
  goOnFrom({ name, iteration, attachments }: Checkpoint): void {
    for (const [key, bytes] of attachments) this.attachments.set(key, bytes);
    if (this.flags.animation && !attachments.has("frame 0")) {
      this.onNotice(`${name} holds no frames, so the animation starts after iteration ${iteration}.`);
    }
    const past = [...this.#awaited].filter((at) => at <= iteration || attachments.has(`snapshot ${at}`));
    for (const at of past) this.#awaited.delete(at);
    const missed = past.filter((at) => !attachments.has(`snapshot ${at}`));
    if (missed.length) {
      this.onNotice(`${name} is past iteration ${missed.join(", ")}, so this run has no snapshot there.`);
    }
  }

  /** Takes what is due at an iteration. */
  async see({ iteration, iterations, image }: Progress): Promise<void> {
    if (this.#awaited.has(iteration)) await this.#takeSnapshot(iteration, image());
    const every = Math.ceil(iterations / FRAMES) || 1;
    if (this.flags.animation && iteration % every === 0) await this.#keep("frame", iteration, asFrame(image()));
  }

  /** Writes the rest. */
  async finish(result: Result, run: Omit<RunRecord, "seed">): Promise<void> {
    const { history, animation, report } = this.flags;
    if (this.#awaited.size) {
      const late = [...this.#awaited];
      this.onNotice(
        `The run settled after ${result.iterations} iterations, so the snapshot at ${late.join(", ")} is its result.`,
      );
      for (const iteration of late) await this.#takeSnapshot(iteration, result.image);
    }
    if (history) await writeWhole(history, await historyText(history, result));
    if (animation) {
      const frames = [...(await this.#kept("frame")).map(({ image }) => image), asFrame(result.image)];
      await writeWhole(animation, await (await import("../report/animation.ts")).animation(frames, FRAME_MS));
    }
    if (report) await writeWhole(report, await reportOf(result, { ...run, snapshots: await this.#kept("snapshot") }));
  }

  async #takeSnapshot(iteration: number, image: Image): Promise<void> {
    this.#awaited.delete(iteration);
    await this.outputs.writeSnapshot(image, iteration);
    if (this.flags.report) await this.#keep("snapshot", iteration, image);
    // With no report to show it in, an empty attachment says that it has been written.
    else this.attachments.set(`snapshot ${iteration}`, new Uint8Array());
  }

  async #keep(use: Use, iteration: number, image: Image): Promise<void> {
    this.attachments.set(`${use} ${iteration}`, await encodeImage(viewable(image), "png"));
  }

  async #kept(wanted: Use): Promise<{ iteration: number; image: Image }[]> {
    const pictures = [];
    for (const [key, bytes] of this.attachments) {
      const [use, iteration] = key.split(" ");
      if (use === wanted && bytes.length) {
        pictures.push({ iteration: Number(iteration), image: await decodeImage(bytes) });
      }
    }
    return pictures;
  }
}

function asFrame(image: Image): Image {
  return resize(viewable(image), fitShortSide(image, FRAME_SIDE));
}

async function historyText(path: string, { history }: Result): Promise<string> {
  if (/\.json$/i.test(path)) return `${JSON.stringify(history)}\n`;
  return (await import("../report/tables.ts")).historyCsv([...history]);
}

async function reportOf(result: Result, run: Omit<RunRecord, "seed">): Promise<string> {
  const { reportPage } = await import("../report/page.ts");
  const { scorePicture } = await import("../library/scores/picture.ts");
  const { seed, loss, history, counts, profile } = result;
  // Real data is shown and scored on one scale, the reference's.
  const range = shownRange(run.reference ?? result.image) ?? { low: 0, high: 1 };
  const image = viewable(result.image, range);
  const reference = run.reference && viewable(run.reference, range);
  const scores = reference && scorePicture(reference, image);
  const record = {
    ...run,
    reference,
    image,
    seed,
    loss,
    history: [...history],
    counts,
    stageSeconds: profile.stages,
    scores,
  };
  return await reportPage(`${run.texture} under ${run.pipeline}`, [record]);
}
