/** Where the pictures and the text of a contact sheet go. */
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { Lettering } from "./lettering.ts";

/** One row of a contact sheet. A cell with no image is left blank above its caption. */
export interface SheetRow {
  label?: string;
  cells: { image?: Image; caption: string }[];
}

/** The top left corner of something on a sheet. */
interface Place {
  readonly left: number;
  readonly top: number;
}

/** A sheet, ready to be drawn. */
export interface SheetLayout extends Size {
  readonly lettering: Lettering;
  readonly boxes: readonly (Place & Size & { readonly image?: Image })[];
  readonly lines: readonly (Place & { readonly text: string; readonly grey: number })[];
}

/** The grey, from 0 to 255, of a cell with no picture. */
export const BLANK_GREY = 235;
const LABEL_GREY = 0;
const CAPTION_GREY = 50;

/** Measures in pixels, for small pictures and for large. A column is never so narrow that it has no room for words. */
const SMALL = { type: 12, line: 15, gap: 6, leastColumn: 104 };
const LARGE = { type: 17, line: 21, gap: 12, leastColumn: 192 };
const LARGE_FROM = 200;

const MOST_LINES = 6;

/** Lays pictures out at their own size in aligned columns, with a label over each row and a caption under each cell. */
export async function layOutSheet(rows: readonly SheetRow[]): Promise<SheetLayout> {
  const widths: number[] = [];
  for (const { cells } of rows) {
    for (const [column, { image }] of cells.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, image?.width ?? 0);
    }
  }
  if (widths.length === 0) throw new InputError("The contact sheet has no cells. Give it at least one.");
  const widest = Math.max(...widths);
  const { type, line, gap, leastColumn } = widest >= LARGE_FROM ? LARGE : SMALL;
  const columns = widths.map((width) => Math.max(leastColumn, width || widest));
  const lefts = [gap];
  for (const column of columns) lefts.push(lefts.at(-1)! + column + gap);
  const width = lefts.at(-1)!;

  const lettering = await Lettering.open(type);
  const boxes: SheetLayout["boxes"][number][] = [];
  const lines: SheetLayout["lines"][number][] = [];

  /** Adds wrapped text, and gives the height that it takes. */
  function write(text: string, { left, top }: Place, room: number, grey: number): number {
    const wrapped = wrap(text, (part) => lettering.widthOf(part) <= room);
    lines.push(...wrapped.map((text, index) => ({ text, left, top: top + index * line, grey })));
    return wrapped.length * line;
  }

  let top = gap;
  for (const { label, cells } of rows) {
    if (label) top += write(label, { left: gap, top }, width - 2 * gap, LABEL_GREY) + gap / 3;
    const height = Math.max(0, ...cells.map(({ image }) => image?.height ?? 0)) || SMALL.leastColumn;
    const captionHeights = cells.map(({ image, caption }, column) => {
      const left = lefts[column];
      boxes.push({ left, top, width: image?.width ?? columns[column], height: image?.height ?? height, image });
      return write(caption, { left, top: top + height + gap / 2 }, columns[column], CAPTION_GREY);
    });
    top += height + Math.max(0, ...captionHeights) + 1.5 * gap;
  }
  return { width, height: top, lettering, boxes, lines };
}

/** Breaks text at new lines, then at spaces and hyphens, then anywhere. Text that runs too long ends in an ellipsis. */
function wrap(text: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  for (const paragraph of text.split("\n")) {
    let rest = [...paragraph];
    while (rest.length > 0 && lines.length <= MOST_LINES) {
      let length = 1;
      while (length < rest.length && fits(rest.slice(0, length + 1).join(""))) length++;
      const lastBreak = rest.slice(0, length + 1).findLastIndex((next, at) => next === " " || rest[at - 1] === "-");
      const end = length < rest.length && lastBreak > 0 ? lastBreak : length;
      lines.push(rest.slice(0, end).join(""));
      rest = rest.slice(rest[end] === " " ? end + 1 : end);
    }
  }
  if (lines.length <= MOST_LINES) return lines;
  const last = [...lines[MOST_LINES - 1]];
  while (last.length > 0 && !fits(`${last.join("")}…`)) last.pop();
  return [...lines.slice(0, MOST_LINES - 1), `${last.join("")}…`];
}
