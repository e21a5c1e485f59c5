/** The files of the studio's page. Deno bundles them from source in memory; the npm package brings them ready-made. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { jsonSchemaOf } from "../../engine/pipeline/json_schema.ts";
import { InputError } from "../../errors.ts";
import { CODEC_FILES, type CodecFile, readCodecFile } from "../../image/codecs/wasm.ts";
import { shippedPath } from "../../io/shipped.ts";
import { BUILT_IN } from "../../library/built_in.ts";
import { shippedNames } from "../../library/shipped.ts";
import { shellWord } from "../terminal.ts";

/** Bytes by file name. The page is one flat folder, since its scripts look for WebAssembly beside themselves. */
export type PageFiles = ReadonlyMap<string, Uint8Array>;

type PageFile = [name: string, bytes: Uint8Array];

/** Where the npm package has the page. */
export const BUILT_PAGE = "studio/built";

const ENTRY_POINTS = ["studio/main.tsx", "studio/worker.ts"];

/** The drawn material among the examples, under names that tell its maps apart. */
const SAMPLE_MATERIAL = {
  "shingle_Color.png": "examples/albedo.png",
  "shingle_Height.png": "examples/height.png",
  "shingle_Roughness.png": "examples/roughness.png",
  "shingle_Normal.png": "examples/normal.png",
};

/** The files of one of Weft's folders whose names match. */
function filesIn(relative: string, names: RegExp): PageFile[] {
  const folder = shippedPath(relative);
  return readdirSync(folder).filter((name) => names.test(name)).map((name) => [name, readFileSync(join(folder, name))]);
}

async function scripts(): Promise<PageFile[]> {
  if (!globalThis.Deno?.bundle || !import.meta.url.startsWith("file:")) {
    throw new InputError(
      "The studio's page cannot be put together here. That takes Deno 2.5 or later, and a clone of Weft with its " +
        "deno.json. In the clone, run: deno run -RW --allow-net=127.0.0.1 cli.ts studio",
    );
  }
  const { success, errors, outputFiles = [] } = await Deno.bundle({
    entrypoints: ENTRY_POINTS.map(shippedPath),
    outputDir: shippedPath(BUILT_PAGE),
    write: false,
    platform: "browser",
    codeSplitting: true,
    minify: true,
  });
  if (!success) {
    // The bundler takes its settings from the working folder, and in a Node project looks for packages there.
    throw new InputError(
      `The studio's page cannot be put together in this folder. Run it in ${shippedPath("")}, or add ` +
        `--config ${shellWord(shippedPath("deno.json"))} after -RW.\nDeno says: ${errors[0]?.text}`,
    );
  }
  return outputFiles.map(({ path, contents }) => [basename(path), contents!]);
}

/** What the page's lists and controls are made from. */
function catalogue(): PageFile {
  const text = JSON.stringify({ pipelines: shippedNames(), schema: jsonSchemaOf(BUILT_IN) });
  return ["catalogue.json", new TextEncoder().encode(text)];
}

async function codecs(): Promise<PageFile[]> {
  const names = Object.keys(CODEC_FILES) as CodecFile[];
  return await Promise.all(names.map(async (name): Promise<PageFile> => [name, await readCodecFile(name)]));
}

/** Every file of the page. */
export async function pageFiles(): Promise<PageFiles> {
  if (existsSync(shippedPath(BUILT_PAGE))) return new Map(filesIn(BUILT_PAGE, /./));
  return new Map([
    ...await scripts(),
    ...await codecs(),
    catalogue(),
    ...filesIn("studio", /\.(html|svg)$/),
    ...filesIn("studio/styles", /\.css$/),
    ...filesIn("kernels/wasm", /\.wasm$/),
    ...filesIn("samples", /\.png$/),
    ...Object.entries(SAMPLE_MATERIAL).map(([name, path]): PageFile => [name, readFileSync(shippedPath(path))]),
  ]);
}
