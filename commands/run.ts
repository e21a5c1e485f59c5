import { basename } from "node:path";
import { InputError } from "../errors.ts";
import { checkEncodable, formatOf } from "../image/codecs/mod.ts";
import { readBytes, readImage, writeImage } from "../image/files.ts";
import type { Image, Size } from "../image/image.ts";
import { unpackCheckpoint } from "../library/checkpoint.ts";
import { alike } from "../library/layers.ts";
import type { StoredModel } from "../library/model.ts";
import { openPipeline } from "../library/pipeline.ts";
import type { Result } from "../library/render.ts";
import { shippedPath } from "../library/shipped.ts";
import { runSeries, type SeriesOptions, withDefaults } from "../library/synthesize.ts";
import type { Command } from "./command.ts";
import * as shared from "./flags.ts";
import { inputPaths, mapsOf, readReferences } from "./inputs.ts";
import { checkOutputs, freeName, numbered, stemOf, withSuffix } from "./outputs.ts";
import { progressDisplay } from "./progress.ts";
import { Recorder, type RecordFlags, recordFlags } from "./records.ts";
import { Safekeeper } from "./safekeeping.ts";
import { columns, noticesFor, printJson, say } from "./terminal.ts";
import { size, wholeNumber } from "./values.ts";

const SAMPLE = "samples/cells.png", MOST_RESULTS = 10_000;

interface Flags
  extends shared.LoadingFlags, shared.ReferenceFlags, shared.BackendFlags, shared.OutputFlags, RecordFlags {
  readonly pipeline?: string;
  readonly model?: string;
  readonly output?: string;
  readonly seed?: number;
  readonly size?: Size;
  readonly count?: number;
  readonly morph?: number;
  readonly extend?: boolean;
  readonly tile?: boolean;
  readonly start?: string;
  readonly checkpoint?: string;
  readonly resume?: string;
  readonly profile?: boolean;
}

/** What a run is made from. */
interface Source {
  readonly from: Image[] | StoredModel;
  /** The references, or the model's file. */
  readonly paths: readonly string[];
  readonly pipeline: StoredModel["pipeline"];
  readonly options: Omit<SeriesOptions, "onResult">;
  /** The planes of the result, then of each map's. */
  readonly planes: readonly number[];
}

async function modelSource(path: string, references: readonly string[], flags: Flags): Promise<Source> {
  const given = (["pipeline", "referenceSize", "evenLighting", "mask", "weights", "morph", "extend", "tile"] as const)
    .find((key) => flags[key]);
  if (references.length || given) {
    const clash = given ? `--${given.replace(/[A-Z]/, "-$&").toLowerCase()}` : "a reference";
    throw new InputError(
      `${path}: a model holds its pipeline and its statistics, so ${clash} cannot go with it. Drop that, or --model.`,
    );
  }
  const { set, iterations, ...loading } = shared.pipelineOptions(flags);
  const model = await (await import("../library/model_file.ts")).readModel(path, loading) as StoredModel;
  return {
    from: model,
    paths: [path],
    pipeline: model.pipeline,
    options: { set, iterations },
    planes: model.layers.map(({ planes }) => planes),
  };
}

async function referenceSource(references: readonly string[], flags: Flags): Promise<Source> {
  const pipeline = await openPipeline(flags.pipeline, shared.pipelineOptions(flags)), onNotice = noticesFor(flags);
  if (!references.length && (pipeline.provenance || inputPaths([], flags).length || flags.mask)) {
    onNotice("Did you mean to name a reference?");
  }
  if (!references.length) onNotice(`No reference was given, so this uses the bundled sample ${basename(SAMPLE)}.`);
  const paths = references.length ? references : [shippedPath(SAMPLE)], { extend, tile, referenceSize } = flags;
  const side =
    withDefaults({ referenceSize, extend, tile, mask: flags.mask ? "alpha" : undefined }, pipeline).referenceSize;
  const { images, options } = await readReferences(paths, flags, side, onNotice);
  const own = alike(images)[0].planes.length,
    planes = flags.mask === "alpha" && images.length === 1 && own % 2 === 0 ? own - 1 : own;
  return {
    from: images,
    paths,
    pipeline,
    options: { ...options, pipeline },
    planes: [planes, ...options.maps!.map(({ image }) => image.planes.length)],
  };
}

