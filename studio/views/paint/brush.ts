/** The brush and the crop, as tools of a viewport. */
import type { Size } from "../../../core.ts";
import { drawStrokes, GUIDE_COLOURS, type Layer, type Point, type Stroke } from "../../model/strokes.ts";
import type { Box } from "../../model/work.ts";
import { type Signal, signal } from "../../preact.ts";
import { changeWork, choose, settings, work } from "../../state/session.ts";
import type { Tool } from "../common/gestures.ts";
import { LEAST_SIDE } from "../common/settings.tsx";
import type { Drawing } from "../common/viewport.tsx";

/** The range of the brush's diameter, in the screen's pixels. */
export const DIAMETERS = { least: 4, most: 200 } as const;

const MASK_COLOURS: Partial<Record<Layer, string>> = { hole: "#ff3b30", sample: "#35c8ff" };

/** Paint lets this much of the picture under it through. */
const SEE_THROUGH = 0.45;

/** The brush. */
export const diameter = signal(40);
export const isErasing = signal(false);
export const guideColour = signal<keyof typeof GUIDE_COLOURS>("Green");

/** Adds a stroke, and turns to the job that it is for. */
function commit(stroke: Stroke): void {
  changeWork({ ...work.value!, strokes: [...work.value!.strokes, stroke] });
  if (!stroke.colour) return;
  if (stroke.layer === "hole" && settings.value.job === "new") choose({ job: "fill" });
  if (stroke.layer === "guide" || stroke.layer === "referenceGuide") choose({ job: "new" });
}

/** Paints on one layer. `wet` holds the stroke until it ends. */
export function brushTool(layer: Layer, sheet: Size, zoom: number, wet: Signal<Stroke | undefined>): Tool {
  const onSheet = ({ x, y }: Point): Point => ({ x: x / sheet.width, y: y / sheet.height });
  return {
    diameter: diameter.value,
    begin(place): void {
      const colour = isErasing.value ? undefined : MASK_COLOURS[layer] ?? GUIDE_COLOURS[guideColour.value];
      wet.value = { layer, colour, breadth: diameter.value / zoom / sheet.width, points: [onSheet(place)] };
    },
    extend(place): void {
      wet.value &&= { ...wet.value, points: [...wet.value.points, onSheet(place)] };
    },
    end(isKept): void {
      if (isKept && wet.value) commit(wet.value);
      wet.value = undefined;
    },
  };
}

/** The nearest box that lies in a sheet, and is large enough to learn from. */
export function boxWithin(box: Box, sheet: Size): Box {
  const within = (value: number, least: number, most: number): number =>
    Math.min(most, Math.max(least, Math.round(value)));
  const width = within(box.width, LEAST_SIDE, sheet.width);
  const height = within(box.height, LEAST_SIDE, sheet.height);
  return { x: within(box.x, 0, sheet.width - width), y: within(box.y, 0, sheet.height - height), width, height };
}

/** Crops the reference, or with no box takes the whole of it again. */
export function cropTo(crop: Box | undefined): void {
  changeWork({ ...work.value!, crop });
}

/** A drag in progress with the crop tool. */
export interface CropDrag {
  readonly from: Point;
  readonly box?: Box;
}

function contains({ x, y, width, height }: Box, place: Point): boolean {
  return place.x > x && place.x < x + width && place.y > y && place.y < y + height;
}

function spanned(from: Point, to: Point, sheet: Size): Box {
  const x = Math.max(0, Math.min(from.x, to.x));
  const y = Math.max(0, Math.min(from.y, to.y));
  const right = Math.min(sheet.width, Math.max(from.x, to.x));
  const bottom = Math.min(sheet.height, Math.max(from.y, to.y));
  return { x, y, width: right - x, height: bottom - y };
}

/** A drag inside the crop moves it, and any other draws a new one. */
export function cropTool(crop: Box | undefined, sheet: Size, drag: Signal<CropDrag | undefined>): Tool {
  return {
    diameter: DIAMETERS.least,
    begin(from): void {
      drag.value = { from };
    },
    extend(to): void {
      const { from } = drag.value!;
      const isMoving = crop && contains(crop, from);
      const box = isMoving
        ? { ...crop, x: crop.x + to.x - from.x, y: crop.y + to.y - from.y }
        : spanned(from, to, sheet);
      drag.value = { from, box: boxWithin(box, sheet) };
    },
    end(isKept): void {
      if (isKept && drag.value?.box) cropTo(drag.value.box);
      drag.value = undefined;
    },
  };
}

/** Strokes over a picture. They go on a sheet of their own first, so that the eraser spares the picture. */
export function paintDrawing(strokes: readonly Stroke[], sheet: Size): Drawing {
  return (context) => {
    const layer = new OffscreenCanvas(context.canvas.width, context.canvas.height).getContext("2d")!;
    layer.setTransform(context.getTransform());
    layer.rect(0, 0, sheet.width, sheet.height);
    layer.clip();
    drawStrokes(layer, strokes, sheet);
    context.save();
    context.resetTransform();
    context.globalAlpha = 1 - SEE_THROUGH;
    context.drawImage(layer.canvas, 0, 0);
    context.restore();
  };
}

/** Dims what a crop leaves out. */
export function cropDrawing(crop: Box | undefined, sheet: Size): Drawing {
  return (context) => {
    if (!crop) return;
    const { x, y, width, height } = crop;
    context.rect(0, 0, sheet.width, sheet.height);
    context.rect(x, y, width, height);
    context.fillStyle = "rgb(0 0 0 / 65%)";
    context.fill("evenodd");
    context.strokeStyle = "white";
    context.lineWidth = devicePixelRatio / context.getTransform().a;
    context.strokeRect(x, y, width, height);
  };
}
