import type { Image } from "../image/image.ts";
import { resize } from "../image/resize.ts";
import { fixed, groupRuns } from "./page/parts.ts";
import type { RunRecord } from "./record.ts";
import type { SheetRow } from "./sheet_layout.ts";

/** A sheet's pictures are scaled down until they have this many pixels in all. */
const MOST_PIXELS = 12_000_000;

function cellsOf({ pipeline, image, scores, error, snapshots = [] }: RunRecord): SheetRow["cells"] {
  const detail = scores ? `patches ${fixed(scores.patches, 3)}\ncopy ${fixed(scores.copy, 2)}` : `FAILED: ${error}`;
  return [
    ...snapshots.map(({ iteration, image }) => ({ image, caption: `iteration ${iteration}` })),
    { image, caption: `${pipeline}\n${detail}` },
  ];
}

/** The rows of a contact sheet, one for each texture and seed: the reference, then each pipeline's snapshots and result. */
export function sweepRows(runs: readonly RunRecord[]): SheetRow[] {
  const rows = groupRuns(runs, "texture").flatMap(([texture, group]) =>
    groupRuns(group, "seed").map(([seed, own]) => ({
      label: `${texture}, seed ${seed}`,
      cells: own.flatMap((run, i) => {
        const isNew = i === 0 || run.referenceSize !== own[i - 1].referenceSize;
        return [...isNew ? [{ image: run.reference, caption: "reference" }] : [], ...cellsOf(run)];
      }),
    }))
  );
  const pixels = rows.flatMap((row) => row.cells)
    .reduce((sum, { image }) => sum + (image ? image.width * image.height : 0), 0);
  if (pixels <= MOST_PIXELS) return rows;
  const factor = Math.sqrt(MOST_PIXELS / pixels);
  const shrunk = (image: Image): Image =>
    resize(image, { width: Math.ceil(image.width * factor), height: Math.ceil(image.height * factor) });
  return rows.map(({ label, cells }) => ({
    label: `${label}, at ${Math.round(100 * factor)}%`,
    cells: cells.map(({ image, caption }) => ({ image: image && shrunk(image), caption })),
  }));
}
