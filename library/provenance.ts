/** What a PNG result says of how it was made. */
import { parse } from "../engine/pipeline/faults.ts";
import { z } from "../engine/zod.ts";
import { InputError, messageOf } from "../errors.ts";
import { BACKENDS } from "../kernels/mod.ts";
import { guidanceSchema } from "./guides.ts";
import { WRAPS } from "./wrap.ts";

/** The keyword of the PNG's text chunk. */
export const PROVENANCE_KEY = "weft";

/** The most results that one command makes, and so the most frames that a record may ask for. */
export const MOST_RESULTS = 10_000;

/** The settings of an analysis, apart from its pictures. */
export const analysisSettings = z.object({
  referenceSize: z.union([z.int().positive(), z.literal("full")]),
  weights: z.array(z.number()).optional(),
  evenLighting: z.boolean().optional(),
  grey: z.boolean().optional(),
  guidance: guidanceSchema.optional(),
  growMask: z.int().min(0).optional(),
  /** A sample mask was given. */
  sampled: z.boolean().optional(),
});

/** The newest version of the record, which is the one written. */
export const PROVENANCE_FORMAT = 2;

const morphFrameSchema = z.object({ frame: z.int().min(0), frames: z.int().min(2).max(MOST_RESULTS) })
  .refine(({ frame, frames }) => frame < frames, "the frame must be one of the frames");

/** A frame of a morph, from 0, and how many there are. */
export type MorphFrame = z.output<typeof morphFrameSchema>;

const provenanceSchema = analysisSettings.extend({
  format: z.literal([1, PROVENANCE_FORMAT]),
  version: z.string(),
  seed: z.int().min(0),
  size: z.object({ width: z.int().positive(), height: z.int().positive() }),
  backend: z.enum(BACKENDS),
  extend: z.boolean().optional(),
  tile: z.boolean().optional(),
  tileWidth: z.int().min(1).optional(),
  wrap: z.enum(WRAPS).optional(),
  mean: z.number().optional(),
  rms: z.number().optional(),
  morph: morphFrameSchema.optional(),
  keepLayout: z.boolean().optional(),
  tileSet: z.object({ tile: z.int().min(0), tiles: z.int().min(2).max(MOST_RESULTS) })
    .refine(({ tile, tiles }) => tile < tiles, "the tile must be one of the tiles").optional(),
  pipeline: z.record(z.string(), z.unknown()),
});

/** All that it takes, with the same pictures, to repeat a run. It holds no time, path or thread count. */
export type Provenance = z.output<typeof provenanceSchema>;

/** The record among the text chunks of a PNG. */
export function parseProvenance(text: Readonly<Record<string, string>>, name: string): Provenance {
  let stored: { format?: number } | null;
  try {
    stored = JSON.parse(text[PROVENANCE_KEY] ?? "null");
  } catch (thrown) {
    throw new InputError(`${name}: its record of a run cannot be read: ${messageOf(thrown)}`);
  }
  if (!stored) {
    throw new InputError(`${name}: this picture holds no pipeline. Give a JSON file, or a PNG just as Weft wrote it.`);
  }
  if (stored.format! > PROVENANCE_FORMAT) {
    throw new InputError(`${name}: a newer Weft wrote this picture's record. Upgrade Weft to repeat it.`);
  }
  const faults: string[] = [];
  const provenance = parse(provenanceSchema, stored, [], faults);
  if (!provenance) throw new InputError(`${name}: its record of a run is damaged: ${faults[0]}`);
  return provenance;
}
