/** One result of a fill, as its windows are painted one after another. */
import { channelsOf, type ChannelSource, planesOf, type Reference } from "../../engine/run/channels.ts";
import type { Image } from "../../image/image.ts";
import { rangeOf } from "../../image/real.ts";
import { gather, scatter, sizeOf, type View, within } from "../../image/view.ts";
import type { Ground } from "../ground.ts";
import { inOwnUnits, normalise, unstack } from "../material.ts";
import type { Prepared } from "../references.ts";
import { mirrored } from "../wrap.ts";
import { type Axis, framed } from "./frame.ts";
import { type Light, putShadesBack, takeShadesOff } from "./light.ts";
import { regionMaker } from "./roughness.ts";
import { ownSources, sampled, type Sources, sourcesAlong } from "./sources.ts";
import type { Fill, FillWindow } from "./windows.ts";

/** A window's part as it was painted: every plane, in the engine's range, with its light on. */
export type Painted = readonly Float32Array[];

/** A window, ready to be worked. */
export interface Easel {
  /** What to measure in place of the first reference. */
  readonly studied: Reference;
  groundFor(sources: readonly ChannelSource[]): Ground;
  paintedFrom(channels: readonly Float32Array[], sources: readonly ChannelSource[]): Painted;
}

/** The picture's places for some of the result's. */
function inPicture({ offset, pictureLength }: Axis, places: Int32Array): Int32Array {
  return places.map((place) => place >= offset && place < offset + pictureLength ? place - offset : -1);
}

/** Marks where a view goes from the picture's one end to its other, which is no edge of the texture. */
function withSeams(ignored: Float32Array | undefined, { columns, rows }: View): Float32Array | undefined {
  const [column, row] = [columns.indexOf(0), rows.indexOf(0)];
  if (column <= 0 && row <= 0) return ignored;
  const marks = ignored ?? new Float32Array(columns.length * rows.length);
  if (row > 0) marks.fill(1, (row - 1) * columns.length, (row + 1) * columns.length);
  for (let at = column; column > 0 && at < marks.length; at += columns.length) marks.fill(1, at - 1, at + 1);
  return marks;
}

function withMirroredGutters({ columns, rows }: View): View {
  const filled = (places: Int32Array): Int32Array => {
    const shown = places.findLastIndex((place) => place >= 0) + 1;
    return mirrored(shown, places.length).map((index) => places[index]);
  };
  return { columns: filled(columns), rows: filled(rows) };
}

/** The calm and the busy regions of a window, if it has both. */
function regionsOf(
  { roughness }: Light,
  ofStudied: Sources,
  unlearnt: Float32Array | undefined,
  ofCanvas: Sources,
): Record<"studied" | "canvas", Float32Array[]> | undefined {
  const studied = sampled(roughness, ofStudied);
  const regionsFor = regionMaker(studied, unlearnt);
  return regionsFor && { studied: regionsFor(studied), canvas: regionsFor(sampled(roughness, ofCanvas)) };
}

/** Squeezes planes towards the middle of the engine's range, in place. A factor over 1 undoes that. */
function squeeze(planes: readonly Float32Array[], factor: number): void {
  if (factor === 1) return;
  for (const plane of planes) for (let at = 0; at < plane.length; at++) plane[at] = 0.5 + factor * (plane[at] - 0.5);
}

/** The state of one result. */
export class Painting {
  /** `painted` has the parts of the first few windows, and grows. */
  constructor(
    private readonly prepared: Prepared,
    private readonly fill: Fill,
    private readonly light: Light,
    readonly painted: Painted[],
  ) {}

