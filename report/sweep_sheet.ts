import type { Image } from "../image/image.ts";
import { resize } from "../image/resize.ts";
import { contactSheet, type SheetRow } from "./contact_sheet.ts";
import { fixed, groupRuns } from "./page/parts.ts";
import type { RunRecord } from "./record.ts";

/** A sheet's pictures are scaled down until they have this many pixels in all. */
const MOST_PIXELS = 12_000_000;

function cellsOf({ pipeline, image, scores, error, snapshots = [] }: RunRecord): SheetRow["cells"] {
  const detail = scores ? `patches ${fixed(scores.patches, 3)}\ncopy ${fixed(scores.copy, 2)}` : `FAILED: ${error}`;
  return [
    ...snapshots.map(({ iteration, image }) => ({ image, caption: `iteration ${iteration}` })),
    { image, caption: `${pipeline}\n${detail}` },
  ];
}

/** A contact sheet with a row for each texture and seed: the reference, then each pipeline's snapshots and result. */
export function sweepSheet(runs: readonly RunRecord[]): Image {
  const rows = groupRuns(runs, "texture").flatMap(([texture, group]) =>
    [...new Set(group.map((run) => run.seed))].map((seed) => ({
      label: `${texture}, seed ${seed}`,
      cells: [
        { image: group[0].reference, caption: "reference" },
        ...group.filter((run) => run.seed === seed).flatMap(cellsOf),
      ],
    }))
  );
  const pixels = rows.flatMap((row) => row.cells)
    .reduce((sum, { image }) => sum + (image ? image.width * image.height : 0), 0);
  if (pixels <= MOST_PIXELS) return contactSheet(rows);
  const factor = Math.sqrt(MOST_PIXELS / pixels);
  const shrunk = (image: Image): Image =>
    resize(image, { width: Math.ceil(image.width * factor), height: Math.ceil(image.height * factor) });
  return contactSheet(rows.map(({ label, cells }) => ({
    label: `${label}, at ${Math.round(100 * factor)}%`,
    cells: cells.map(({ image, caption }) => ({ image: image && shrunk(image), caption })),
  })));
}
