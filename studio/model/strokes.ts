/** Painting is kept as strokes, so undo is exact and a layer can be drawn at any size. */
import type { Size } from "../../core.ts";

/** The layers. `guide` lies on the canvas, and the others on the whole reference. */
export type Layer = "hole" | "sample" | "referenceGuide" | "guide";

/** A place, in pixels or as shares of a sheet's sides. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** One movement of the brush. */
export interface Stroke {
  readonly layer: Layer;
  /** The eraser has none. */
  readonly colour?: string;
  /** The brush's diameter, as a share of the sheet's width. */
  readonly breadth: number;
  /** As shares of the sheet's sides. */
  readonly points: readonly Point[];
}

/** The labels of a guide. What is left unpainted is one more, in black. */
export const GUIDE_COLOURS = {
  Green: "#22dd66",
  Pink: "#ff4499",
  Blue: "#3388ff",
  Yellow: "#ffdd22",
} as const;

/** The strokes of one layer. */
export function strokesOf(strokes: readonly Stroke[], layer: Layer): Stroke[] {
  return strokes.filter((stroke) => stroke.layer === layer);
}

/** Draws strokes on a transparent sheet whose corner is at the origin. */
export function drawStrokes(context: OffscreenCanvasRenderingContext2D, strokes: readonly Stroke[], sheet: Size): void {
  context.lineCap = "round";
  context.lineJoin = "round";
  for (const { colour, breadth, points } of strokes) {
    const [first] = points;
    context.globalCompositeOperation = colour ? "source-over" : "destination-out";
    context.strokeStyle = colour ?? "black";
    context.lineWidth = breadth * sheet.width;
    context.beginPath();
    // A line of no length is not drawn, so a single dab begins a hundredth of a pixel away.
    context.moveTo(first.x * sheet.width + 0.01, first.y * sheet.height);
    for (const { x, y } of points) context.lineTo(x * sheet.width, y * sheet.height);
    context.stroke();
  }
}
