/** How a picture lies in its pane. Panes that share a camera move together. */
import type { Size } from "../../../core.ts";
import type { Point } from "../../model/strokes.ts";
import { batch, computed, signal, useMemo } from "../../preact.ts";

/** The zooms that the buttons and the keys step through. */
const ZOOMS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32];

/** The room around a picture that is fitted to its pane, in the screen's pixels. */
const MARGIN = 8;

const CENTRE: Point = { x: 0, y: 0 };

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** A zoom and a place. Places on the screen are measured from the middle of the pane. */
export class Camera {
  readonly pane = signal<Size>({ width: 0, height: 0 });
  /** The place that is in the middle of the pane, in pixels from the middle of the picture. */
  readonly centre = signal(CENTRE);
  readonly #chosen = signal<number | undefined>(undefined);

  /** The screen's pixels to one of the picture's. */
  readonly zoom = computed(() => this.#chosen.value ?? this.#fitting());

  /** `content` is what must fit. Where it is to be judged, it is enlarged by whole steps only, which blur nothing. */
  constructor(readonly content: Size, readonly isJudged: boolean) {}

  #fitting(): number {
    const { width, height } = this.pane.value;
    const exact = Math.min((width - 2 * MARGIN) / this.content.width, (height - 2 * MARGIN) / this.content.height);
    return exact >= 1 && this.isJudged ? Math.floor(exact) : Math.max(exact, ZOOMS[0]);
  }

  fit(): void {
    batch(() => {
      this.#chosen.value = undefined;
      this.centre.value = CENTRE;
    });
  }

  /** Drags the picture by some of the screen's pixels, but never out of sight. */
  pan({ x, y }: Point): void {
    const { width, height } = this.content;
    const zoom = this.zoom.value;
    const centre = this.centre.value;
    this.centre.value = {
      x: clamp(centre.x - x / zoom, -width / 2, width / 2),
      y: clamp(centre.y - y / zoom, -height / 2, height / 2),
    };
  }

  /** Zooms, and keeps what is at one place on the screen there. */
  zoomTo(zoom: number, about: Point = CENTRE): void {
    const next = clamp(zoom, ZOOMS[0], ZOOMS.at(-1)!);
    const drift = 1 - next / this.zoom.value;
    batch(() => {
      this.#chosen.value = next;
      this.pan({ x: about.x * drift, y: about.y * drift });
    });
  }

  zoomIn(): void {
    this.zoomTo(ZOOMS.find((zoom) => zoom > this.zoom.value) ?? Infinity);
  }

  zoomOut(): void {
    this.zoomTo(ZOOMS.findLast((zoom) => zoom < this.zoom.value) ?? 0);
  }

  /** Where the corner of a picture is, from the corner of the pane. */
  cornerOf({ width, height }: Size): Point {
    const { pane, centre, zoom } = this;
    return {
      x: Math.round(pane.value.width / 2 - (width / 2 + centre.value.x) * zoom.value),
      y: Math.round(pane.value.height / 2 - (height / 2 + centre.value.y) * zoom.value),
    };
  }
}

/** A camera that fits all of some pictures, and starts afresh when their sizes change. */
export function useCamera(sizes: readonly Size[], isJudged: boolean = true): Camera {
  const width = Math.max(...sizes.map((size) => size.width));
  const height = Math.max(...sizes.map((size) => size.height));
  return useMemo(() => new Camera({ width, height }, isJudged), [width, height]);
}
