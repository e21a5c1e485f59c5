/** The recipes that say what goes where: guides, kept layouts, tile sets and metamers. Their inputs are drawn here. */
import { greyOf } from "../../image/grey.ts";
import { resize } from "../../image/resize.ts";
import { atlasOf, type Image, synthesize, type SynthesizeOptions, synthesizeSeries } from "../../mod.ts";
import { noise, smoothstep } from "../samples/canvas.ts";

/** Saves a recipe's input, and gives it back as the recipe will read it. */
type Saver = (name: string, image: Image) => Promise<Image>;

type Pictures = Promise<Record<string, Image>>;

const RUN = { pipeline: "photo", seed: 1, threads: 1 };

/** The paints of the guides. */
const STONE = [0.6, 0.6, 0.6];
const MOSS = [0.2, 0.7, 0.2];

/** Moss in deep shade and in full light. */
const DARK_MOSS = [0.05, 0.13, 0.03];
const LIGHT_MOSS = [0.55, 0.72, 0.2];

function drawn(width: number, height: number, colourAt: (x: number, y: number) => readonly number[]): Image {
  const colours = Array.from({ length: width * height }, (_, at) => colourAt(at % width, Math.floor(at / width)));
  return { width, height, planes: colours[0].map((_, c) => Float32Array.from(colours, (colour) => colour[c])) };
}

function between(from: readonly number[], to: readonly number[], along: number): number[] {
  return from.map((value, c) => value + along * (to[c] - value));
}

/** Positive where moss grows: two patches with frayed edges. */
function growth(x: number, y: number): number {
  const patches = Math.max(1 - Math.hypot(x - 70, y - 80) / 78, 1 - Math.hypot(x - 205, y - 200) / 62);
  return patches + 0.14 * noise(x / 22, y / 22, 4);
}

/** Pebbles under patches of moss, which cast a little shade. */
function mossy(pebbles: Image): Image {
  return drawn(pebbles.width, pebbles.height, (x, y) => {
    const shade = 1 - 0.6 * smoothstep(-0.05, 0.02, growth(x - 2, y - 3));
    const stone = pebbles.planes.map((plane) => shade * plane[y * pebbles.width + x]);
    const light = 0.5 + 0.4 * noise(x / 1.7, y / 1.7, 2) + 0.25 * noise(x / 9 + 40, y / 9, 2);
    return between(stone, between(DARK_MOSS, LIGHT_MOSS, smoothstep(0, 1, light)), smoothstep(0, 0.02, growth(x, y)));
  });
}

/** The distance from a point to a line through some corners. */
function distanceToStroke(x: number, y: number, corners: readonly (readonly [number, number])[]): number {
  return Math.min(
    ...corners.slice(1).map(([toX, toY], i) => {
      const [fromX, fromY] = corners[i];
      const [across, down] = [toX - fromX, toY - fromY];
      const along = Math.min(1, Math.max(0, ((x - fromX) * across + (y - fromY) * down) / (across ** 2 + down ** 2)));
      return Math.hypot(x - fromX - along * across, y - fromY - along * down);
    }),
  );
}

/** How much of a pixel a bold W covers, on a canvas of 512×384. */
function letter(x: number, y: number): number {
  return smoothstep(33, 31, distanceToStroke(x, y, [[70, 70], [155, 315], [256, 130], [357, 315], [442, 70]]));
}

/** The recipes, by name. `pebbles` and `cells` are the samples at their full size. */
export function directingRecipes(pebbles: Image, cells: Image, save: Saver): Record<string, () => Pictures> {
  const make = async (reference: Image, options: SynthesizeOptions): Promise<Image> =>
    (await synthesize(reference, { ...RUN, ...options })).image;
  return {
    async guide(): Pictures {
      const reference = await save("mossy", mossy(pebbles));
      const referenceGuide = await save("mossy-guide", drawn(256, 256, (x, y) => growth(x, y) > 0.01 ? MOSS : STONE));
      const guide = await save("letter-guide", drawn(512, 384, (x, y) => between(STONE, MOSS, letter(x, y))));
      const result = await make(reference, { referenceGuide, guide, size: { width: 512, height: 384 } });
      return { reference, "its guide": referenceGuide, guide: resize(guide, { width: 256, height: 192 }), result };
    },

    async redraw(): Pictures {
      const guide = await save("letter", drawn(512, 384, (x, y) => [letter(x, y)]));
      const outline = (x: number, y: number): number =>
        smoothstep(0, 0.02, 1 - Math.hypot((x - 128) / 112, (y - 128) / 96) + 0.2 * noise(x / 40 + 9, y / 40, 3));
      const sprite = await save("heap", {
        ...pebbles,
        planes: [...pebbles.planes, ...drawn(256, 256, (x, y) => [outline(x, y)]).planes],
      });
      const redrawn = await make(mossy(pebbles), { guide, size: { width: 512, height: 384 } });
      return { redrawn, sprite, "a new inside": await make(sprite, { guide: "alpha" }) };
    },

    async pick(): Pictures {
      const start = await make(cells, { pipeline: "preview", referenceSize: 128 });
      const final = await make(cells, { pipeline: "best", start, keepLayout: true });
      return { reference: cells, "pick, enlarged": resize(start, final), final };
    },

    async "tile-set"(): Pictures {
      const tiles: Image[] = [];
      await synthesizeSeries(pebbles, { ...RUN, tileSet: 6, onResult: ({ image }) => void tiles.push(image) });
      return { "tile 1": tiles[0], "the atlas of six": atlasOf(tiles) };
    },

    async foveated(): Pictures {
      const metamer = await make(mossy(pebbles), { pipeline: "foveated", grey: true });
      return { scene: greyOf(mossy(pebbles)), "its metamer": metamer };
    },
  };
}
