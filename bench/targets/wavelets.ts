/** The targets of the pipelines that match wavelet statistics. */
import { shippedPath } from "../../io/shipped.ts";
import { FOLDER, OUTPUT, report, timed, weft } from "./timing.ts";

/** A grey reference and a colour one, of 256². */
export type References = Readonly<Record<"grey" | "colour", string>>;

/** Against another program, which takes a pipeline's name, a reference and an output. */
export async function prototypeTargets(references: References, prototype: string): Promise<void> {
  const cases = [
    { kind: "grey", theirs: "two-layer", ours: "two-layer", least: 5 },
    { kind: "grey", theirs: "one-layer", ours: "preview", least: 3 },
    { kind: "colour", theirs: "two-layer", ours: "two-layer", least: 10 },
  ] as const;
  for (const { kind, theirs, ours, least } of cases) {
    const baseline = await timed([...prototype.split(" "), theirs, references[kind], OUTPUT]);
    const run = await weft(references[kind], "-p", ours);
    report(`prototype's ${theirs} / ${ours}, ${kind}`, baseline.seconds, run.seconds, "s", `${least} or more`);
  }
}

/** What `best` costs. */
export async function bestTargets(references: References): Promise<void> {
  for (const [kind, file] of Object.entries(references)) {
    const best = await weft(file, "-p", "best");
    report(`best / two-layer, ${kind}`, best.seconds, (await weft(file)).seconds, "s", "under 4");
  }
}

/** What about a hundred windows cost. */
export async function poolingTargets({ grey }: References): Promise<void> {
  const pooled = await weft(grey, "-p", "foveated");
  const whole = await weft(grey, "-p", "foveated", "--set", "pooling=null");
  report("foveated / the same unpooled, grey", pooled.seconds, whole.seconds, "s", "under 8");
}

/** What five more channels cost. */
export async function mapTargets(): Promise<void> {
  const [pebbles, weave, cells] = ["pebbles", "weave", "cells"].map((name) => shippedPath(`samples/${name}.png`));
  const fifth = `${FOLDER}/fifth.png`;
  await weft(cells, "-p", "preview", "-o", fifth);
  const maps = [weave, cells, fifth].flatMap((map, i) => ["--map", `${map}:${FOLDER}/${i}.png`]);
  const eight = await weft(pebbles, ...maps);
  report("8 channels / colour", eight.seconds, (await weft(pebbles)).seconds, "s", "under 4");
}

/** How time and memory grow. Every iteration of a phase costs the same, so sixteen tell as much as all. */
export async function scaleTargets({ colour }: References): Promise<void> {
  const costOf = (side: number): number => side * side * Math.log2(side * side);
  const mostGigabytes = new Map([[1024, 1.5], [2048, 2 ** 32 / 1e9]]);
  let smallest = 0;
  for (const side of [256, 512, 1024, 2048]) {
    const { iterating, bytes } = await weft(colour, "--size", `${side}`, "--iterations", "16", "--profile");
    smallest ||= iterating;
    report(
      `colour at ${side}² / n log n from 256²`,
      iterating,
      smallest * costOf(side) / costOf(256),
      "s",
      "1 or less",
    );
    const limit = mostGigabytes.get(side);
    if (limit) report(`peak memory at ${side}² / its limit`, bytes / 1e9, limit, "GB", "under 1");
  }
}
