import type { Image } from "../image/image.ts";
import { Framebuffer, framebufferOf, imageOf } from "./imagescript.ts";
import { BLANK_GREY, layOutSheet, type SheetRow } from "./sheet_layout.ts";

function filled(width: number, height: number, grey: number): Framebuffer {
  return new Framebuffer(width, height).fill([grey, grey, grey, 255]);
}

async function draw(rows: readonly SheetRow[]): Promise<Framebuffer> {
  const { width, height, lettering, boxes, lines } = await layOutSheet(rows);
  const sheet = filled(width, height, 255);
  for (const box of boxes) {
    sheet.overlay(box.image ? framebufferOf(box.image) : filled(box.width, box.height, BLANK_GREY), box.left, box.top);
  }
  for (const { text, grey, left, top } of lines) sheet.overlay(lettering.draw(text, grey), left, top);
  return sheet;
}

/** Draws labelled rows of pictures. Further tables, each with columns of its own, go under the first. */
export async function contactSheet(...tables: (readonly SheetRow[])[]): Promise<Image> {
  const parts = await Promise.all(tables.map(draw));
  if (parts.length === 1) return imageOf(parts[0]);
  const width = Math.max(...parts.map((part) => part.width));
  const whole = filled(width, parts.reduce((height, part) => height + part.height, 0), 255);
  let top = 0;
  for (const part of parts) {
    whole.overlay(part, 0, top);
    top += part.height;
  }
  return imageOf(whole);
}
