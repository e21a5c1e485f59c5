import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { flatten } from "./flatten.ts";
import { type Glyph, GLYPH_WIDTH, glyphsOf, LINE_HEIGHT } from "./font.ts";

/** One row of a contact sheet. A cell with no image is left blank above its caption. */
export interface SheetRow {
  label?: string;
  cells: { image?: Image; caption: string }[];
}

const PAPER = 1, BLANK = 0.92, LABEL_INK = 0, CAPTION_INK = 0.25;
/** The least width of a column, which leaves room for a caption, and the height of a row with no picture. */
const LEAST_CELL = 96;
const MOST_LINES = 6;

/** Lays pictures out at their own size in aligned columns, with a label over each row and a caption under each cell. */
export function contactSheet(rows: readonly SheetRow[]): Image {
  const widths: number[] = [];
  for (const { cells } of rows) {
    cells.forEach(({ image }, c) => widths[c] = Math.max(widths[c] ?? 0, image?.width ?? 0));
  }
  if (widths.length === 0) throw new InputError("The contact sheet has no cells. Give it at least one.");
  const widest = Math.max(...widths), scale = widest >= 200 ? 2 : 1, gap = 6 * scale, line = LINE_HEIGHT * scale;
  const columns = widths.map((width) => Math.max(LEAST_CELL * scale, width || widest));
  const lefts = columns.reduce((edges, width, c) => [...edges, edges[c] + width + gap], [gap]);
  const width = lefts[columns.length];
  const lines = (text: string, room: number): Glyph[][] => wrap(text, Math.floor(room / (GLYPH_WIDTH * scale)));

  let bottom = gap;
  const layout = rows.map(({ label = "", cells }) => {
    const heading = lines(label, width - 2 * gap), captions = cells.map(({ caption }, c) => lines(caption, columns[c]));
    const top = bottom + heading.length * line;
    const height = Math.max(0, ...cells.map(({ image }) => image?.height ?? 0)) || LEAST_CELL;
    bottom = top + height + Math.max(0, ...captions.map((caption) => caption.length)) * line + 1.5 * gap;
    return { cells, heading, captions, top, height };
  });

  const sheet = { width, height: bottom, planes: [0, 1, 2].map(() => new Float32Array(width * bottom).fill(PAPER)) };
  for (const { cells, heading, captions, top, height } of layout) {
    write(sheet, heading, gap, top - heading.length * line, scale, LABEL_INK);
    cells.forEach(({ image }, c) => {
      if (image) paste(sheet, image, lefts[c], top);
      else fill(sheet, lefts[c], top, columns[c], height, BLANK);
      write(sheet, captions[c], lefts[c], top + height + gap / 2, scale, CAPTION_INK);
    });
  }
  return sheet;
}

/** Breaks text at new lines, then at spaces, then anywhere. Text that runs too long ends in dots. */
function wrap(text: string, room: number): Glyph[][] {
  const lines: Glyph[][] = [];
  for (let rest of text.split("\n").map(glyphsOf)) {
    while (rest.length > 0 && lines.length <= MOST_LINES) {
      const space = rest.length > room ? rest.slice(0, room + 1).findLastIndex((glyph) => glyph.length === 0) : -1;
      lines.push(rest.slice(0, space > 0 ? space : room));
      rest = rest.slice(space > 0 ? space + 1 : room);
    }
  }
  if (lines.length <= MOST_LINES) return lines;
  return [...lines.slice(0, MOST_LINES - 1), [...lines[MOST_LINES - 1].slice(0, room - 3), ...glyphsOf("...")]];
}

function write(sheet: Image, lines: Glyph[][], left: number, top: number, scale: number, ink: number): void {
  for (const [line, glyphs] of lines.entries()) {
    for (const [place, glyph] of glyphs.entries()) {
      for (const [row, dots] of glyph.entries()) {
        for (let column = 0; column < dots.length; column++) {
          if (dots[column] !== "#") continue;
          const x = left + (place * GLYPH_WIDTH + column) * scale, y = top + (line * LINE_HEIGHT + row) * scale;
          fill(sheet, x, y, scale, scale, ink);
        }
      }
    }
  }
}

function fill(sheet: Image, left: number, top: number, width: number, height: number, level: number): void {
  for (const plane of sheet.planes) {
    for (let y = top; y < top + height; y++) plane.fill(level, y * sheet.width + left, y * sheet.width + left + width);
  }
}

function paste(sheet: Image, image: Image, left: number, top: number): void {
  flatten(image).forEach((plane, c) => {
    for (let y = 0; y < image.height; y++) {
      sheet.planes[c].set(plane.subarray(y * image.width, (y + 1) * image.width), (top + y) * sheet.width + left);
    }
  });
}
