/** Turns a vote into tasks for assembly/patch_vote.ts. */
import { type PatchField, type PatchVote, type VotedPlane, voteWindow } from "../patches.ts";
import { blockOf } from "./handles.ts";
import { cornerTable, holdWords, wordsOf } from "./patch_field.ts";
import { PATCH_SIDE, Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** The canvas's rows that one task votes. Its two panels should sit in the second-level cache. */
const BAND_ROWS = 8;

/** The most bytes by which a panel's row is rounded up. */
const ROW_SLACK = 128;

/** See `Kernels.votePatches`. */
export function votePatches(queue: Queue, planes: readonly VotedPlane[], field: PatchField, vote: PatchVote): void {
  const [{ from: source, to: { width, height } }] = planes;
  const { columns, rows } = field;
  const matches = holdWords(queue, field.matches);
  const weights = field.weights && holdWords(queue, field.weights);
  queue.needScratch(2 * BAND_ROWS * (4 * (width + PATCH_SIDE) + ROW_SLACK));
  queue.begin();
  const job = queue.tables.words([
    queue.tables.words(planes.map(({ from }) => queue.reads(blockOf(from)))),
    queue.tables.words(planes.map(({ to }) => queue.writes(blockOf(to)))),
    ...[planes.length, source.width, width, height],
    ...[columns, rows, cornerTable(queue, columns, width), cornerTable(queue, rows, height)],
    ...[queue.reads(matches), weights ? queue.reads(weights) : 0],
    queue.tables.words([...wordsOf(voteWindow(PATCH_SIDE, vote.deviation))]),
  ]);
  for (let top = 0; top < height; top += BAND_ROWS) {
    queue.add(Task.VotePatches, [job, top, Math.min(height, top + BAND_ROWS), Number(vote.snap)], vote.gain);
  }
}
