/** The targets of photo.json and hybrid.json. */
import { OUTPUT, report, type Run, timed, weft } from "./timing.ts";

const ALL_CORES = ["--threads", `${navigator.hardwareConcurrency}`];

/** The most memory for a material at 4096², in gigabytes. */
const MOST_MATERIAL_GB = 3;

function photo(reference: string, side: number, ...more: string[]): Promise<Run> {
  return weft(reference, "-p", "photo", "--size", `${side}`, ...ALL_CORES, ...more);
}

/** Against `hybrid`, against G'MIC, and against itself on larger canvases. The reference should be about 512². */
export async function photoTargets(reference: string): Promise<void> {
  const hybrid = await photo(reference, 1024, "-p", "hybrid");
  report("hybrid / photo, 1024²", hybrid.seconds, (await photo(reference, 1024)).seconds, "s", "under 5");

  const ours = await photo(reference, 2048);
  try {
    const gmic = await timed(["gmic", reference, "syntexturize_matchpatch", "2048,2048", "cut", "0,255", "o", OUTPUT]);
    report("G'MIC / photo, 2048²", gmic.seconds, ours.seconds, "s", "3 or more");
  } catch (thrown) {
    if (!(thrown instanceof Deno.errors.NotFound)) throw thrown;
    console.error("G'MIC is not installed, so its row is left out.");
  }
  for (const side of [4096, 8192]) {
    const inProportion = ours.seconds * (side / 2048) ** 2;
    report(
      `photo at ${side}² / in proportion to 2048²`,
      (await photo(reference, side)).seconds,
      inProportion,
      "s",
      "about 1",
    );
  }
}

/** A material's colour map, with the maps beside it and alone. */
export async function materialTargets(colour: string): Promise<void> {
  const whole = await photo(colour, 4096, "--material");
  report("photo at 4096², material / colour alone", whole.seconds, (await photo(colour, 4096)).seconds, "s", "under 2");
  report("its peak memory / its limit", whole.bytes / 1e9, MOST_MATERIAL_GB, "GB", "under 1");
}
