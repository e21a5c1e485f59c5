/** Runs one job of the main command, and writes its files. */
import { basename } from "node:path";
import { totalIterations } from "../engine/pipeline/plan.ts";
import { InputError } from "../errors.ts";
import { AtlasMaker } from "../io/atlas.ts";
import { readBytes } from "../io/files.ts";
import { provenanceOf } from "../io/pipelines.ts";
import { readImage } from "../io/pictures.ts";
import type { Checkpoint } from "../library/checkpoint.ts";
import { type JobOptions, keptUnknowns, makeJob } from "../library/job.ts";
import type { Preparation } from "../library/pauses.ts";
import type { Progress, Result } from "../library/render.ts";
import { runJob } from "../library/run_job.ts";
import { guidePaths, readGuides } from "./guide_flags.ts";
import { withProgress } from "./heartbeat.ts";
import { mapsOf, namesOf } from "./inputs.ts";
import { checkMapsAreSpared } from "./model_maps.ts";
import { checkOutputs } from "./outputs.ts";
import type { ProgressDisplay } from "./progress.ts";
import { profileText } from "./profile.ts";
import { Recorder } from "./records.ts";
import type { RunFlags } from "./run_flags.ts";
import { Outputs } from "./run_outputs.ts";
import { scalingAdvice, type Source } from "./run_source.ts";
import type { Safekeeper } from "./safekeeping.ts";
import { checkHoldsLevels } from "./stimulus_flags.ts";
import { asFlag, noticesFor, say } from "./terminal.ts";

/** What a job runs in. */
export interface Surroundings {
  readonly keeper: Safekeeper;
  readonly resumed?: Checkpoint;
  /** When the work on it began, in seconds since the process did. */
  readonly began: number;
}

/** What `--json` says of one result. */
function outcomeOf(result: Result, [output, ...maps]: readonly string[], seconds: number, flags: RunFlags): object {
  const { seed, backend, threads, iterations, loss, counts, image: { width, height } } = result;
  const { mean, rms, clipped } = result;
  const profile = flags.profile && result.profile;
  return {
    output,
    maps,
    seed,
    width,
    height,
    iterations,
    seconds,
    backend,
    threads,
    loss,
    counts,
    mean,
    rms,
    clipped,
    profile,
  };
}

/** Refuses, before any work, the files that could not be written, or must not be. */
async function checkFiles(source: Source, flags: RunFlags, outputs: Outputs, recorder: Recorder): Promise<void> {
  if (outputs.total > 1 && (recorder.paths.length || flags.snapshots)) {
    throw new InputError(
      "Reports, snapshots, animations and histories are of one run. Drop --count, --tile-set or --morph.",
    );
  }
  outputs.checkSize({ width: 1, height: 1 });
  checkHoldsLevels(outputs.pathsOf(0)[0], { ...source.pipeline.provenance, ...flags });
  const written = [...outputs.paths, ...recorder.paths];
  if (flags.model !== undefined) await checkMapsAreSpared(mapsOf(flags), written);
  // The checkpoint that is resumed is an input to the pictures, and an output of its own.
  if (flags.resume) await checkOutputs(written, [flags.resume]);
  const checkpoint = flags.checkpoint ?? flags.resume;
  const inputs = [...source.inputs, ...guidePaths(flags), ...flags.start ? [flags.start] : []];
  await checkOutputs(checkpoint === undefined ? written : [...written, checkpoint], inputs);
}

function profileWanted({ profile, report }: RunFlags): JobOptions["profile"] {
  if (profile) return "kernels";
  return report ? "stages" : undefined;
}

/** The library's options for the flags that the source has not dealt with. */
async function runOptions(flags: RunFlags, recorder: Recorder): Promise<JobOptions> {
  const { seed, size, count, morph, extend, tile, tileWidth, wrap, threads, backend } = flags;
  const start = flags.start === undefined ? undefined : await readImage(flags.start);
  const lossEvery = recorder.lossEvery ?? (flags.quiet ? 0 : undefined);
  const directing = { ...await readGuides(flags), start, keepLayout: flags.keepLayout, tileSet: flags.tileSet };
  return {
    seed,
    size,
    count,
    morph,
    extend,
    tile,
    tileWidth,
    wrap,
    threads,
    backend,
    ...directing,
    lossEvery,
    profile: profileWanted(flags),
  };
}

