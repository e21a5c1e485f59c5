/** The default pipelines against those of version 0.1.0. */
import { shippedPath } from "../../io/shipped.ts";
import { OUTPUT, report, timed } from "./timing.ts";
import type { References } from "./wavelets.ts";

const CASES = [
  { pipeline: "two-layer", kind: "grey", side: 256, turns: 3, least: 2 },
  { pipeline: "two-layer", kind: "colour", side: 256, turns: 3, least: 2 },
  { pipeline: "best", kind: "grey", side: 256, turns: 2, least: 2 },
  { pipeline: "best", kind: "colour", side: 256, turns: 2, least: 2 },
  { pipeline: "two-layer", kind: "colour", side: 1024, turns: 1, least: 3 },
] as const;

/** The seconds of a whole run of some command line, on two threads. */
async function secondsOf(cli: string, words: readonly string[]): Promise<number> {
  const fixed = ["-o", OUTPUT, "--seed", "1", "--threads", "2"];
  return (await timed([Deno.execPath(), "run", "-A", cli, ...words, ...fixed])).seconds;
}

/** `checkout` is a folder with commit 892eacc. The two versions take turns, since a machine's speed drifts. */
export async function releaseTargets(references: References, checkout: string): Promise<void> {
  for (const { pipeline, kind, side, turns, least } of CASES) {
    const words = [references[kind], "-p", pipeline, "--size", `${side}`];
    let released = 0;
    let current = 0;
    for (let turn = 0; turn < turns; turn++) {
      released += await secondsOf(`${checkout}/cli.ts`, words) / turns;
      current += await secondsOf(shippedPath("cli.ts"), words) / turns;
    }
    report(`0.1.0 / now, ${pipeline}, ${kind} at ${side}²`, released, current, "s", `${least} or more`);
  }
}
