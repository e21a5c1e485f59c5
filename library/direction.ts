/** What tells a new texture where things go: a guide, or a start whose layout is kept. */
import { channelCount } from "../engine/run/channels.ts";
import { InputError } from "../errors.ts";
import type { Image, Size } from "../image/image.ts";
import { addScaled, total } from "../kernels/arrays.ts";
import type { Ground } from "./ground.ts";
import { directionOf } from "./guides.ts";
import { checkImage } from "./material.ts";
import type { StoredModel } from "./model.ts";

/** The options that direct a run. */
export interface Directing {
  readonly guide?: Image | "alpha";
  readonly start?: Image;
  readonly keepLayout?: boolean;
}

/** Refuses a layout that there is no picture of. */
export function checkLayout({ start, keepLayout }: Directing): void {
  if (!keepLayout) return;
  if (start) return checkImage(start, "The start");
  throw new InputError([{ option: "keepLayout" }, " keeps the layout of a picture. Give that with ", {
    option: "start",
  }, "."]);
}

/**
 * The default size of a canvas that is directed. It has the shape of the pick, or else of the guide, and the reference's
 * short side. A pick grows as its reference has since it was made at `pickedAt`, if that is known, and never shrinks.
 */
export function directedSize(
  { guide, start, keepLayout }: Directing,
  reference: Size,
  pickedAt?: number,
): Size | undefined {
  const shape = keepLayout ? start : guide;
  if (typeof shape !== "object") return undefined;
  const side = Math.min(reference.width, reference.height);
  const fitted = side / Math.min(shape.width, shape.height);
  const scale = keepLayout ? Math.max(1, pickedAt ? side / pickedAt : fitted) : fitted;
  const size = { width: Math.round(scale * shape.width), height: Math.round(scale * shape.height) };
  // A small picture holds a shape only to within one of its pixels.
  const isLikeReference =
    Math.max(Math.abs(size.width - reference.width), Math.abs(size.height - reference.height)) < scale;
  return isLikeReference ? { width: reference.width, height: reference.height } : size;
}

/**
 * A pick has no material maps. Each starts as its share of the pick's part in the reference's strongest component: one
 * that started against the colours would wear their layout down.
 */
function withMapsFitted(own: readonly Float32Array[], basis: Float64Array): Float32Array[] {
  const strongest = basis.subarray(0, Math.sqrt(basis.length));
  if (strongest.length === own.length) return [...own];
  const component = new Float32Array(own[0].length);
  own.forEach((values, c) => addScaled(component, values, strongest[c]));
  const mean = total(component) / component.length;
  const maps = [...strongest.subarray(own.length)].map((share) =>
    component.map((value) => 0.5 + share * (value - mean))
  );
  return [...own, ...maps];
}

/** A ground with the regions of a guide, and with its start as the layout if that is to be kept. */
export function directed(ground: Ground, model: StoredModel, { guide, keepLayout }: Directing): Ground {
  const { size, start } = ground;
  const { guidance } = model.settings;
  const { regions, outline } = guidance && typeof guide === "object" ? directionOf(guide, guidance, size) : {};
  const ownChannels = channelCount(model.analysis.sources.slice(0, model.formats[0].planes));
  const layout = keepLayout && start && ownChannels ? { ...size, planes: start.slice(0, ownChannels) } : undefined;
  return {
    ...ground,
    start: layout ? withMapsFitted(layout.planes, model.analysis.basis) : start,
    directions: { regions, layout },
    picturesOf(channels): Image[] {
      const [image, ...maps] = ground.picturesOf(channels);
      return [outline ? { ...image, planes: image.planes.with(-1, outline.slice()) } : image, ...maps];
    },
  };
}
