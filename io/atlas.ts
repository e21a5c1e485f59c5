/** The atlas that goes with the files of a tile set. */
import type { Image } from "../image/image.ts";
import type { Result } from "../library/render.ts";
import { atlasOf } from "../library/tile_set.ts";
import { withSuffix } from "./names.ts";
import { readImage } from "./pictures.ts";

/** The path of an atlas, from the one that its tiles are numbered after. */
export function atlasPath(path: string): string {
  return withSuffix(path, "-atlas");
}

/** Gathers a set's tiles as they are made. */
export class AtlasMaker {
  readonly #tiles: (readonly Image[] | undefined)[] = [];

  add({ image, maps }: Result, index: number): void {
    this.#tiles[index] = [image, ...maps];
  }

  /** The atlas of the pictures, and then of each map. Tiles that were made before a checkpoint come from their files. */
  async atlases(pathsOf: (index: number) => readonly string[]): Promise<Image[]> {
    const tiles: (readonly Image[])[] = [];
    for (const [index, made] of this.#tiles.entries()) {
      tiles.push(made ?? await Promise.all(pathsOf(index).map(readImage)));
    }
    return tiles[0].map((_, picture) => atlasOf(tiles.map((pictures) => pictures[picture])));
  }
}
