/** What one run writes besides its result: snapshots, an animation, its loss history and a report. */
import { InputError } from "../errors.ts";
import { writeWhole } from "../io/files.ts";
import { writeImage } from "../io/pictures.ts";
import type { Image } from "../image/image.ts";
import { fitShortSide, resize } from "../image/resize.ts";
import type { Progress, Result } from "../library/render.ts";
import type { RunRecord } from "../report/record.ts";
import type { Flag } from "./command.ts";
import { withSuffix } from "./outputs.ts";
import { listOf, wholeNumber } from "./values.ts";

/** An animation has about this many frames, with a short side of at most this. */
const FRAMES = 48, FRAME_SIDE = 512;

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

/** Collects one run's records, and writes them. */
export class Recorder {
  #snapshots: { iteration: number; image: Image }[] = [];
  #frames: Image[] = [];

  /** `iterations` is the schedule's total. */
  constructor(private readonly flags: RecordFlags, private readonly output: string, iterations: number) {
    const late = flags.snapshots?.find((iteration) => iteration > iterations);
    if (late) {
      throw new InputError(
        `--snapshots asks for iteration ${late}, but the run has ${iterations}. Ask for fewer, or raise --iterations.`,
      );
    }
    if (flags.animation && !/\.gif$/i.test(flags.animation)) {
      throw new InputError(`${flags.animation}: an animation is a GIF. End its name with .gif.`);
    }
  }

  /** The files that it will write. */
  get paths(): string[] {
    const { report, snapshots = [], animation, history } = this.flags;
    return [...[...new Set(snapshots)].map((iteration) => this.#snapshotPath(iteration)), report, animation, history]
      .filter((path) => path !== undefined);
  }

  /** How often the losses should be measured, if they are to be written. */
  get lossEvery(): number | undefined {
    return this.flags.history ? 1 : this.flags.report ? 5 : undefined;
  }

  /** Takes what is due at an iteration. */
  async see({ iteration, iterations, image }: Progress): Promise<void> {
    if (this.flags.snapshots?.includes(iteration)) {
      const snapshot = { iteration, image: image() };
      await writeImage(this.#snapshotPath(iteration), snapshot.image);
      if (this.flags.report) this.#snapshots.push(snapshot);
    }
    if (this.flags.animation && iteration % Math.ceil(iterations / FRAMES || 1) === 0) this.#addFrame(image());
  }

  /** Writes the rest. */
  async finish({ image, seed, loss, history, counts, profile }: Result, run: Omit<RunRecord, "seed">): Promise<void> {
    const { flags } = this;
    if (flags.history) {
      const { historyCsv } = await import("../report/tables.ts");
      await writeWhole(
        flags.history,
        /\.json$/i.test(flags.history) ? `${JSON.stringify(history)}\n` : historyCsv([...history]),
      );
    }
    if (flags.animation) {
      this.#addFrame(image);
      await writeWhole(flags.animation, await (await import("../report/animation.ts")).animation(this.#frames, 100));
    }
    if (flags.report) {
      const [{ reportPage }, { score }] = await Promise.all([
        import("../report/page.ts"),
        import("../report/scores.ts"),
      ]);
      const scores = run.reference && score(run.reference, image), snapshots = this.#snapshots;
      const record = {
        ...run,
        image,
        seed,
        loss,
        history: [...history],
        counts,
        stageSeconds: profile.stages,
        scores,
        snapshots,
      };
      await writeWhole(flags.report, await reportPage(`${run.texture} under ${run.pipeline}`, [record]));
    }
  }

  #addFrame(image: Image): void {
    this.#frames.push(resize(image, fitShortSide(image, FRAME_SIDE)));
  }

  #snapshotPath(iteration: number): string {
    return withSuffix(this.output, `-at-${iteration}`);
  }
}
