// Measures the speed and memory targets of docs/performance.md, as ratios within one run. Run nothing else meanwhile.
//   deno task targets [PARTS…] [--grey FILE] [--colour FILE] [--photo FILE] [--material FILE] [--prototype COMMAND]
//     [--released FOLDER]
import { parseArgs } from "node:util";
import { shippedPath } from "../io/shipped.ts";
import { materialTargets, photoTargets } from "./targets/photo.ts";
import { releaseTargets } from "./targets/release.ts";
import { sizeTable } from "./targets/sizes.ts";
import { bestTargets, mapTargets, poolingTargets, prototypeTargets, scaleTargets } from "./targets/wavelets.ts";

const { values, positionals } = parseArgs({
  args: Deno.args.filter((word) => word !== "--"),
  allowPositionals: true,
  options: {
    grey: { type: "string", default: shippedPath("samples/cells.png") },
    colour: { type: "string", default: shippedPath("samples/pebbles.png") },
    photo: { type: "string", default: shippedPath("samples/pebbles.png") },
    material: { type: "string" },
    prototype: { type: "string" },
    released: { type: "string" },
  },
});
const { grey, colour, photo, material, prototype, released } = values;

/** A part that needs a file or a program which was not named is left out. */
const PARTS: Record<string, () => unknown> = {
  photo: () => photoTargets(photo),
  material: () => material && materialTargets(material),
  prototype: () => prototype && prototypeTargets({ grey, colour }, prototype),
  released: () => released && releaseTargets({ grey, colour }, released),
  best: () => bestTargets({ grey, colour }),
  maps: mapTargets,
  pooling: () => poolingTargets({ grey, colour }),
  scale: () => scaleTargets({ grey, colour }),
  sizes: () => sizeTable(colour),
};

console.log("| ratio | measured | value | target |\n| --- | --- | --- | --- |");
for (const [name, measure] of Object.entries(PARTS)) {
  if (!positionals.length || positionals.includes(name)) await measure();
}
