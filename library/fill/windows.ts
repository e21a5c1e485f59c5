/** For each part of a fill: what the engine paints on, and what of the picture it learns from. */
import type { Plan } from "../../engine/pipeline/plan.ts";
import { filteredResolution, LEAST_SIDE, leastCanvas, type Scaling, scalingFor } from "../../engine/run/phases.ts";
import type { Image } from "../../image/image.ts";
import { gather, placesFrom, sizeOf, type View } from "../../image/view.ts";
import type { Window } from "../../image/window.ts";
import { total } from "../../kernels/arrays.ts";
import { fastLength } from "../../kernels/sizes.ts";
import type { Prepared } from "../references.ts";
import { GUTTER, SIDE_STEP } from "../wrap.ts";
import { type Axis, type FillOptions, type Frame, frameOf } from "./frame.ts";
import { boundsOf, boxesIn, type Costs, partsOf } from "./parts.ts";

/** How much of the picture around a part statistics see. */
const CONTEXT = 32;

/** Patches see this much, or this share of the part or of what they study, which is most of a patch at the coarsest size. */
const PATCH_CONTEXT = 64;
const PATCH_CONTEXT_OF_PART = 1 / 3;
const PATCH_CONTEXT_OF_STUDIED = 1 / 8;

/** The side of what is studied around a small part. Patches take this many times a larger part, up to a limit. */
const STUDIED = 512;
const PATCH_STUDIED_PARTS = 8;
const MOST_PATCH_STUDIED = 1024;

/** What is studied reaches at least this far past a part. */
const STUDIED_MARGIN = 64;

/** It grows until it has this many pixels to learn from, and these for each pixel of the hole. */
const LEAST_LEARNT = 128 ** 2;
const LEARNT_PER_HOLE = { statistics: 0.5, patches: 2 };

/** The sides of parts, for three channels, and what an analysis costs, as a square of pixels painted. */
const SIDES = {
  statistics: { longest: 512, largest: 768, analysis: 128 },
  patches: { longest: 1024, largest: 2048, analysis: 512 },
};

/** One window of a fill. */
export interface FillWindow {
  /** In the result: the part that it is to make, and what its canvas shows. */
  readonly part: View;
  readonly canvas: View;
  /** In the first reference. */
  readonly studied: View;
  readonly scaling: Scaling;
}

/** A fill, laid out. */
export interface Fill {
  readonly frame: Frame;
  readonly windows: readonly FillWindow[];
  readonly followsLight: boolean;
  /** Patches paint the full size. */
  readonly byPatches: boolean;
}

/** What all of a fill's windows are laid out from. */
interface Setting {
  readonly prepared: Prepared;
  readonly plan: Plan;
  readonly frame: Frame;
  readonly method: "statistics" | "patches";
  /** The pixels of the first reference that may be learnt from. */
  readonly learnable: number;
  /**
   * The free pixels between opposite sides of a canvas. For statistics they also take up the slack: a hole that had to
   * meet every statistic by itself would be driven to ripples. An extension has slack enough with half.
   */
  readonly gutter: number;
}

/** The places of a canvas along an axis: some of the result's, and then a gutter. */
function canvasPlaces(axis: Axis, start: number, end: number, padded: (length: number) => number): Int32Array {
  const from = axis.wraps ? start : Math.max(0, start);
  const count = (axis.wraps ? end : Math.min(axis.length, end)) - from;
  if (axis.wraps && padded(count) >= axis.length) return placesFrom(0, axis.length, axis.length);
  const places = new Int32Array(padded(count)).fill(-1);
  places.set(placesFrom(from, count, axis.length));
  return places;
}

function canvasOf({ frame, plan, method, gutter }: Setting, part: Window, scaling: Scaling): View {
  const least = leastCanvas(plan, scaling);
  const isFiltered = filteredResolution(plan, scaling.size) > 0;
  const forPatches = Math.max(
    PATCH_CONTEXT,
    PATCH_CONTEXT_OF_PART * Math.min(part.width, part.height),
    PATCH_CONTEXT_OF_STUDIED * Math.min(scaling.size.width, scaling.size.height),
  );
  const context = method === "patches" ? Math.round(forPatches) : CONTEXT;
  const padded = (length: number): number => {
    const side = Math.max(least, length + gutter);
    return isFiltered ? fastLength(side, SIDE_STEP) : side;
  };
  return {
    columns: canvasPlaces(frame.x, part.x - context, part.x + part.width + context, padded),
    rows: canvasPlaces(frame.y, part.y - context, part.y + part.height + context, padded),
  };
}

/** About `count` of the picture's places, as near to the middle of a part as they can be. */
function studiedPlaces(axis: Axis, start: number, length: number, count: number): Int32Array {
  const { pictureLength, offset } = axis;
  if (count >= pictureLength) return placesFrom(0, pictureLength, pictureLength);
  if (axis.wraps && start + length > axis.length && length < axis.length) {
    // A band lies between the picture's two ends.
    return placesFrom(-(count >> 1), count, pictureLength);
  }
  const middle = (start + (length >> 1)) % axis.length - offset;
  return placesFrom(Math.max(0, Math.min(pictureLength - count, middle - (count >> 1))), count, pictureLength);
}

