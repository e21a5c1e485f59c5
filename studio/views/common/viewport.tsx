/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { Size } from "../../../core.ts";
import type { Box } from "../../model/work.ts";
import { type ComponentChildren, useLayoutEffect, useMemo, useRef, type VNode } from "../../preact.ts";
import { IconButton } from "./buttons.tsx";
import type { Camera } from "./camera.ts";
import { Gestures, type Scene } from "./gestures.ts";
import { useSize } from "./use_size.ts";

/** Draws in the picture's own pixels, with its corner at the origin. */
export type Drawing = (context: CanvasRenderingContext2D) => void;

interface ViewportProps extends Scene {
  label: string;
  draw: Drawing;
}

/** The drawing of a picture, or of a part of it, at some size. */
export function drawingOf(bitmap: ImageBitmap | undefined, { width, height }: Size, part?: Box): Drawing {
  return (context) => {
    if (!bitmap) return;
    const from = part ?? { x: 0, y: 0, width: bitmap.width, height: bitmap.height };
    if (from.width > width * context.getTransform().a) context.imageSmoothingEnabled = true;
    context.drawImage(bitmap, from.x, from.y, from.width, from.height, 0, 0, width, height);
  };
}

function paint(canvas: HTMLCanvasElement, pane: Size, { camera, size, draw }: ViewportProps): void {
  const corner = camera.cornerOf(size);
  const zoom = camera.zoom.value;
  const ratio = devicePixelRatio;
  canvas.width = Math.round(pane.width * ratio);
  canvas.height = Math.round(pane.height * ratio);
  const context = canvas.getContext("2d")!;
  context.setTransform(zoom * ratio, 0, 0, zoom * ratio, Math.round(corner.x * ratio), Math.round(corner.y * ratio));
  // Pixels show as squares wherever those would come out even, or large.
  context.imageSmoothingEnabled = zoom < 3 && !Number.isInteger(zoom * ratio);
  context.imageSmoothingQuality = "high";
  if (canvas.width && canvas.height) draw(context);
}

function Ring({ gestures, diameter }: { gestures: Gestures; diameter: number }): VNode | null {
  const place = gestures.cursor.value;
  if (!place) return null;
  return <div class="ring" style={{ left: `${place.x}px`, top: `${place.y}px`, width: `${diameter}px` }} />;
}

/** A picture that can be moved and zoomed, and painted on if there is a tool. */
export function Viewport(props: ViewportProps): VNode {
  const { label, camera, size, tool } = props;
  const frame = useRef<HTMLDivElement | null>(null);
  const canvas = useRef<HTMLCanvasElement | null>(null);
  const pane = useSize(frame);
  const gestures = useMemo(() => new Gestures(props), []);
  gestures.scene = props;
  const corner = camera.cornerOf(size);
  const zoom = camera.zoom.value;
  useLayoutEffect(() => {
    camera.pane.value = pane;
  }, [camera, pane]);
  useLayoutEffect(() => paint(canvas.current!, pane, props));
  const [left, top, width, height] = [corner.x, corner.y, size.width * zoom, size.height * zoom]
    .map((length) => `${Math.floor(length)}px`);
  return (
    <div ref={frame} class="viewport">
      <div class="chequers" style={{ left, top, width, height }} />
      <canvas
        ref={canvas}
        class={tool ? "tool" : undefined}
        role={tool ? "application" : "img"}
        aria-label={label}
        tabIndex={0}
        onPointerDown={gestures.onPointerDown}
        onPointerMove={gestures.onPointerMove}
        onPointerUp={gestures.onPointerUp}
        onPointerCancel={gestures.onPointerUp}
        onPointerLeave={gestures.onLeave}
        onBlur={gestures.onLeave}
        onWheel={gestures.onWheel}
        onKeyDown={gestures.onKeyDown}
      />
      {tool && <Ring gestures={gestures} diameter={tool.diameter} />}
    </div>
  );
}

/** The zoom, and buttons that change it. */
export function ZoomButtons({ camera }: { camera: Camera }): VNode {
  return (
    <div class="zoom" role="group" aria-label="Zoom">
      <IconButton icon="minus" label="Zoom out" onClick={() => camera.zoomOut()} />
      <button type="button" class="quiet figure" title="Zoom to 100%" onClick={() => camera.zoomTo(1)}>
        {Math.round(100 * camera.zoom.value)}%
      </button>
      <IconButton icon="plus" label="Zoom in" onClick={() => camera.zoomIn()} />
      <button type="button" class="quiet" onClick={() => camera.fit()}>Fit</button>
    </div>
  );
}

interface PaneProps {
  title: string;
  detail?: string;
  buttons?: ComponentChildren;
  children: ComponentChildren;
}

/** A picture under its caption. */
export function Pane({ title, detail, buttons, children }: PaneProps): VNode {
  return (
    <figure class="pane">
      <figcaption>
        <b>{title}</b>
        <span title={detail}>{detail}</span>
        {buttons}
      </figcaption>
      {children}
    </figure>
  );
}
