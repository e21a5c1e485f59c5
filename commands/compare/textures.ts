/** The textures of a sweep. Each is fingerprinted at the start, and every cell sees the bytes that were. */
import { basename } from "node:path";
import { InputError } from "../../errors.ts";
import type { Image } from "../../image/image.ts";
import { readBytes } from "../../io/files.ts";
import { readTexture } from "../inputs.ts";
import { digest } from "./digest.ts";
import { type Failure, failureOf } from "./failure.ts";
import { named } from "./names.ts";

/** A texture's file. One that cannot be read has a failure in place of its digest. */
export class Texture {
  #decoded = new Map<number | "full", Promise<Image>>();

  constructor(readonly name: string, readonly path: string, readonly digest?: string, readonly failure?: Failure) {}

  /** The picture, with its short side scaled down to `side`. It is decoded when first needed, and then kept. */
  image(side: number | "full", onNotice: (notice: string) => void = () => {}): Promise<Image> {
    if (!this.#decoded.has(side)) this.#decoded.set(side, this.#decode(side, onNotice));
    return this.#decoded.get(side)!;
  }

  async #decode(side: number | "full", onNotice: (notice: string) => void): Promise<Image> {
    const image = await readTexture(this.path, side, onNotice);
    if (digest(await readBytes(this.path)) === this.digest) return image;
    throw new InputError(`${this.path}: it changed after the sweep began. Repeat the command to use it as it is now.`);
  }
}

/** Names and fingerprints textures, without decoding them. */
export async function openTextures(paths: readonly string[]): Promise<Texture[]> {
  const textures: Texture[] = [];
  for (const [path, name] of named(paths, (path) => basename(path))) {
    try {
      textures.push(new Texture(name, path, digest(await readBytes(path))));
    } catch (thrown) {
      textures.push(new Texture(name, path, undefined, failureOf(thrown)));
    }
  }
  return textures;
}