/** A view without the columns and rows at its edges that hold nothing to learn from, as far as a least size. */
function trimmed(view: View, ignored: Float32Array): View {
  const size = sizeOf(view);
  const learnt = { size, hole: ignored.map((mark) => 1 - mark) };
  const { x, y, width, height } = boundsOf(boxesIn(learnt, { ...size, x: 0, y: 0 }));
  const trim = (places: Int32Array, start: number, length: number): Int32Array => {
    const count = Math.max(LEAST_SIDE, length);
    const first = Math.min(start, places.length - count);
    return places.slice(first, first + count);
  };
  return { columns: trim(view.columns, x, width), rows: trim(view.rows, y, height) };
}

function studiedAround({ prepared, frame, method, learnable }: Setting, part: Window, holeCount: number): View {
  const [{ image, hole: ignored }] = prepared.references;
  const forPatches = Math.min(MOST_PATCH_STUDIED, PATCH_STUDIED_PARTS * Math.min(part.width, part.height));
  const side = method === "patches" ? Math.max(STUDIED, forPatches) : STUDIED;
  const wanted = Math.min(learnable, Math.max(LEAST_LEARNT, LEARNT_PER_HOLE[method] * holeCount));
  for (let growth = 1;; growth *= 1.25) {
    const count = (length: number): number => Math.round(growth * Math.max(side, length + 2 * STUDIED_MARGIN));
    const view = {
      columns: studiedPlaces(frame.x, part.x, part.width, count(part.width)),
      rows: studiedPlaces(frame.y, part.y, part.height, count(part.height)),
    };
    const marks = ignored && gather(ignored, image.width, view);
    if (view.columns.length * view.rows.length - (marks ? total(marks) : 0) < wanted) continue;
    return marks ? trimmed(view, marks) : view;
  }
}

function viewOf({ x, y, width, height }: Window, { size }: Frame): View {
  return { columns: placesFrom(x, width, size.width), rows: placesFrom(y, height, size.height) };
}

function scalingOf({ prepared, plan }: Setting, studied: View): Scaling {
  return scalingFor(plan, [sizeOf(studied), ...prepared.references.slice(1).map(({ image }) => image)]);
}

function windowFor(setting: Setting, part: Window): FillWindow {
  const { frame } = setting;
  const view = viewOf(part, frame);
  const studied = studiedAround(setting, part, total(gather(frame.hole, frame.size.width, view)));
  const scaling = scalingOf(setting, studied);
  return { part: view, canvas: canvasOf(setting, part, scaling), studied, scaling };
}

function costsOf({ frame, method, gutter }: Setting, { planes }: Image, extend: boolean | undefined): Costs {
  const { longest, largest, analysis } = SIDES[method];
  const around = 2 * (method === "patches" ? PATCH_CONTEXT : CONTEXT) + gutter;
  const along = (axis: Axis, length: number): number =>
    Math.min(length + around, axis.length + (axis.wraps ? 0 : gutter));
  return {
    of: ({ width, height }) => along(frame.x, width) * along(frame.y, height) + analysis ** 2,
    longest,
    // An extension that is too large is refused, with a size that fits. A hole has no such cure.
    largest: extend ? Infinity : largest ** 2 * 3 / Math.max(3, planes.length),
  };
}

function settingOf(prepared: Prepared, plan: Plan, options: FillOptions): Setting {
  const [{ image, hole }] = prepared.references;
  const method = filteredResolution(plan, image) < 1 ? "patches" : "statistics";
  return {
    prepared,
    plan,
    frame: frameOf(prepared, options, method === "patches"),
    method,
    learnable: image.width * image.height - (hole ? total(hole) : 0),
    gutter: options.extend || method === "patches" ? GUTTER / 2 : GUTTER,
  };
}

/** Lays out a fill. */
export function planFill(prepared: Prepared, plan: Plan, options: FillOptions): Fill {
  const setting = settingOf(prepared, plan, options);
  const parts = partsOf(setting.frame, costsOf(setting, prepared.references[0].image, options.extend));
  return {
    frame: setting.frame,
    windows: parts.map((part) => windowFor(setting, part)),
    followsLight: true,
    byPatches: setting.method === "patches",
  };
}

/** The layout that a checkpoint of version 1 has: one window for everything, with the light left in. */
export function planFirstVersionFill(prepared: Prepared, plan: Plan, options: FillOptions): Fill {
  const setting = settingOf(prepared, plan, options);
  const { frame } = setting;
  const [{ image }] = prepared.references;
  const whole = { ...frame.size, x: 0, y: 0 };
  const part = options.tile ? whole : boundsOf(boxesIn(frame, whole));
  const reach = options.extend || options.tile ? Infinity : STUDIED / 2;
  const near = (start: number, length: number, side: number): Int32Array => {
    const first = Math.max(0, start - reach);
    return placesFrom(first, Math.min(side, start + length + reach) - first, side);
  };
  const studied = { columns: near(part.x, part.width, image.width), rows: near(part.y, part.height, image.height) };
  const canvas = canvasOf(setting, part, scalingFor(plan, prepared.references.map(({ image }) => image)));
  const window = { part: viewOf(part, frame), canvas, studied, scaling: scalingOf(setting, studied) };
  return { frame, windows: [window], followsLight: false, byPatches: false };
}
