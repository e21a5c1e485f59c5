/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
/** The two things that are painted on. */
import type { Size } from "../../../core.ts";
import { type Layer, type Stroke, strokesOf } from "../../model/strokes.ts";
import { sizeText } from "../../model/words.ts";
import { usedBox, type Work } from "../../model/work.ts";
import { useSignal, type VNode } from "../../preact.ts";
import { settings } from "../../state/session.ts";
import { useBitmap } from "../common/blob_image.tsx";
import { type Camera, useCamera } from "../common/camera.ts";
import type { Tool } from "../common/gestures.ts";
import { type Drawing, drawingOf, Pane, Viewport, ZoomButtons } from "../common/viewport.tsx";
import { brushTool, type CropDrag, cropDrawing, cropTool, paintDrawing } from "./brush.ts";

const BLANK_CANVAS = "#3b3e44";

function useBrush(work: Work, layer: Layer, sheet: Size, camera: Camera): { tool: Tool; drawing: Drawing } {
  const wet = useSignal<Stroke | undefined>(undefined);
  const strokes = strokesOf(wet.value ? [...work.strokes, wet.value] : work.strokes, layer);
  return { tool: brushTool(layer, sheet, camera.zoom.value, wet), drawing: paintDrawing(strokes, sheet) };
}

/** The whole reference, with one of its layers or, with none, its crop to change. */
export function ReferenceSheet({ work, layer }: { work: Work; layer?: Layer }): VNode {
  const [sheet] = work.reference.pictures;
  const camera = useCamera([sheet], false);
  const bitmap = useBitmap(sheet.shown);
  const brush = useBrush(work, layer ?? "hole", sheet, camera);
  const drag = useSignal<CropDrag | undefined>(undefined);
  const crop = drag.value?.box ?? work.crop;
  const draw: Drawing = (context) => {
    drawingOf(bitmap, sheet)(context);
    if (layer) brush.drawing(context);
    cropDrawing(crop, sheet)(context);
  };
  const tool = layer ? brush.tool : cropTool(work.crop, sheet, drag);
  return (
    <Pane title="Reference" detail={sizeText(crop ?? sheet)} buttons={<ZoomButtons camera={camera} />}>
      <Viewport label="Reference, to paint on" camera={camera} size={sheet} draw={draw} tool={tool} />
    </Pane>
  );
}

/** The canvas, with its guide. */
export function CanvasSheet({ work }: { work: Work }): VNode {
  const sheet = settings.value.size ?? usedBox(work);
  const camera = useCamera([sheet], false);
  const { tool, drawing } = useBrush(work, "guide", sheet, camera);
  const draw: Drawing = (context) => {
    context.fillStyle = BLANK_CANVAS;
    context.fillRect(0, 0, sheet.width, sheet.height);
    drawing(context);
  };
  return (
    <Pane title="Canvas" detail="what should go where" buttons={<ZoomButtons camera={camera} />}>
      <Viewport label="Canvas, to paint on" camera={camera} size={sheet} draw={draw} tool={tool} />
    </Pane>
  );
}
