/** How long each pipeline takes at each size. */
import { weft } from "./timing.ts";

const SIDES = [256, 1024, 2048];
const PIPELINES = ["preview", "two-layer", "best", "photo", "hybrid"];

/** A whole run's time and peak memory, unless Weft refuses it for want of memory. */
async function costOf(reference: string, pipeline: string, side: number): Promise<string> {
  try {
    const { seconds, bytes } = await weft(reference, "-p", pipeline, "--size", `${side}`);
    return `${seconds.toFixed(1)} s, ${(bytes / 1e9).toFixed(1)} GB`;
  } catch (thrown) {
    if (!/memory/.test(`${thrown}`)) throw thrown;
    return "does not fit";
  }
}

/** Prints a table of its own. */
export async function sizeTable(reference: string): Promise<void> {
  console.log(`\n| pipeline | ${SIDES.map((side) => `${side}²`).join(" | ")} |\n|${" --- |".repeat(SIDES.length + 1)}`);
  for (const pipeline of PIPELINES) {
    const costs: string[] = [];
    for (const side of SIDES) costs.push(await costOf(reference, pipeline, side));
    console.log(`| \`${pipeline}\` | ${costs.join(" | ")} |`);
  }
}