/** Where the result goes, then each map's. With a model, a map's flag may give the output alone. */
function picturePaths(output: string, { planes, paths }: Source, flags: Flags): string[] {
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

function profileText({ profile }: Result, seconds: number): string {
  const table = (times: Readonly<Record<string, number>>): string =>
    columns(
      Object.entries(times).sort((a, b) => b[1] - a[1]).map((
        [name, time],
      ) => [name, `${time.toFixed(3)} s`, `${Math.round(100 * time / seconds)}%`]),
    );
  const rest = seconds - Object.values(profile.stages).reduce((sum, time) => sum + time, 0);
  return `Time by stage:\n${
    table({ ...profile.stages, "(start-up, analysis, losses and files)": rest })
  }\nTime by kernel:\n${table(profile.kernels)}`;
}

async function run(references: readonly string[], flags: Flags): Promise<void> {
  const { seed, size, count, morph, extend, tile, threads, backend, quiet = false } = flags,
    total = morph ?? count ?? 1;
  const resumed = flags.resume === undefined
    ? undefined
    : unpackCheckpoint(await readBytes(flags.resume), flags.resume);
  const source =
    await (flags.model === undefined
      ? referenceSource(references, flags)
      : modelSource(flags.model, references, flags));
  const start = flags.start === undefined ? undefined : await readImage(flags.start);

  const items = Array.from({ length: total }, (_, i) => i), checkpoint = flags.checkpoint ?? flags.resume;
  const pathsOf = (output: string): string[][] =>
    items.map((i) => picturePaths(output, source, flags).map((path) => numbered(path, i, total)));
  const output = flags.output ??
    freeName(`${stemOf(source.paths[0])}-weft.png`, (name) => [name, ...items.map((i) => numbered(name, i, total))]);
  const paths = pathsOf(output), { plan, resolved } = source.pipeline;
  const recorder = new Recorder(
    flags,
    output,
    flags.iterations ?? plan.schedule.reduce((sum, phase) => sum + phase.iterations, 0),
  );
  if (total > 1 && recorder.paths.length) {
    throw new InputError("Reports, snapshots, animations and histories are of one run. Drop --count or --morph.");
  }
  paths[0].forEach((path, i) =>
    checkEncodable(formatOf(path), { width: 1, height: 1, channels: source.planes[i] }, path)
  );
  const inputs = [
    ...inputPaths(source.paths, flags.model ? {} : flags),
    ...source.pipeline.files,
    ...flags.start ? [flags.start] : [],
  ];
  await checkOutputs([...paths.flat(), ...recorder.paths], [...inputs, ...flags.resume ? [flags.resume] : []]);
  if (checkpoint !== undefined) await checkOutputs([paths[0][0], ...recorder.paths, checkpoint], inputs);

  const display = await progressDisplay(quiet), keeper = new Safekeeper(checkpoint), notice = noticesFor(flags);
  const outcomes: Record<string, unknown>[] = [];
  let item = resumed?.item ?? 0, since = 0;
  try {
    await runSeries(
      source.from,
      {
        ...source.options,
        ...{ seed, size, count, morph, extend, tile, threads, backend, start },
        lossEvery: recorder.lossEvery ?? (quiet ? 0 : undefined),
        onNotice: (text) => (display.stop(), notice(text)),
        async onProgress(progress): Promise<void> {
          display.update(progress);
          await recorder.see(progress);
          await keeper.keep(progress, paths[item][0]);
        },
        async onResult(result, index): Promise<void> {
          display.stop();
          const [own, ...maps] = paths[index],
            { seed, backend, threads, iterations, loss, image: { width, height } } = result;
          for (const [i, picture] of [result.image, ...result.maps].entries()) {
            await writeImage(paths[index][i], picture, result.text);
          }
          const seconds = performance.now() / 1000 - since,
            reference = Array.isArray(source.from) ? source.from[0] : undefined;
          await recorder.finish(result, {
            texture: basename(source.paths[0]),
            pipeline: basename(plan.source),
            resolved,
            reference,
            seconds,
          });
          notice(`Wrote ${paths[index].join(", ")}: ${width}×${height}, seed ${seed}, ${seconds.toFixed(1)} s.`);
          if (flags.profile) {
            say(profileText(result, seconds));
          }
          outcomes.push({
            output: own,
            maps,
            seed,
            width,
            height,
            iterations,
            seconds,
            backend,
            threads,
            loss,
            profile: flags.profile && result.profile,
          });
          item = index + 1, since += seconds;
        },
      },
      { references: source.paths, mask: flags.mask },
      resumed,
    );
  } finally {
    display.stop();
    keeper.close();
  }
  if (flags.json) {
    printJson({ ...outcomes[0], seconds: performance.now() / 1000, results: total > 1 ? outcomes : undefined });
  }
}

/** The main command: synthesis. */
export const runCommand: Command<Flags> = {
  name: "weft",
  description: "Makes a new, seamless texture from a picture of one.",
  operands: "[references...]",
  flags: [
    shared.pipelineFlag,
    {
      syntax: "-o, --output <file>",
      description: "where to write: .png, .jpg, .webp, .tif, .pgm or .ppm (default: a name that is free)",
    },
    {
      syntax: "--seed <n>",
      description: "the same seed gives the same picture (default: a random one)",
      parse: wholeNumber(0),
    },
    {
      syntax: "--size <WxH>",
      description: "the canvas; it never rescales the grain (default: the reference's)",
      parse: size,
    },
    {
      syntax: "--count <n>",
      description: "make this many variations, as OUT-1, OUT-2 and so on",
      parse: wholeNumber(1, MOST_RESULTS),
    },
    {
      syntax: "--morph <n>",
      description: "make this many frames from the first reference to the last",
      parse: wholeNumber(2, MOST_RESULTS),
    },
    { syntax: "--extend", description: "keep the reference in the middle of --size, and synthesize around it" },
    { syntax: "--tile", description: "keep the reference, and redo only its borders so that it tiles" },
    { syntax: "--start <file>", description: "start from this picture, in place of noise" },
    { syntax: "--model <file>", description: "synthesize from saved statistics, in place of a reference" },
    ...shared.referenceFlags,
    ...shared.loadingFlags,
    { syntax: "--checkpoint <file>", description: "save the run there as it goes" },
    { syntax: "--resume <file>", description: "go on from a checkpoint of the same command, and keep saving to it" },
    ...recordFlags,
    { syntax: "--profile", description: "print the time by stage and by kernel" },
    ...shared.backendFlags,
    ...shared.outputFlags,
  ],
  examples: [
    "samples/pebbles.png -o beach.png --size 512x256 --seed 1",
    "samples/cells.png --pipeline one-layer --set filters.scales=4 --report cells.html",
  ],
  run,
};
