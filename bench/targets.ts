// Measures the speed and memory targets of docs/performance.md, as ratios within one run. Run nothing else meanwhile.
//   deno task targets [fma] [threads] [scale] [maps] [best] [--grey FILE] [--colour FILE] [--prototype "python prototype.py"]
import { parseArgs } from "node:util";
import { openKernels } from "../kernels/mod.ts";
import { instantiate } from "../kernels/wasm/module.ts";
import { shippedPath } from "../library/shipped.ts";
import { rectifiedGroup } from "./kernel_cases.ts";
import { KERNEL_MODULE } from "./kernel_module.js";

const { values: { grey, colour, prototype }, positionals } = parseArgs({
  args: Deno.args.filter((word) => word !== "--"),
  allowPositionals: true,
  options: {
    grey: { type: "string", default: shippedPath("samples/cells.png") },
    colour: { type: "string", default: shippedPath("samples/pebbles.png") },
    prototype: { type: "string" },
  },
});
const TURNS = 8;
const folder = await Deno.makeTempDir(), output = `${folder}/out.png`;

/** The wall time of a whole process, and what it printed. */
async function timed([command, ...args]: readonly string[]): Promise<{ seconds: number; lines: string[] }> {
  const started = performance.now(), { success, stdout, stderr } = await new Deno.Command(command, { args }).output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return { seconds: (performance.now() - started) / 1000, lines: new TextDecoder().decode(stdout).split("\n") };
}

/** One run of the command line on two threads, unless the words say otherwise. `iterating` needs --profile. */
async function weft(...words: string[]): Promise<{ seconds: number; iterating: number; bytes: number }> {
  const call = [
    Deno.execPath(),
    "run",
    "-A",
    shippedPath("bench/peak.ts"),
    "-o",
    output,
    "--seed",
    "1",
    "--threads",
    "2",
  ];
  const { seconds, lines } = await timed([...call, "--json", ...words]);
  const stages: number[] = Object.values(JSON.parse(lines[0]).profile?.stages ?? {});
  return { seconds, iterating: stages.reduce((sum, time) => sum + time, 0), bytes: Number(lines[1]) };
}

/** The mean times of some trials, which take turns because the machine's speed drifts. A trial's runs go at once. */
async function meanSeconds(trials: readonly string[][][]): Promise<number[]> {
  const means = trials.map(() => 0);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [i, runs] of trials.entries()) {
      const results = await Promise.all(runs.map((words) => weft(...words)));
      for (const { seconds } of results) means[i] += seconds / runs.length / TURNS;
    }
  }
  return means;
}

function report(what: string, over: number, under: number, unit: string, target: string): void {
  console.log(
    `| ${what} | ${over.toFixed(2)} / ${under.toFixed(2)} ${unit} | ${(over / under).toFixed(2)} | ${target} |`,
  );
}

/** The best rates, in GFLOP/s, of some calls that take turns, so that a change in the machine's speed meets them all. */
function bestRates(calls: readonly [flops: number, call: () => unknown][]): number[] {
  const rates = calls.map(() => 0);
  for (let round = 0; round < 200; round++) {
    calls.forEach(([flops, call], i) => {
      const started = performance.now();
      call();
      rates[i] = Math.max(rates[i], flops / (performance.now() - started) / 1e6);
    });
  }
  return rates;
}

