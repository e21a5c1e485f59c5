// Makes the pictures of the README, docs/choosing.md and docs/how-it-works.md:
// deno run -RW scripts/make_manual_pictures.ts [name…]
import { shippedPath } from "../io/shipped.ts";
import { analyze, decompose, type Image, readImage, synthesize, writeImage } from "../mod.ts";
import { contactSheet } from "../report/contact_sheet.ts";
import type { SheetRow } from "../report/sheet_layout.ts";

/** A picture with its caption. */
type Cell = SheetRow["cells"][number];

const cells = await readImage(shippedPath("samples/cells.png"));
const pebbles = await readImage(shippedPath("samples/pebbles.png"));
const weave = await readImage(shippedPath("samples/weave.png"));

/** The bands of the cells, all at full size. */
const { bands } = await decompose(cells, { pipeline: { extends: "two-layer", filters: { decimate: false } } });

/** A reference, and what each pipeline makes of it. */
async function textures(reference: Image, pipelines: string[]): Promise<Cell[]> {
  const row: Cell[] = [{ caption: "reference", image: reference }];
  for (const pipeline of pipelines) {
    const { image } = await synthesize(reference, { pipeline, seed: 1 });
    row.push({ caption: pipeline, image });
  }
  return row;
}

/** The picture at the end of each phase of a run, after the one that it starts from. */
async function phases(reference: Image, pipeline: string): Promise<Image[]> {
  const pictures: Image[] = [];
  await synthesize(reference, {
    pipeline,
    seed: 1,
    lossEvery: 0,
    async onProgress({ iteration, phase, image }) {
      pictures[iteration === 0 ? 0 : phase + 1] = await image();
    },
  });
  return pictures;
}

/** The cells' bands of the even filter at one angle, finest first. */
function bandsAt(angle: number): Float32Array[] {
  return bands.filter(({ label }) => label.family === "even" && label.angle === angle).map(({ values }) => values);
}

/** Values on the cells' grid as a grey picture, in which 0 has the grey `zero` and the greatest value is white. */
function shown(values: Float32Array, zero: number): Image {
  const greatest = values.reduce((most, value) => Math.max(most, value));
  return { ...cells, planes: [values.map((value) => zero + (1 - zero) * value / greatest)] };
}

/** A texture's first Gram matrix as correlations: red above 0, blue below, and an entry to 2×2 pixels. */
async function gramPicture(texture: Image): Promise<Image> {
  const { targets } = await analyze(texture, { pipeline: "one-layer", grey: true });
  const { values } = targets.at(-1)!["layer1-gram"].gram;
  const order = Math.sqrt(values.length);
  const side = 2 * order;
  const correlations = new Float32Array(side * side).map((_, at) => {
    const row = Math.floor(at / side / 2);
    const column = Math.floor(at % side / 2);
    return values[row * order + column] / Math.sqrt(values[row * order + row] * values[column * order + column]);
  });
  const red = correlations.map((value) => 1 + 2 * Math.min(value, 0));
  const green = correlations.map((value) => 1 - 2 * Math.abs(value));
  const blue = correlations.map((value) => 1 - 2 * Math.max(value, 0));
  return { width: side, height: side, planes: [red, green, blue] };
}

const rectified = (band: Float32Array): Float32Array => band.map((value) => Math.max(value, 0));

/** Each picture's rows. */
const PICTURES: Record<string, () => Cell[][] | Promise<Cell[][]>> = {
  samples: async () => [
    await textures(pebbles, ["two-layer", "photo"]),
    await textures(weave, ["two-layer", "photo"]),
  ],

  async choosing() {
    const row = await textures(cells, ["preview", "two-layer", "best", "hybrid", "photo"]);
    return [row.slice(0, 3), row.slice(3)];
  },

  "how-bands": () => [[
    { caption: "a picture", image: cells },
    { caption: "fine, upright", image: shown(bandsAt(0)[1], 0.5) },
    { caption: "coarse, level", image: shown(bandsAt(2)[3], 0.5) },
  ]],

  "how-gram": async () => [[
    { caption: "cells", image: await gramPicture(cells) },
    { caption: "pebbles", image: await gramPicture(pebbles) },
    { caption: "weave", image: await gramPicture(weave) },
  ]],

  "how-parent"() {
    const halves = bandsAt(0).map(rectified);
    const parent = halves.reduce((sum, half) => sum.map((value, at) => value + half[at]));
    return [[
      { caption: "a fine band, rectified", image: shown(halves[1], 0) },
      { caption: "a coarse one", image: shown(halves[3], 0) },
      { caption: "their parent", image: shown(parent, 0) },
    ]];
  },

  async "how-phases"() {
    const pictures = await phases(cells, "two-layer");
    return [[
      { caption: "the start", image: pictures[0] },
      { caption: "at a quarter size", image: pictures[2] },
      { caption: "at full size", image: pictures.at(-1) },
    ]];
  },

  async "how-patches"() {
    const pictures = await phases(pebbles, "photo");
    return [[
      { caption: "patches at 32 pixels", image: pictures[1] },
      { caption: "at 64", image: pictures[2] },
      { caption: "at full size", image: pictures.at(-1) },
    ]];
  },
};

for (const [name, rows] of Object.entries(PICTURES)) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  const path = shippedPath(`docs/pictures/${name}.jpg`);
  await writeImage(path, await contactSheet((await rows()).map((cells) => ({ cells }))));
  console.log(path);
}
