/** Lines of text in DejaVu Sans, drawn by imagescript. */
import { compileCodec } from "../image/codecs/wasm.ts";
import { type Exports, Framebuffer, putBytes, takeBytes } from "./imagescript.ts";

interface FontExports extends Exports {
  font_new(address: number, length: number, size: number): number;
  font_has(font: number, codePoint: number): number;
  font_metrics(font: number, codePoint: number, size: number): number;
  font_metrics_buffer(metrics: number): number;
  layout_new(): number;
  layout_append(layout: number, font: number, address: number, length: number, size: number): void;
  layout_rasterize(layout: number, red: number, green: number, blue: number): number;
  layout_rasterize_width(raster: number): number;
  layout_rasterize_height(raster: number): number;
  layout_rasterize_buffer(raster: number): number;
  layout_rasterize_free(raster: number): void;
  layout_free(layout: number): void;
}

/** What stands for a character that the font lacks, which would else be left out without a trace. */
const REPLACEMENT = "\ufffd";

/** The font's file, from the disk or from wherever this module was served. */
async function readFont(): Promise<Uint8Array> {
  const url = new URL("./font/DejaVuSans.ttf", import.meta.url);
  if (url.protocol === "file:") return await globalThis.process.getBuiltinModule("node:fs").promises.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: the server answers ${response.status}. Serve Weft's font there.`);
  return new Uint8Array(await response.arrayBuffer());
}

/** The font at one size. */
export class Lettering {
  #font: number;
  #advances = new Map<string, number>();

  private constructor(private readonly wasm: FontExports, file: Uint8Array, readonly size: number) {
    this.#font = wasm.font_new(...putBytes(wasm, file), size);
  }

  /** Loads the font, `size` pixels to the em. */
  static async open(size: number): Promise<Lettering> {
    const { exports } = await WebAssembly.instantiate(await compileCodec("font.wasm"));
    return new Lettering(exports as unknown as FontExports, await readFont(), size);
  }

  /** The width of a line, in pixels. */
  widthOf(line: string): number {
    return this.#charactersOf(line).reduce((width, character) => width + this.#advanceOf(character), 0);
  }

  /** A line on a clear ground, in a grey from 0 to 255. */
  draw(line: string, grey: number): Framebuffer {
    const { wasm } = this;
    const layout = wasm.layout_new();
    // imagescript cuts off the lowest pixels of its last line, an underscore's too, so an empty one follows.
    const text = new TextEncoder().encode(`${this.#charactersOf(line).join("")}\n `);
    wasm.layout_append(layout, this.#font, ...putBytes(wasm, text), this.size);
    const raster = wasm.layout_rasterize(layout, grey, grey, grey);
    const rgba = takeBytes(wasm, wasm.layout_rasterize_buffer(raster));
    const drawn = new Framebuffer(wasm.layout_rasterize_width(raster), wasm.layout_rasterize_height(raster), rgba);
    wasm.layout_rasterize_free(raster);
    wasm.layout_free(layout);
    return drawn;
  }

  #charactersOf(line: string): string[] {
    return [...line.normalize().replace(/\s/g, " ")].map((character) =>
      this.wasm.font_has(this.#font, character.codePointAt(0)!) ? character : REPLACEMENT
    );
  }

  #advanceOf(character: string): number {
    if (!this.#advances.has(character)) {
      const metrics = this.wasm.font_metrics(this.#font, character.codePointAt(0)!, this.size);
      const json = new TextDecoder().decode(takeBytes(this.wasm, this.wasm.font_metrics_buffer(metrics)));
      // imagescript sets each character on a whole pixel.
      this.#advances.set(character, Math.ceil(JSON.parse(json).advance_width));
    }
    return this.#advances.get(character)!;
  }
}