  /** Sets up the first window that is not painted. */
  next(): Easel {
    const { prepared, light, fill: { frame, windows, followsLight, byPatches } } = this;
    const window = windows[this.painted.length];
    const [{ image, hole: ignored }] = prepared.references;
    const area = sizeOf(window.canvas);
    const { planes, hole } = this.#canvasOf(window);
    const studied = image.planes.map((plane) => gather(plane, image.width, window.studied));
    const unlearnt = withSeams(ignored && gather(ignored, image.width, window.studied), window.studied);

    const ofStudied = { columns: ownSources(window.studied.columns), rows: ownSources(window.studied.rows) };
    const ofCanvas = this.#sourcesOf(withMirroredGutters(window.canvas));
    const shades = followsLight ? light.shadesIn(window.studied) : [];
    const isShaded = shades.some(Boolean);
    takeShadesOff(studied, shades, ofStudied, unlearnt);
    takeShadesOff(planes, shades, ofCanvas, hole);
    // Without its shading a plane may reach past the engine's range.
    const { low, high } = isShaded ? rangeOf([...studied, ...planes]) : { low: 0, high: 1 };
    const factor = 0.5 / Math.max(0.5, 0.5 - low, high - 0.5);
    squeeze([...studied, ...planes], factor);
    // Further references would have no regions to pool with.
    const mayHaveRegions = isShaded && byPatches && prepared.references.length === 1;
    const regions = mayHaveRegions ? regionsOf(light, ofStudied, unlearnt, ofCanvas) : undefined;

    const paintedFrom: Easel["paintedFrom"] = (channels, sources) => {
      const onCanvas = within(window.part, window.canvas);
      const own = channels.map((channel) => gather(channel, area.width, onCanvas));
      const made = planesOf(own, sources, onCanvas.columns.length * onCanvas.rows.length);
      squeeze(made, 1 / factor);
      putShadesBack(made, shades, this.#sourcesOf(window.part));
      normalise(made, prepared.formats);
      return made;
    };
    return {
      studied: { image: { ...sizeOf(window.studied), planes: studied }, hole: unlearnt, regions: regions?.studied },
      groundFor: (sources) => ({
        size: frame.size,
        area,
        directions: { regions: regions?.canvas },
        known: { channels: channelsOf(planes, sources), hole },
        picturesOf: (channels) => this.#picturesWith([...this.painted, paintedFrom(channels, sources)]),
      }),
      paintedFrom,
    };
  }

  #sourcesOf({ columns, rows }: View): Sources {
    return { columns: sourcesAlong(this.fill.frame.x, columns), rows: sourcesAlong(this.fill.frame.y, rows) };
  }

  #newPixelsOf({ part }: FillWindow): Float32Array {
    return gather(this.fill.frame.hole, this.fill.frame.size.width, part);
  }

  /** A canvas's planes and its hole. What earlier windows painted is known, and what later ones will paint is not. */
  #canvasOf({ canvas }: FillWindow): { planes: Float32Array[]; hole: Float32Array } {
    const { prepared: { references: [{ image }], original: { unknown } }, fill: { frame, windows } } = this;
    // Patches need no slack, and would stray in from a free gutter.
    const seen = this.fill.byPatches ? withMirroredGutters(canvas) : canvas;
    const shown = { columns: inPicture(frame.x, seen.columns), rows: inPicture(frame.y, seen.rows) };
    const planes = image.planes.map((plane) => gather(plane, image.width, shown));
    const hole = gather(frame.hole, frame.size.width, seen, 1);
    if (unknown) gather(unknown, image.width, shown).forEach((mark, at) => hole[at] ||= mark);
    this.painted.forEach((part, i) => {
      const place = within(windows[i].part, canvas);
      if (Object.values(place).some((places: Int32Array) => places.every((index) => index < 0))) return;
      const marked = this.#newPixelsOf(windows[i]);
      part.forEach((plane, c) => scatter(plane, marked, place, planes[c], canvas.columns.length));
      scatter(new Float32Array(marked.length), marked, place, hole, canvas.columns.length);
    });
    return { planes, hole };
  }

  /** The result and its maps, with some parts in them. The pixels that stay are the reference's very own. */
  #picturesWith(parts: readonly Painted[]): Image[] {
    const { prepared: { references: [{ image }], original, formats }, fill: { frame, windows } } = this;
    // Light that was evened goes back on, so that what is new meets what stays. But no gradient can tile.
    const staysEven = original.light && (frame.x.wraps || frame.y.wraps);
    const planes = (staysEven ? image.planes : original.planes).map((plane) => framed(plane, frame));
    if (staysEven) inOwnUnits(planes, formats);
    parts.forEach((part, i) => {
      const lit = part.map((plane, c) => {
        const light = staysEven ? undefined : original.light?.[c];
        const gains = light && sampled((x, y) => light[y * image.width + x], this.#sourcesOf(windows[i].part));
        return plane.map((value, at) => Math.max(0, Math.min(1, gains ? value * gains[at] : value)));
      });
      const marked = this.#newPixelsOf(windows[i]);
      inOwnUnits(lit, formats).forEach((plane, c) =>
        scatter(plane, marked, windows[i].part, planes[c], frame.size.width)
      );
    });
    return unstack(frame.size, planes, formats).map((picture, i) => {
      const resolution = original.resolutions[i];
      return resolution ? { ...picture, resolution } : picture;
    });
  }
}
