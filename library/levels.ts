/** Gives references and results a mean and a contrast, and tells of clipping. */
import type { Reference } from "../engine/run/channels.ts";
import { InputError } from "../errors.ts";
import { colourPlanes } from "../image/grey.ts";
import type { Image } from "../image/image.ts";
import {
  clamped,
  clippedShare,
  fittedForClamping,
  type Levels,
  levelsOf,
  missOf,
  quantised,
  relevelled,
} from "../image/levels.ts";
import { type NoticeOptions, notify } from "./notices.ts";

/** How near a result comes to the levels that were asked for. */
const TOLERANCE = 0.001;

/** Clipping more than this share of the pixels gets a notice. */
const NOTABLE_SHARE = 0.01;

/** With this many deviations between its mean and black or white, Gaussian noise is clipped far less than that. */
const SAFE_DEVIATIONS = 3;

/** The levels of a result, over all its colour channels together. Black is 0 and white is 1; floats have their own units. */
export interface LevelOptions {
  /** The result's mean. Each reference is brought to it first. Default: the reference's. */
  readonly mean?: number;
  /** The result's standard deviation, in the same way. */
  readonly rms?: number;
}

/** A picture, with its levels and the share of its pixels that were cut off at black or white. */
export interface Levelled extends Levels {
  readonly image: Image;
  readonly clipped: number;
}

/** Whether a call asks for a mean or a contrast. */
export function wantsLevels({ mean, rms }: LevelOptions): boolean {
  return mean !== undefined || rms !== undefined;
}

/** Refuses levels that no picture has. Real data has any. */
export function checkLevels({ mean, rms }: LevelOptions, isReal: boolean): void {
  const scale = isReal ? "" : ", where black is 0 and white is 1";
  if (mean !== undefined && !(Number.isFinite(mean) && (isReal || mean >= 0 && mean <= 1))) {
    throw new InputError(["The option ", { option: "mean" }, ` is ${mean}. Give a number${scale}.`]);
  }
  if (rms !== undefined && !(Number.isFinite(rms) && rms >= 0)) {
    throw new InputError(["The option ", { option: "rms" }, ` is ${rms}. Give a number from 0 up${scale}.`]);
  }
  // The most contrast is that of a picture of black and white alone.
  const most = mean === undefined ? 0.5 : Math.sqrt(mean * (1 - mean));
  if (isReal || rms === undefined || rms <= most) return;
  const picture = mean === undefined ? "picture" : `picture with a mean of ${mean}`;
  const limit = Math.floor(1000 * most) / 1000;
  throw new InputError([
    `No ${picture} has a contrast of ${rms}${scale}. Give `,
    { option: "rms" },
    ` under ${limit}.`,
  ]);
}

/** A reference whose first `colours` planes have the wanted levels. They may pass black and white: only results are clipped. */
export function levelledReference(reference: Reference, colours: number, wanted: LevelOptions): Reference {
  const { image, hole } = reference;
  const own = image.planes.slice(0, colours);
  const planes = [...relevelled(own, levelsOf(own, hole), wanted), ...image.planes.slice(colours)];
  return { ...reference, image: { ...image, planes } };
}

/** A picture that has the wanted levels in a file of its depth. `clipped` is the share that it has lost already. */
export function withLevels(image: Image, options: LevelOptions & NoticeOptions, clipped = 0): Levelled {
  const own = colourPlanes(image);
  if (!wantsLevels(options)) return { image, ...levelsOf(own), clipped };
  const { depth = 8 } = image;
  const isReal = depth === 32;
  const fitted = isReal ? relevelled(own, levelsOf(own), options) : fittedForClamping(own, options);
  const planes = isReal ? fitted : quantised(clamped(fitted), depth);
  const levels = levelsOf(planes);
  const scale = isReal ? Math.max(1, Math.abs(levels.mean), levels.rms) : 1;
  if (missOf(levels, options) > TOLERANCE * scale) {
    const reached = `its mean is ${levels.mean.toFixed(4)} and its contrast ${levels.rms.toFixed(4)}`;
    notify(
      options,
      `The result cannot reach the levels that were asked for: ${reached}. Ask for a contrast nearer that.`,
    );
  }
  return {
    image: { ...image, planes: [...planes, ...image.planes.slice(planes.length)] },
    ...levels,
    clipped: isReal ? clipped : Math.max(clipped, clippedShare(fitted)),
  };
}

/** Tells of a picture that lost many pixels to black and white, and of a contrast at which it would not. */
export function noticeClipping({ image, mean, rms, clipped }: Levelled, options: NoticeOptions): void {
  if (clipped <= NOTABLE_SHARE || image.depth === 32) return;
  const safe = Math.min(Math.min(mean, 1 - mean) / SAFE_DEVIATIONS, rms / 2);
  notify(options, [
    `${Math.round(100 * clipped)}% of the pixels were clipped to black or white, which changes the statistics. `,
    "A lower contrast, such as ",
    { option: "rms", value: Number(safe.toPrecision(2)) },
    ", clips fewer.",
  ]);
}
