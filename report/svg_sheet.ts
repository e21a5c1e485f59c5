import { dataUrlOf } from "./data_url.ts";
import { type Markup, markup } from "./markup.ts";
import { BLANK_GREY, layOutSheet, type SheetRow } from "./sheet_layout.ts";

function colourOf(grey: number): string {
  return `rgb(${grey},${grey},${grey})`;
}

/** A contact sheet whose text stays text, and whose pictures are each an object, for a drawing program to rearrange. */
export async function svgSheet(rows: readonly SheetRow[]): Promise<string> {
  const { width, height, lettering, boxes, lines } = await layOutSheet(rows);
  const pictures: Markup[] = [];
  for (const box of boxes) {
    const place = markup`x="${box.left}" y="${box.top}" width="${box.width}" height="${box.height}"`;
    pictures.push(
      box.image
        ? markup`<image ${place} image-rendering="optimizeSpeed" xlink:href="${await dataUrlOf(box.image)}"/>\n`
        : markup`<rect ${place} fill="${colourOf(BLANK_GREY)}"/>\n`,
    );
  }
  const words = lines.map(({ text, left, top, grey }) =>
    markup`<text x="${left}" y="${top + lettering.size}" fill="${colourOf(grey)}">${text}</text>\n`
  );
  return markup`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
viewBox="0 0 ${width} ${height}" width="${width}" height="${height}"
font-family="DejaVu Sans, Verdana, sans-serif" font-size="${lettering.size}">
<rect width="${width}" height="${height}" fill="white"/>
${pictures}${words}</svg>
`.source;
}
