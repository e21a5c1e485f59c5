/** What a match must agree in besides its pixels, as bytes for each place of the atlas and each patch of the canvas. */
import { cornersOf, HALF_PATCH, type Spread } from "./field.ts";
import type { Phase, Rhythm } from "./rhythm.ts";

/** Writes four bytes for a point of a full-size picture. */
type Writer = (x: number, y: number, bytes: Uint8Array, at: number) => void;

/** Four bytes that matches should agree in: for each tile of the atlas, and for the canvas. */
export interface Cue {
  readonly tiles: readonly Writer[];
  readonly canvas: Writer;
}

/** The cosine of each 256th of a turn, as a byte. */
const COSINES = Uint8Array.from({ length: 256 }, (_, step) => Math.round(128 + 127 * Math.cos(step * Math.PI / 128)));

/** Each phase as a point on a circle, so that the cost of a difference knows no wrap. */
function phaseWriter(phases: readonly Phase[]): Writer {
  return (x, y, bytes, at) => {
    for (let wave = 0; wave < phases.length; wave++) {
      const step = Math.round(256 * phases[wave](x, y));
      bytes[at + 2 * wave] = COSINES[step & 255];
      bytes[at + 2 * wave + 1] = COSINES[step - 64 & 255];
    }
  };
}

/** The cue that keeps a regular pattern in step. */
export function rhythmCue({ references, canvas }: Rhythm): Cue {
  return { tiles: references.map(phaseWriter), canvas: phaseWriter(canvas) };
}

/** The cues at the centre of each of the atlas's patches. */
export function atlasGuide(cues: readonly Cue[], { layout, resolution }: Spread): Uint8Array {
  const depth = 4 * cues.length;
  const bytes = new Uint8Array(depth * layout.width * layout.height);
  const centreOf = (corner: number): number => (corner - layout.margin + HALF_PATCH) / resolution;
  cues.forEach(({ tiles }, cue) =>
    layout.tiles.forEach(({ start, across, down }, tile) => {
      for (let y = 0; y < down; y++) {
        const first = depth * (start + y * layout.width) + 4 * cue;
        for (let x = 0; x < across; x++) tiles[tile](centreOf(x), centreOf(y), bytes, first + depth * x);
      }
    })
  );
  return bytes;
}

/** The cues at the centre of each of the canvas's patches. `full` is the canvas's full size. */
export function canvasGuide(cues: readonly Cue[], spread: Spread, full: { width: number; height: number }): Uint8Array {
  const { columns, rows, width, height } = spread;
  const depth = 4 * cues.length;
  const bytes = new Uint8Array(depth * columns * rows);
  const xs = cornersOf(columns, width).map((left) => (left + HALF_PATCH) % width * full.width / width);
  const ys = cornersOf(rows, height).map((top) => (top + HALF_PATCH) % height * full.height / height);
  cues.forEach(({ canvas }, cue) =>
    ys.forEach((y, row) => xs.forEach((x, column) => canvas(x, y, bytes, depth * (row * columns + column) + 4 * cue)))
  );
  return bytes;
}
