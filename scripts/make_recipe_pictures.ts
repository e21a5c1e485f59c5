// Makes the pictures of docs/recipes.md and its inputs in examples/: deno run -RW scripts/make_recipe_pictures.ts [name…]
import { resize } from "../image/resize.ts";
import { gather, placesFrom } from "../image/view.ts";
import { cut } from "../image/window.ts";
import { shippedPath } from "../io/shipped.ts";
import {
  analyze,
  decompose,
  type Image,
  readImage,
  readMaterial,
  synthesize,
  type SynthesizeOptions,
  synthesizeSeries,
  writeImage,
} from "../mod.ts";
import { contactSheet } from "../report/contact_sheet.ts";
import { directingRecipes } from "./recipes/directing.ts";
import { materialOf } from "./recipes/material.ts";

const SIDE = 128;
const SIZE = { width: SIDE, height: SIDE };
const RUN = { pipeline: "preview", seed: 1, threads: 1 };
const LARGE = { width: 2 * SIDE, height: 2 * SIDE };

const sample = async (name: string): Promise<Image> =>
  resize(await readImage(shippedPath(`samples/${name}.png`)), SIZE);
const cells = await sample("cells");
const pebbles = await sample("pebbles");
const weave = await sample("weave");

async function make(source: Image | Image[], options: SynthesizeOptions = {}): Promise<Image> {
  return (await synthesize(source, { ...RUN, ...options })).image;
}

/** Saves a recipe's input, and gives it back as the recipe will read it. */
async function example(name: string, image: Image): Promise<Image> {
  await writeImage(shippedPath(`examples/${name}.png`), image);
  return await readImage(shippedPath(`examples/${name}.png`));
}

function changed(image: Image, change: (value: number, x: number, y: number, plane: number) => number): Image {
  const planes = image.planes.map((plane, c) =>
    plane.map((value, at) => change(value, at % image.width, Math.floor(at / image.width), c))
  );
  return { ...image, planes };
}

/** A picture shifted by half its size, which brings its borders to the middle. */
function rolled(image: Image): Image {
  const { width, height, planes } = image;
  return changed(image, (_, x, y, c) => planes[c][(y + height / 2) % height * width + (x + width / 2) % width]);
}

/** A mask of a picture's size. */
function drawn(image: Image, isMarked: (x: number, y: number) => boolean): Image {
  return changed({ ...image, planes: [image.planes[0]] }, (_, x, y) => Number(isMarked(x, y)));
}

/** A picture beside itself. */
function twice(image: Image): Image {
  const { width, height } = image;
  const view = { columns: placesFrom(0, 2 * width, width), rows: placesFrom(0, height, height) };
  return { width: 2 * width, height, planes: image.planes.map((plane) => gather(plane, width, view)) };
}

/** Pebbles that do not tile, sloping up under a sky that is paler on the right. */
async function shore(): Promise<Image> {
  const whole = await readImage(shippedPath("samples/pebbles.png"));
  const window = { x: 0, y: 0, width: 216, height: 256 };
  const stones = { ...window, planes: whole.planes.map((plane) => cut(plane, whole, window)) };
  const sky = (x: number, y: number, c: number): number =>
    [0.35, 0.55, 0.9][c] + [0.4, 0.3, 0.05][c] * (y / 130 + x / 900);
  const isSky = (x: number, y: number): boolean => y < 108 - x / 20 + 3 * Math.sin(x / 7) + 4 * Math.sin(x / 17);
  return await example("shore", changed(stones, (value, x, y, c) => isSky(x, y) ? sky(x, y, c) : value));
}

