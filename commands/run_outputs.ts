/** Names the files of the main command, and refuses before any work those that it could not write. */
import { totalIterations } from "../engine/pipeline/plan.ts";
import { InputError } from "../errors.ts";
import { checkEncodable, formatOf } from "../image/codecs/mod.ts";
import type { Size } from "../image/image.ts";
import { inputPaths, mapsOf } from "./inputs.ts";
import { checkOutputs, freeName, numbered, stemOf, withSuffix } from "./outputs.ts";
import { Recorder } from "./records.ts";
import type { RunFlags } from "./run_flags.ts";
import type { Source } from "./run_source.ts";

/** Where a command's results go. */
export interface Outputs {
  /** For each result, its own file and then each map's. */
  readonly paths: readonly (readonly string[])[];
  readonly recorder: Recorder;
  readonly checkpoint?: string;
  /** Refuses a size that one of the files' formats cannot hold. */
  checkSize(size: Size): void;
}

/** Where the result goes, then each map's. With a model, a map's flag may give the output alone. */
function picturePaths(output: string, { planes, paths }: Source, flags: RunFlags): string[] {
  const maps = mapsOf(flags);
  if (maps.length >= planes.length) {
    throw new InputError(`${paths[0]}: this model has ${planes.length - 1} maps, not ${maps.length}. Name fewer.`);
  }
  return planes.map((_, i) => {
    const map = maps[i - 1];
    if (!map) return i ? withSuffix(output, `-map${i}`) : output;
    return map.output ?? (flags.model ? map.input : withSuffix(output, `-${stemOf(map.input)}`));
  });
}

/** Plans the files. The results before `first` were written by the run that this one resumes. */
export async function planOutputs(source: Source, flags: RunFlags, first: number): Promise<Outputs> {
  const total = flags.morph ?? flags.count ?? 1, checkpoint = flags.checkpoint ?? flags.resume;
  const pathsOf = (output: string): string[][] => {
    const one = picturePaths(output, source, flags);
    return Array.from({ length: total }, (_, i) => one.map((path) => numbered(path, i, total)));
  };
  const output = flags.output ??
    freeName(`${stemOf(source.paths[0])}-weft.png`, (name) => pathsOf(name).slice(first).map(([own]) => own));
  const paths = pathsOf(output), { plan, files } = source.pipeline;
  const iterations = flags.iterations ?? totalIterations(plan.schedule);
  const recorder = new Recorder(flags, output, iterations);
  if (total > 1 && recorder.paths.length) {
    throw new InputError("Reports, snapshots, animations and histories are of one run. Drop --count or --morph.");
  }
  const checkSize = ({ width, height }: Size): void =>
    paths[0].forEach((path, i) => checkEncodable(formatOf(path), { width, height, channels: source.planes[i] }, path));
  checkSize({ width: 1, height: 1 });

  const inputs = [...inputPaths(source.paths, flags.model ? {} : flags), ...files, ...flags.start ? [flags.start] : []];
  const outputs = [...paths.flat(), ...recorder.paths];
  // The checkpoint that is resumed is an input to the pictures, and an output of its own.
  if (flags.resume) await checkOutputs(outputs, [flags.resume]);
  await checkOutputs(checkpoint === undefined ? outputs : [...outputs, checkpoint], inputs);
  return { paths, recorder, checkpoint, checkSize };
}
