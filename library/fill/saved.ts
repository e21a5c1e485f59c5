/** What a checkpoint holds of the windows that a fill has finished. docs/formats.md describes it. */
import type { LossRecord } from "../../engine/run/synthesis.ts";
import { z } from "../../engine/zod.ts";
import { InputError } from "../../errors.ts";
import { concat } from "../../image/codecs/bytes.ts";
import { type Attachments, type Checkpoint, CHECKPOINT_FORMAT, historySchema } from "../checkpoint.ts";
import { jsonOf } from "../stored.ts";
import type { Painted } from "./painting.ts";
import type { FillWindow } from "./windows.ts";

const RECORD = "windows.json";
const PIXELS = "windows.f32";

const recordSchema = z.object({ windows: z.int(), finished: z.int().min(0), history: historySchema });

/** The finished windows' parts, and their losses. */
export interface Finished {
  readonly painted: Painted[];
  history: LossRecord[];
}

/** The attachments that say how far a fill of so many windows is. */
export function attachmentsOf({ painted, history }: Finished, windows: number): Attachments {
  const record: z.input<typeof recordSchema> = { windows, finished: painted.length, history };
  const pixels = concat(
    painted.flat().map((plane) => new Uint8Array(plane.buffer, plane.byteOffset, plane.byteLength)),
  );
  return new Map([[RECORD, new TextEncoder().encode(JSON.stringify(record))], [PIXELS, pixels]]);
}

/** What was finished before a checkpoint, with so many planes in each part. */
export function finishedBefore(
  checkpoint: Checkpoint | undefined,
  windows: readonly FillWindow[],
  planes: number,
): Finished {
  const text = checkpoint?.attachments.get(RECORD);
  if (!checkpoint || !text) return { painted: [], history: [] };
  const { name, attachments } = checkpoint;
  const record = recordSchema.safeParse(jsonOf(CHECKPOINT_FORMAT, name, new TextDecoder().decode(text))).data;
  const bytes = new Uint8Array(attachments.get(PIXELS) ?? []);
  const lengths = windows.slice(0, record?.finished).map(({ part }) => part.columns.length * part.rows.length);
  const expected = Float32Array.BYTES_PER_ELEMENT * planes * lengths.reduce((sum, length) => sum + length, 0);
  if (record?.windows !== windows.length || record.finished >= windows.length || bytes.length !== expected) {
    throw new InputError(
      `${name}: this checkpoint is from another job, with another reference, mask or start. ` +
        "Repeat that job's command, or start without it.",
    );
  }
  const values = new Float32Array(bytes.buffer);
  let end = 0;
  const take = (length: number): Float32Array => {
    end += length;
    return values.subarray(end - length, end);
  };
  return {
    painted: lengths.map((length) => Array.from({ length: planes }, () => take(length))),
    history: record.history,
  };
}
