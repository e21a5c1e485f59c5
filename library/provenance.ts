/** What a PNG result says of how it was made. */
import { parse } from "../engine/pipeline/faults.ts";
import { z } from "../engine/zod.ts";
import { InputError, messageOf } from "../errors.ts";
import { readPngText } from "../image/codecs/mod.ts";

/** The keyword of the PNG's text chunk. */
export const PROVENANCE_KEY = "weft";

/** The settings of an analysis, apart from its pictures. */
export const analysisSettings = z.object({
  referenceSize: z.union([z.int().positive(), z.literal("full")]),
  weights: z.array(z.number()).optional(),
  evenLighting: z.boolean().optional(),
});

const provenanceSchema = analysisSettings.extend({
  format: z.literal(1),
  version: z.string(),
  seed: z.int().min(0),
  size: z.object({ width: z.int().positive(), height: z.int().positive() }),
  backend: z.enum(["wasm", "js"]),
  extend: z.boolean().optional(),
  tile: z.boolean().optional(),
  pipeline: z.record(z.string(), z.unknown()),
});

/** All that it takes, with the same pictures, to repeat a run. It holds no time, path or thread count. */
export type Provenance = z.output<typeof provenanceSchema>;

/** The provenance in a file, or undefined if that is no PNG. */
export function provenanceOf(bytes: Uint8Array, name: string): Provenance | undefined {
  let stored: { format?: number } | null;
  try {
    const text = readPngText(bytes);
    if (!text) return undefined;
    stored = JSON.parse(text[PROVENANCE_KEY] ?? "null");
  } catch (thrown) {
    throw new InputError(`${name}: its record of a run cannot be read: ${messageOf(thrown)}`);
  }
  if (!stored) {
    throw new InputError(`${name}: this picture holds no pipeline. Give a JSON file, or a PNG just as Weft wrote it.`);
  }
  if (stored.format! > 1) {
    throw new InputError(`${name}: a newer Weft wrote this picture's record. Upgrade Weft to repeat it.`);
  }
  const faults: string[] = [], provenance = parse(provenanceSchema, stored, [], faults);
  if (!provenance) throw new InputError(`${name}: its record of a run is damaged: ${faults[0]}`);
  return provenance;
}
