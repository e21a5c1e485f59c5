/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { Point } from "../../model/strokes.ts";
import type { Picture } from "../../model/work.ts";
import { signal, useEffect, useRef, useSignal, type VNode } from "../../preact.ts";
import { Choice, entriesOf } from "../common/buttons.tsx";
import { ARROWS } from "../common/gestures.ts";
import { useSize } from "../common/use_size.ts";
import { Pane } from "../common/viewport.tsx";
import type { LitScene, Shape } from "./lit_scene.ts";

const SHAPES: Record<Shape, string> = { plane: "Plane", cylinder: "Cylinder", sphere: "Sphere" };

/** The share of the way from the middle to the edge that an arrow key moves the light. */
const KEY_STEP = 0.1;

const shape = signal<Shape>("plane");

/** Where the light is, from −1 to 1 across and down the pane. */
const light = signal<Point>({ x: -0.5, y: -0.5 });

function moveLight(x: number, y: number): void {
  const within = (share: number): number => Math.min(1, Math.max(-1, share));
  light.value = { x: within(x), y: within(y) };
}

function onPointer({ buttons, offsetX, offsetY, target }: PointerEvent): void {
  const { clientWidth, clientHeight } = target as Element;
  if (buttons) moveLight(2 * offsetX / clientWidth - 1, 2 * offsetY / clientHeight - 1);
}

function onKeyDown(event: KeyboardEvent): void {
  const arrow = ARROWS[event.key];
  if (!arrow) return;
  event.preventDefault();
  moveLight(light.value.x + KEY_STEP * arrow.x, light.value.y + KEY_STEP * arrow.y);
}

/** A material on a shape, under a light that can be moved. */
export function LitView({ pictures }: { pictures: readonly Picture[] }): VNode {
  const frame = useRef<HTMLDivElement | null>(null);
  const canvas = useRef<HTMLCanvasElement | null>(null);
  const size = useSize(frame);
  const scene = useSignal<LitScene | undefined>(undefined);
  const dressed = useSignal<readonly Picture[] | undefined>(undefined);
  const hasFailed = useSignal(false);
  const onFailure = (): void => void (hasFailed.value = true);

  useEffect(() => {
    // The 3D library is large, and only this view needs it.
    import("./lit_scene.ts").then(({ LitScene }) => {
      if (canvas.current) scene.value = new LitScene(canvas.current);
    }).catch(onFailure);
    return () => scene.value?.dispose();
  }, []);
  useEffect(() => {
    scene.value?.dress(pictures).then(() => dressed.value = pictures, onFailure);
  }, [scene.value, pictures]);
  useEffect(() => {
    if (dressed.value) scene.value!.draw(size, shape.value, light.value);
  }, [dressed.value, size, shape.value, light.value]);

  const relief = pictures.length > 1 ? "" : " With no maps, brightness stands in for height.";
  const { x, y } = light.value;
  return (
    <Pane
      title="Result, lit"
      detail={`Drag to move the light.${relief}`}
      buttons={
        <Choice
          label="Shape"
          choices={entriesOf(SHAPES)}
          value={shape.value}
          onChange={(to) => shape.value = to}
        />
      }
    >
      <div ref={frame} class="viewport">
        <canvas
          ref={canvas}
          role="application"
          aria-label="Result, lit"
          aria-busy={!dressed.value}
          tabIndex={0}
          onPointerDown={onPointer}
          onPointerMove={onPointer}
          onKeyDown={onKeyDown}
        />
        {hasFailed.value
          ? <p class="empty">This browser cannot draw in 3D (WebGL 2). The other views still work.</p>
          : <div class="ring sun" style={{ left: `${50 + 50 * x}%`, top: `${50 + 50 * y}%` }} />}
      </div>
    </Pane>
  );
}
