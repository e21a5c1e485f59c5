/** What the mouse, fingers, a pen and the keys do on a picture. */
import type { Size } from "../../../core.ts";
import type { Point } from "../../model/strokes.ts";
import { signal } from "../../preact.ts";
import type { Camera } from "./camera.ts";

/** The screen's pixels that an arrow key moves by. */
const KEY_STEP = 12;

/** The turn of the wheel, in its own pixels, that doubles the zoom. */
const WHEEL_DOUBLING = 300;

/** The way that each arrow key points. */
export const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** Something that a drag does in place of moving the picture. Its places are in the picture's pixels. */
export interface Tool {
  /** Of the ring that follows the pointer, in the screen's pixels. */
  readonly diameter: number;
  begin(place: Point): void;
  extend(place: Point): void;
  /** `isKept` is false when a second finger turns the drag into a pinch. */
  end(isKept: boolean): void;
}

/** What is in a pane now. */
export interface Scene {
  readonly camera: Camera;
  readonly size: Size;
  readonly tool?: Tool;
}

function gap(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** The gestures of one pane. Places are in the screen's pixels, from the pane's corner. */
export class Gestures {
  /** Where a tool would act. */
  readonly cursor = signal<Point | undefined>(undefined);
  readonly #pointers = new Map<number, Point>();
  #isUsingTool = false;

  constructor(public scene: Scene) {}

  #inPicture({ x, y }: Point): Point {
    const { camera, size } = this.scene;
    const corner = camera.cornerOf(size);
    return { x: (x - corner.x) / camera.zoom.value, y: (y - corner.y) / camera.zoom.value };
  }

  #middle(): Point {
    const { width, height } = this.scene.camera.pane.value;
    return { x: width / 2, y: height / 2 };
  }

  #zoomBy(factor: number, { x, y }: Point): void {
    const { camera } = this.scene;
    const middle = this.#middle();
    camera.zoomTo(camera.zoom.value * factor, { x: x - middle.x, y: y - middle.y });
  }

  #beginTool(place: Point): void {
    this.#isUsingTool = true;
    this.cursor.value = place;
    this.scene.tool!.begin(this.#inPicture(place));
  }

  #moveCursor(place: Point): void {
    this.cursor.value = place;
    if (this.#isUsingTool) this.scene.tool?.extend(this.#inPicture(place));
  }

  #endTool(isKept: boolean): void {
    if (this.#isUsingTool) this.scene.tool?.end(isKept);
    this.#isUsingTool = false;
  }

  readonly onPointerDown = (event: PointerEvent): void => {
    const place = { x: event.offsetX, y: event.offsetY };
    (event.target as Element).setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, place);
    const isAlone = this.#pointers.size === 1;
    this.#endTool(isAlone);
    if (this.scene.tool && isAlone && event.button === 0 && !event.shiftKey) this.#beginTool(place);
  };

  readonly onPointerMove = ({ pointerId, offsetX: x, offsetY: y }: PointerEvent): void => {
    const place = { x, y };
    const last = this.#pointers.get(pointerId);
    this.#moveCursor(place);
    if (!last) return;
    this.#pointers.set(pointerId, place);
    if (this.#isUsingTool) return;
    const [, other] = [...this.#pointers].find(([id]) => id !== pointerId) ?? [];
    if (other) this.#zoomBy(gap(place, other) / gap(last, other) || 1, other);
    const share = 1 / this.#pointers.size;
    this.scene.camera.pan({ x: share * (x - last.x), y: share * (y - last.y) });
  };

  readonly onPointerUp = ({ pointerId }: PointerEvent): void => {
    this.#pointers.delete(pointerId);
    this.#endTool(true);
  };

  readonly onLeave = (): void => {
    if (this.#pointers.size) return;
    this.#endTool(true);
    this.cursor.value = undefined;
  };

  readonly onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    this.#zoomBy(2 ** (-event.deltaY / WHEEL_DOUBLING), { x: event.offsetX, y: event.offsetY });
  };

  #onArrow({ x, y }: Point, movesPicture: boolean): void {
    if (movesPicture) return this.scene.camera.pan({ x: -4 * KEY_STEP * x, y: -4 * KEY_STEP * y });
    const from = this.cursor.value ?? this.#middle();
    this.#moveCursor({ x: from.x + KEY_STEP * x, y: from.y + KEY_STEP * y });
  }

  readonly onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const { camera, tool } = this.scene;
    if (ctrlKey || metaKey || altKey) return;
    if (key in ARROWS) this.#onArrow(ARROWS[key], !tool || shiftKey);
    else if (key === "+" || key === "=") camera.zoomIn();
    else if (key === "-") camera.zoomOut();
    else if (key === "0") camera.fit();
    else if (key === " " && this.#isUsingTool) this.#endTool(true);
    else if (key === " " && tool) this.#beginTool(this.cursor.value ?? this.#middle());
    else return;
    event.preventDefault();
  };
}
