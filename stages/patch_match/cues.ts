/** The things that steer matches: a pattern's rhythm, a guide's regions, and a layout that is to be kept. */
import type { Size } from "../../engine/plugin_api.ts";
import { type Cue, CUE_VALUES, type Reader } from "./guide.ts";
import type { Pyramid } from "./pyramid.ts";
import type { Rhythm } from "./rhythm.ts";
import type { Sources } from "./sources.ts";
import type { Phase } from "./unit_cell.ts";

/** What half a cycle costs. A strict pattern's cost grows once a cycle has this many pixels, to keep its lines straight. */
const RHYTHM_COST = 1.6;
const TIGHT_PERIOD = 8;

/** What each of two regions costs when a match has the wrong one. */
const REGION_COST = 1.5;

/** A layout is held where the reference is about this many pixels across. Finer detail is free. */
const LAYOUT_SIDE = 64;

/** What a difference of a channel's whole range costs, which is `LAYOUT_RANGE` deviations. */
const LAYOUT_COST = 8;
const LAYOUT_RANGE = 6;

/** At finer sizes that cost falls by this power of the size. Held as firmly there, shapes would shatter to fit. */
const LAYOUT_RELEASE = 1.5;

/** The cosine of each 256th of a turn, from 0 to 1. */
const COSINES = Float64Array.from({ length: 256 }, (_, step) => (1 + Math.cos(step * Math.PI / 128)) / 2);

/** Each phase as a point on a circle, so that the cost of a difference knows no wrap. */
function phaseReader(phases: readonly Phase[]): Reader {
  return (x, y, values) => {
    for (let wave = 0; wave < phases.length; wave++) {
      const step = Math.round(256 * phases[wave](x, y));
      values[2 * wave] = COSINES[step & 255];
      values[2 * wave + 1] = COSINES[step - 64 & 255];
    }
  };
}

function rhythmCue({ references, canvas, period, isStrict }: Rhythm, resolution: number): Cue {
  const tightness = isStrict ? Math.max(1, period * resolution / TIGHT_PERIOD) : 1;
  return { tiles: references.map(phaseReader), canvas: phaseReader(canvas), cost: RHYTHM_COST * tightness };
}

/** Interpolates planes that are at some resolution, and maps each value into the range from 0 to 1. */
function planeReader(
  planes: readonly Float32Array[],
  { width, height }: Size,
  resolution: number,
  toUnit: (value: number, plane: number) => number = (value) => value,
): Reader {
  return (fullX, fullY, values) => {
    const x = Math.max(0, Math.min(width - 1, fullX * resolution));
    const y = Math.max(0, Math.min(height - 1, fullY * resolution));
    const at = Math.floor(y) * width + Math.floor(x);
    const across = x % 1;
    const down = y % 1;
    const right = Math.ceil(across);
    const below = width * Math.ceil(down);
    for (let i = 0; i < planes.length; i++) {
      const plane = planes[i];
      const upper = plane[at] + across * (plane[at + right] - plane[at]);
      const lower = plane[at + below] + across * (plane[at + below + right] - plane[at + below]);
      values[i] = Math.max(0, Math.min(1, toUnit(upper + down * (lower - upper), i)));
    }
  };
}

/** The regions, a little blurred, so that a border on the canvas gets its patches from a border in the reference. */
function regionCues(pyramids: readonly Pyramid[], canvas: Pyramid, resolution: number): Cue[] {
  const blurred = resolution / 2;
  const regionsOf = (pyramid: Pyramid, first: number): Reader => {
    const level = pyramid.at(blurred);
    return planeReader(level.regions!.slice(first, first + CUE_VALUES), level, blurred);
  };
  return Array.from({ length: Math.ceil(canvas.sample.regions!.length / CUE_VALUES) }, (_, i) => ({
    tiles: pyramids.map((pyramid) => regionsOf(pyramid, CUE_VALUES * i)),
    canvas: regionsOf(canvas, CUE_VALUES * i),
    cost: REGION_COST,
  }));
}

function layoutCue(pyramids: readonly Pyramid[], layout: Pyramid, resolution: number): Cue {
  const { width, height } = pyramids[0].sample;
  const held = Math.min(resolution, 2 ** Math.round(Math.log2(LAYOUT_SIDE / Math.min(width, height))));
  const count = Math.min(CUE_VALUES, layout.sample.planes.length);
  const channels = pyramids[0].at(held).channels.slice(0, count);
  const means = channels.map((plane) => plane.reduce((sum, value) => sum + value) / plane.length);
  const variances = channels.map((plane, c) =>
    plane.reduce((sum, value) => sum + (value - means[c]) ** 2, 0) / plane.length
  );
  const range = LAYOUT_RANGE * Math.sqrt(Math.max(...variances)) || 1;
  const coloursOf = (pyramid: Pyramid): Reader => {
    const level = pyramid.at(held);
    return planeReader(level.channels.slice(0, count), level, held, (value, c) => 0.5 + (value - means[c]) / range);
  };
  const cost = LAYOUT_COST * CUE_VALUES / count * (held / resolution) ** LAYOUT_RELEASE;
  return { tiles: pyramids.map(coloursOf), canvas: coloursOf(layout), cost };
}

/** The cues of a run, at one size. */
export function cuesAt({ pyramids, rhythm, regions, layout }: Sources, resolution: number): Cue[] {
  return [
    ...rhythm ? [rhythmCue(rhythm, resolution)] : [],
    ...regions ? regionCues(pyramids, regions, resolution) : [],
    ...layout ? [layoutCue(pyramids, layout, resolution)] : [],
  ];
}
