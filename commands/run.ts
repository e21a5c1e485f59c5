import { basename } from "node:path";
import { readBytes } from "../io/files.ts";
import { readImage, writeImage } from "../io/pictures.ts";
import { unpackCheckpoint } from "../library/checkpoint.ts";
import type { Progress, Result } from "../library/render.ts";
import { makeJob } from "../library/job.ts";
import { runJob } from "../library/run_job.ts";
import type { Command } from "./command.ts";
import { progressDisplay } from "./progress.ts";
import { type RunFlags, runFlags } from "./run_flags.ts";
import { planOutputs } from "./run_outputs.ts";
import { readSource } from "./run_source.ts";
import { Safekeeper } from "./safekeeping.ts";
import { asFlag, columns, noticesFor, printJson, say } from "./terminal.ts";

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

/** What `--json` says of one result. */
function outcomeOf(result: Result, [output, ...maps]: readonly string[], seconds: number, flags: RunFlags): object {
  const { seed, backend, threads, iterations, loss, image: { width, height } } = result;
  const profile = flags.profile && result.profile;
  return { output, maps, seed, width, height, iterations, seconds, backend, threads, loss, profile };
}

async function run(references: readonly string[], flags: RunFlags): Promise<void> {
  const { seed, size, count, morph, extend, tile, threads, backend, resume, profile, quiet = false } = flags;
  const resumed = resume === undefined ? undefined : unpackCheckpoint(await readBytes(resume), resume);
  const source = await readSource(references, flags, resumed);
  const start = flags.start === undefined ? undefined : await readImage(flags.start);
  let item = resumed?.item ?? 0, since = 0;
  const { paths, recorder, checkpoint, checkSize } = await planOutputs(source, flags, item);
  const display = await progressDisplay(quiet), keeper = new Safekeeper(checkpoint), outcomes: object[] = [];

  function onNotice(text: string): void {
    display.stop();
    noticesFor(flags)(text);
  }

  async function onProgress(progress: Progress): Promise<void> {
    display.update(progress);
    await recorder.see(progress);
    await keeper.keep(progress, paths[item][0]);
  }

  async function onResult(result: Result): Promise<void> {
    const { image, maps, text } = result, { plan, resolved } = source.pipeline, written = paths[item++];
    for (const [i, picture] of [image, ...maps].entries()) await writeImage(written[i], picture, text);
    const seconds = performance.now() / 1000 - since;
    since += seconds;
    onNotice(
      `Wrote ${written.join(", ")}: ${image.width}×${image.height}, seed ${result.seed}, ${seconds.toFixed(1)} s.`,
    );
    await recorder.finish(result, {
      texture: basename(source.paths[0]),
      pipeline: basename(plan.source),
      reference: Array.isArray(source.from) ? source.from[0] : undefined,
      resolved,
      seconds,
    });
    if (profile) say(profileText(result, seconds));
    outcomes.push(outcomeOf(result, written, seconds, flags));
  }

  const lossEvery = recorder.lossEvery ?? (quiet ? 0 : undefined);
  const timed = profile ? "kernels" : flags.report ? "stages" : undefined;
  const options = { ...source.options, seed, size, count, morph, extend, tile, threads, backend, start, lossEvery };
  const setting = { references: source.paths, mask: flags.mask, resumed };
  try {
    const job = makeJob(source.from, { ...options, profile: timed, onNotice, spell: asFlag, onProgress }, setting);
    await runJob(job, { onResult, onSize: checkSize });
  } finally {
    display.stop();
    keeper.close();
  }
  const results = paths.length > 1 ? outcomes : undefined;
  if (flags.json) printJson({ ...outcomes[0], seconds: performance.now() / 1000, results });
}

/** The main command: synthesis. */
export const runCommand: Command<RunFlags> = {
  name: "weft",
  description: "Makes a new, seamless texture from a picture of one.",
  operands: "[references...]",
  flags: runFlags,
  examples: [
    "samples/pebbles.png -o beach.png --size 512x256 --seed 1",
    "samples/cells.png --pipeline one-layer --set filters.scales=4 --report cells.html",
  ],
  run,
};
