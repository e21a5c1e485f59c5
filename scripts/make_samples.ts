// Draws the bundled samples, the same bytes every time: deno run -RW scripts/make_samples.ts [name…]
import { fileURLToPath } from "node:url";
import { writeImage } from "../io/pictures.ts";
import { cells } from "./samples/cells.ts";
import { pebbles } from "./samples/pebbles.ts";
import { weave } from "./samples/weave.ts";

for (const [name, draw] of Object.entries({ cells, pebbles, weave })) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  const path = fileURLToPath(new URL(`../samples/${name}.png`, import.meta.url));
  await writeImage(path, draw());
  console.log(path);
}