const PARTS: Record<string, () => Promise<void>> = {
  async fma(): Promise<void> {
    const memory = new WebAssembly.Memory({ initial: 16, maximum: 65536, shared: true }),
      kernels = await openKernels("wasm", 1);
    const bare = instantiate(KERNEL_MODULE, memory).bareMadds;
    for (
      const [what, counts, side] of [["120 maps of 64²", [60], 64], [
        "grey layer 1 at 256²",
        [24, 12, 12, 12],
        256,
      ]] as const
    ) {
      const groups = [rectifiedGroup(kernels, counts, side)], moves = [kernels.matrix(120, () => 0)];
      // A pair of rows is multiplied on the coarser of its grids: once for a Gram matrix, and both ways for a mix.
      const lengths = groups[0].planes.flatMap(({ values }) => [values.length, values.length]);
      const pairs = lengths.reduce((sum, length, i) => sum + (i + 1) * length, 0);
      const diagonal = lengths.reduce((sum, length) => sum + length);
      const [limit, gram, mix] = bestRates([
        [96e6, () => bare(1e6, 1e-3)],
        [2 * pairs, () => kernels.scope(() => kernels.gram(groups)[0].values)],
        [4 * pairs - 2 * diagonal, () => {
          kernels.mix(groups, moves, 1, true);
          kernels.finish();
        }],
      ]);
      report(`Gram / bare FMA loop, ${what}`, gram, limit, "GFLOP/s", "0.85 or more");
      report(`mix / bare FMA loop, ${what}`, mix, limit, "GFLOP/s", "0.85 or more");
    }
    kernels.close();
  },

  async threads(): Promise<void> {
    for (const [what, file] of [["grey", grey], ["colour", colour]]) {
      const alone = [file, "--threads", "1"],
        trials = [[alone], [[file]], [alone, [...alone, "-o", `${folder}/2.png`]]];
      if (what === "grey") trials.push([[file, "--iterations", "0"]]);
      const [one, two, both, idle] = await meanSeconds(trials);
      report(`1 thread / 2 threads, ${what}`, one, two, "s", "1.7 or more");
      report(`two 1-thread runs in turn / at once, ${what}`, 2 * one, both, "s", "the machine's ceiling for that");
      if (idle) report("a run of no iterations / a whole run, grey", idle, two, "s", "under 0.15");
    }
  },

  async prototype(): Promise<void> {
    if (!prototype) return;
    for (
      const [file, theirs, ours, least] of [[grey, "two-layer", "two-layer", 5], [grey, "one-layer", "preview", 3], [
        colour,
        "two-layer",
        "two-layer",
        10,
      ]] as const
    ) {
      const baseline = await timed([...prototype.split(" "), theirs, file, output]), run = await weft(file, "-p", ours);
      report(
        `prototype's ${theirs} / ${ours}, ${file === grey ? "grey" : "colour"}`,
        baseline.seconds,
        run.seconds,
        "s",
        `${least} or more`,
      );
    }
  },

  async best(): Promise<void> {
    for (const [what, file] of [["grey", grey], ["colour", colour]]) {
      report(
        `best / two-layer, ${what}`,
        (await weft(file, "-p", "best")).seconds,
        (await weft(file)).seconds,
        "s",
        "under 4",
      );
    }
  },

  async maps(): Promise<void> {
    const maps = ["weave", "cells"].map((name, i) => `${shippedPath(`samples/${name}.png`)}:${folder}/${i}.png`);
    await weft(shippedPath("samples/cells.png"), "-p", "preview", "-o", `${folder}/fifth.png`);
    const eight = await weft(
      shippedPath("samples/pebbles.png"),
      ...[...maps, `${folder}/fifth.png:${folder}/2.png`].flatMap((map) => ["--map", map]),
    );
    report(
      "8 channels / colour",
      eight.seconds,
      (await weft(shippedPath("samples/pebbles.png"))).seconds,
      "s",
      "under 4",
    );
  },

  // A sixteenth of the schedule keeps this to minutes. Every iteration of a phase costs the same.
  async scale(): Promise<void> {
    const costOf = (side: number): number => side * side * Math.log2(side * side);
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
      if (side >= 1024) {
        report(
          `peak memory at ${side}² / its limit`,
          bytes / 1e9,
          side === 1024 ? 1.5 : 2 ** 32 / 1e9,
          "GB",
          "under 1",
        );
      }
    }
  },
};

console.log("| ratio | measured | value | target |\n| --- | --- | --- | --- |");
try {
  for (const [name, measure] of Object.entries(PARTS)) {
    if (!positionals.length || positionals.includes(name)) await measure();
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
