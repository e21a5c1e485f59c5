// Measures the speed and memory targets of docs/performance.md, as ratios within one run. Run nothing else meanwhile.
//   deno task targets [scale] [maps] [best] [--grey FILE] [--colour FILE] [--prototype "python prototype.py"]
import { parseArgs } from "node:util";
import { shippedPath } from "../io/shipped.ts";

const { values: { grey, colour, prototype }, positionals } = parseArgs({
  args: Deno.args.filter((word) => word !== "--"),
  allowPositionals: true,
  options: {
    grey: { type: "string", default: shippedPath("samples/cells.png") },
    colour: { type: "string", default: shippedPath("samples/pebbles.png") },
    prototype: { type: "string" },
  },
});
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

function report(what: string, over: number, under: number, unit: string, target: string): void {
  console.log(
    `| ${what} | ${over.toFixed(2)} / ${under.toFixed(2)} ${unit} | ${(over / under).toFixed(2)} | ${target} |`,
  );
}

const PARTS: Record<string, () => Promise<void>> = {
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