/** The reference size that a start was made at, if it is a PNG that Weft wrote. */
async function pickedAt({ start }: RunFlags): Promise<number | undefined> {
  if (start === undefined) return undefined;
  try {
    const referenceSize = provenanceOf(await readBytes(start), start)?.referenceSize;
    return referenceSize === "full" ? Infinity : referenceSize;
  } catch (thrown) {
    // A picture whose record cannot be read is as good a start as one that has none.
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}

async function makeResults(
  source: Source,
  flags: RunFlags,
  surroundings: Surroundings,
  display: ProgressDisplay,
): Promise<object[]> {
  const { keeper, resumed, began } = surroundings;
  const onNotice = (text: string): void => {
    display.stop();
    noticesFor(flags)(text);
  };
  const { plan, resolved } = source.pipeline;
  const first = resumed?.item ?? 0;
  const outputs = new Outputs(source, flags, first);
  const recorder = new Recorder(flags, outputs, flags.iterations ?? totalIterations(plan.schedule), onNotice);
  const options = { ...source.options, mean: flags.mean, rms: flags.rms, ...await runOptions(flags, recorder) };
  await checkFiles(source, flags, outputs, recorder);
  if (resumed) recorder.goOnFrom(resumed);
  const outcomes: object[] = [];
  const atlas = flags.tileSet ? new AtlasMaker() : undefined;
  let since = began;

  function onPrepare(preparation: Preparation): void {
    display.prepare(preparation);
    // Between the frames of a morph there is work to lose, so that waits for the next frame's first checkpoint.
    if (!outcomes.length) keeper.stopIfAsked(resumed?.name);
  }

  async function onProgress(progress: Progress): Promise<void> {
    display.update(progress);
    await recorder.see(progress);
    await keeper.keep(progress, outputs.pathsOf(first + outcomes.length)[0]);
  }

  async function onResult(result: Result, index: number): Promise<void> {
    const { image, seed } = result;
    const written = await outputs.write(result, index);
    atlas?.add(result, index);
    const seconds = performance.now() / 1000 - since;
    since += seconds;
    onNotice(`Wrote ${written.join(", ")}: ${image.width}×${image.height}, seed ${seed}, ${seconds.toFixed(1)} s.`);
    await recorder.finish(result, {
      texture: basename(source.paths[0]),
      pipeline: basename(plan.source),
      reference: Array.isArray(source.from) ? source.from[0] : undefined,
      resolved,
      seconds,
    });
    if (flags.profile) say(profileText(result, seconds));
    outcomes.push(outcomeOf(result, written, seconds, flags));
  }

  const names = namesOf(source.paths, flags);
  const circumstances = { ...names, scalingAdvice: scalingAdvice(flags), resumed, pickedAt: await pickedAt(flags) };
  const job = makeJob(source.from, { ...options, spell: asFlag, onNotice, onPrepare, onProgress }, circumstances);
  await runJob(job, {
    onResult,
    onSize: (size) => outputs.checkSize(size, keptUnknowns(job)),
    attachments: recorder.attachments,
  });
  if (!atlas) return outcomes;
  const [output, ...maps] = await outputs.writeAtlas(await atlas.atlases((index) => outputs.pathsOf(index)));
  onNotice(`Wrote ${[output, ...maps].join(", ")}: all ${flags.tileSet} tiles.`);
  return outcomes.map((outcome) => ({ ...outcome, atlas: { output, maps } }));
}

/** Makes a source's results, and returns what `--json` says of each. */
export function runOne(source: Source, flags: RunFlags, surroundings: Surroundings): Promise<object[]> {
  return withProgress(flags.quiet ?? false, (display) => makeResults(source, flags, surroundings, display));
}