/** For each recipe, its pictures by their captions. */
const RECIPES: Record<string, () => Promise<Record<string, Image>>> = {
  async detail() {
    const reference = await readImage(shippedPath("samples/pebbles.png"));
    return {
      reference,
      "scaled down": resize(await make(reference, { referenceSize: SIDE }), LARGE),
      "-p photo": await make(reference, { pipeline: "photo", size: { width: 512, height: 256 } }),
    };
  },

  canvas: async () => ({ reference: cells, "512x128": await make(cells, { size: { width: 512, height: SIDE } }) }),

  async hole() {
    const marked = (x: number, y: number): boolean => Math.hypot(x - 76, y - 56) < 24 || Math.abs(x - 14 - y / 5) < 1.5;
    const mask = await example("hole-mask", changed(cells, (_, x, y) => Number(marked(x, y))));
    const damaged = await example("hole", changed(pebbles, (value, x, y, c) => marked(x, y) ? Number(!c) : value));
    return { damaged, mask, filled: await make(damaged, { mask }) };
  },

  async spots() {
    const whole = await readImage(shippedPath("samples/pebbles.png"));
    const distance = (x: number, y: number): number =>
      Math.min(Math.hypot(x - 70, y - 80) - 22, Math.hypot(x - 196, y - 190) - 14);
    const lit = changed(whole, (value, x, y) => value * (1 - Math.hypot(x - 40, y - 40) / 420));
    const glow = (x: number, y: number): number => Math.max(0, Math.min(1, 1 - distance(x, y) / 8));
    const photo = await example("spots", changed(lit, (value, x, y) => value + (1 - value) * glow(x, y)));
    const mask = await example("spots-mask", drawn(whole, (x, y) => distance(x, y) < 0));
    return {
      photo,
      filled: await make(photo, { mask, pipeline: "photo" }),
      "--grow-mask 8": await make(photo, { mask, growMask: 8, pipeline: "photo" }),
    };
  },

  async sample() {
    const photo = await shore();
    const sampleMask = await example("shore-sample", drawn(photo, (_, y) => y > 120));
    return { photo, "sample mask": sampleMask, stones: await make(photo, { sampleMask, pipeline: "photo" }) };
  },

  async horizon() {
    const photo = await shore();
    const tile = await make(photo, { tile: true, wrap: "x", pipeline: "photo" });
    return { "as it is, twice": twice(photo), "--tile --wrap x, twice": twice(tile) };
  },

  async extend() {
    const whole = await readImage(shippedPath("samples/cells.png"));
    const larger = resize(whole, { width: 176, height: 176 });
    const planes = larger.planes.map((plane) => cut(plane, larger, { ...SIZE, x: 0, y: 0 }));
    const photo = await example("photo", { ...SIZE, planes });
    return {
      photo,
      extended: await make(photo, { extend: true, size: { width: 256, height: SIDE } }),
      "photo, shifted": rolled(photo),
      "tile, shifted": rolled(await make(photo, { tile: true })),
    };
  },

  mix: async () => ({
    pebbles,
    weave,
    pooled: await make([pebbles, weave]),
    "weights 3,1": await make([pebbles, weave], { weights: [3, 1] }),
  }),

  async morph() {
    const frames: Record<string, Image> = {};
    await synthesizeSeries([cells, pebbles], {
      ...RUN,
      morph: 5,
      onResult: ({ image }, i) => void (frames[`frame ${i + 1}`] = image),
    });
    return frames;
  },

  async material() {
    const albedo = await example("albedo", pebbles);
    const maps = [];
    for (const [name, map] of Object.entries(materialOf(albedo))) {
      maps.push({ image: await example(name, map), normal: name === "normal" });
    }
    const { image, maps: [height, roughness, normal] } = await synthesize(albedo, { ...RUN, maps });
    return { albedo: image, height, roughness, normal };
  },

  async "named-material"() {
    const { height, roughness, normal } = materialOf(pebbles);
    const files = { Color: pebbles, Displacement: height, Roughness: roughness, NormalGL: normal };
    for (const [ending, image] of Object.entries(files)) await example(`Pebbles_${ending}`, image);
    const { image, maps } = await readMaterial(shippedPath("examples/Pebbles_Color.png"));
    const made = await synthesize(image, { ...RUN, maps, size: LARGE });
    const results = made.maps.map((map, i) => [maps[i].name!.replace("Pebbles", "Beach"), map]);
    return { Pebbles_Color: image, Beach_Color: made.image, ...Object.fromEntries(results) };
  },

  async each() {
    const pictures: Record<string, Image> = {};
    for (const [name, reference] of Object.entries({ cells, pebbles, weave })) {
      pictures[name] = reference;
      pictures[`${name}-weft`] = await make(reference, { size: LARGE });
    }
    return pictures;
  },

  async model() {
    const model = await analyze(cells, RUN);
    const run = { seed: 1, threads: 1 };
    const saved = (await synthesize(model, run)).image;
    for (const targets of new Set(model.targets)) {
      const { values, labels } = targets["layer1-gram"].gram;
      const means = targets["layer1-gram"]["gram means"].values;
      const gains = labels!.map((label) => label.includes(" a0") ? 2 : 1);
      values.set(values.map((value, at) => value * gains[at % gains.length] * gains[Math.floor(at / gains.length)]));
      means.set(means.map((mean, row) => mean * gains[row]));
    }
    const parts = await decompose(cells, RUN);
    for (const { label, values } of parts.bands) if (label.angle === 0) values.fill(0);
    const edited = (await synthesize(model, run)).image;
    return {
      reference: cells,
      "from the model": saved,
      "edited targets": edited,
      "edited bands": await parts.toImage(),
    };
  },

  async lighting() {
    const photo = await example("uneven", changed(cells, (value, x) => value * (0.3 + 0.7 * x / SIDE)));
    return { photo, "as it is": await make(photo), "even lighting": await make(photo, { evenLighting: true }) };
  },

  ...directingRecipes(
    await readImage(shippedPath("samples/pebbles.png")),
    await readImage(shippedPath("samples/cells.png")),
    example,
  ),
};

for (const [name, pictures] of Object.entries(RECIPES)) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  const cells = Object.entries(await pictures()).map(([caption, image]) => ({ caption, image }));
  const path = shippedPath(`docs/pictures/recipe-${name}.jpg`);
  await writeImage(path, await contactSheet([{ cells }]));
  console.log(path);
}
