// Makes the stimuli of Freeman, Ziemba, Heeger, Simoncelli and Movshon (2013) from a folder of pictures: for each, noise
// with its spectrum, a texture with its statistics, and graded steps between them, all at one mean and contrast.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { type Image, InputError, readImage, type Result, synthesize, writeImage } from "weft";

const USAGE = "Usage: stimuli.ts FOLDER OUT [--steps 4] [--seeds 15] [--mean 0.5] [--rms 0.125] [--size 256] " +
  "[--pipeline portilla-simoncelli] [--iterations N] [--threads N]";

const NUMBERS = ["steps", "seeds", "mean", "rms", "size", "iterations", "threads"] as const;
const DEFAULTS = { steps: 4, seeds: 15, mean: 0.5, rms: 0.125, size: 256 };

type Settings = typeof DEFAULTS & {
  folder: string;
  out: string;
  pipeline: string;
  iterations?: number;
  threads?: number;
};

function readSettings(): Settings {
  const options = Object.fromEntries([...NUMBERS, "pipeline"].map((name) => [name, { type: "string" as const }]));
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const numbers = NUMBERS.filter((name) => name in values).map((name) => [name, Number(values[name])]);
  const [folder, out] = positionals;
  const settings = {
    ...DEFAULTS,
    pipeline: "portilla-simoncelli",
    ...values,
    ...Object.fromEntries(numbers),
    folder,
    out,
  };
  const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
  if (positionals.length !== 2 || !isCount(settings.steps) || !isCount(settings.seeds)) throw new InputError(USAGE);
  return settings;
}

/** The pictures of a folder by name. Other files are passed over, with a word. */
async function* picturesIn(folder: string): AsyncGenerator<[string, Image]> {
  for (const name of readdirSync(folder).filter((name) => !name.startsWith(".")).sort()) {
    const image = await readImage(join(folder, name)).catch((thrown) => console.error(`Left out ${thrown.message}`));
    if (image) yield [name, image];
  }
}

/** One seed's stimuli, from the noise at step 0 to the texture at step 1. */
async function* gradedSet(source: Image, seed: number, settings: Settings): AsyncGenerator<[number, Result]> {
  const { steps, mean, rms, size: side, pipeline, iterations, threads } = settings;
  const shared = { seed, grey: true, mean, rms, referenceSize: side, size: { width: side, height: side }, threads };
  const noise = await synthesize(source, { ...shared, pipeline: "random-phase" });
  yield [0, noise];
  for (let index = 1; index <= steps; index++) {
    const step = index / steps;
    yield [
      step,
      await synthesize([source, noise.image], { ...shared, pipeline, iterations, weights: [step, 1 - step] }),
    ];
  }
}

/** A name as a field of CSV that a spreadsheet will not run. */
function quoted(name: string): string {
  return `"${name.replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`;
}

async function makeStimuli(settings: Settings): Promise<void> {
  const { folder, out, seeds } = settings;
  const manifest = ["file,source,seed,step,mean,contrast,clipped"];
  for await (const [name, source] of picturesIn(folder)) {
    mkdirSync(out, { recursive: true });
    for (let seed = 1; seed <= seeds; seed++) {
      for await (const [step, { image, text, mean, rms, clipped }] of gradedSet(source, seed, settings)) {
        const file = `${name}-seed${seed}-step${step.toFixed(3)}.png`;
        await writeImage(join(out, file), image, text);
        const figures = [step, mean, rms, clipped].map((figure) => figure.toFixed(5));
        manifest.push([quoted(file), quoted(name), seed, ...figures].join(","));
        writeFileSync(join(out, "manifest.csv"), `${manifest.join("\r\n")}\r\n`);
        console.error(`Wrote ${join(out, file)}.`);
      }
    }
  }
  if (manifest.length === 1) throw new InputError(`${folder}: it holds no picture. Give a folder of textures.`);
}

try {
  await makeStimuli(readSettings());
} catch (thrown) {
  console.error((thrown as Error).message);
  process.exitCode = 2;
}
