/** Pipelines and the records in PNGs. `weft/core` loads no module, so nothing here can run a plugin. */
import { parse } from "npm:jsonc-parser@3.3.1";
import { decodePipeline, InputError, loadPipeline, readPngText, z } from "../../core.ts";
import { type Data, isData } from "../model/schema.ts";
import { messageOf } from "../model/words.ts";
import { bytesOf } from "./pictures.ts";

/** The newest version of the record that the studio understands. */
const RECORD_FORMAT = 2;

const recordSchema = z.looseObject({
  format: z.int(),
  seed: z.int().min(0),
  size: z.object({ width: z.int().positive(), height: z.int().positive() }),
  referenceSize: z.union([z.int().positive(), z.literal("full")]),
  wrap: z.enum(["xy", "x", "y", "none"]).optional(),
  evenLighting: z.boolean().optional(),
  extend: z.boolean().optional(),
  tile: z.boolean().optional(),
  pipeline: z.record(z.string(), z.unknown()),
});

/** What a PNG says of how it was made. */
export interface PngRecord {
  /** All of it, as the PNG has it. */
  readonly text: string;
  readonly settings: z.output<typeof recordSchema>;
  /** Its keys that the studio has no control for. */
  readonly others: readonly string[];
}

/** Checks a pipeline's data. The names of plugins are dropped, so that no file from the studio can run one either. */
async function resolved(data: unknown): Promise<Data> {
  try {
    return { ...(await loadPipeline(data as Data)).resolved, plugins: [] };
  } catch (thrown) {
    if (!isData(data) || !Array.isArray(data.plugins) || !data.plugins.length) throw thrown;
    const cure = `plugins has ${data.plugins.join(", ")}, but the studio never runs a plugin. Use the command line.`;
    throw new InputError(`${messageOf(thrown)}\n${cure}`);
  }
}

/** A pipeline with every default filled in, from a shipped name, a text or data. */
export async function resolvePipeline(from: { shipped: string } | { text: string } | { data: Data }): Promise<Data> {
  if ("shipped" in from) return (await loadPipeline(from.shipped)).resolved;
  return await resolved("data" in from ? from.data : decodePipeline(new TextEncoder().encode(from.text)));
}

/** The data in a pipeline file, unchecked. */
export async function readPipeline(file: File): Promise<unknown> {
  return decodePipeline(await bytesOf(file), file.name);
}

/** The record in a file, if it is a PNG that Weft wrote. */
export async function readRecord(file: File): Promise<PngRecord | undefined> {
  // Opening it as a picture will say what is wrong with a file that cannot be read.
  const text = await bytesOf(file).then((bytes) => readPngText(bytes)?.weft).catch(() => undefined);
  if (text === undefined) return undefined;
  const stored = parse(text);
  if (isData(stored) && Number(stored.format) > RECORD_FORMAT) {
    throw new InputError(`${file.name}: a newer Weft wrote this picture's record. Upgrade Weft to restore it.`);
  }
  const { data: settings } = recordSchema.safeParse(stored);
  if (!settings) throw new InputError(`${file.name}: its record of a run is damaged, so no setting was changed.`);
  const known = [...Object.keys(recordSchema.shape), "version", "backend"];
  return { text, settings, others: Object.keys(settings).filter((key) => !known.includes(key)) };
}
