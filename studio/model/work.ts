/** What the studio works on and what it makes. All of it is plain data, which can go to a worker and into storage. */
import type { Result, Size, SynthesizeOptions } from "../../core.ts";
import type { Stroke } from "./strokes.ts";

/** A rectangle of pixels. */
export interface Box extends Size {
  readonly x: number;
  readonly y: number;
}

/** One picture: a reference, a result, or a map of either. */
export interface Picture extends Size {
  /** The end of its name, which tells a material's maps apart, such as "_Normal". */
  readonly ending: string;
  readonly holdsNormals: boolean;
  /** Its file, with every bit. */
  readonly file: File;
  /** A copy that a browser can draw. */
  readonly shown: Blob;
}

/** A picture, then its maps. */
export interface Material {
  readonly id: string;
  /** The files' name without their endings. */
  readonly name: string;
  readonly pictures: readonly Picture[];
  readonly thumbnail: Blob;
}

/** A reference, with all that was done to it. */
export interface Work {
  readonly reference: Material;
  readonly strokes: readonly Stroke[];
  readonly crop?: Box;
}

/** A pipeline, and what to call it. */
export interface NamedPipeline {
  readonly label: string;
  /** Its name, if it is a shipped one with no change. */
  readonly shipped?: string;
  readonly resolved: Readonly<Record<string, unknown>>;
}

/** A new texture, or one of the jobs that keep the reference's pixels. */
export type Job = "new" | "fill" | "tile" | "extend";

/** The library's options that the studio has controls for. */
export type Options = Pick<SynthesizeOptions, "seed" | "size" | "referenceSize" | "wrap" | "evenLighting" | "backend">;

/** The sizes of a run. */
export interface Scale {
  readonly size: Size;
  /** The short side of the reference as it is measured. */
  readonly referenceSize: number;
}

/** All that it takes to make a result again. */
export interface Recipe {
  readonly work: Work;
  readonly job: Job;
  readonly pipeline: NamedPipeline;
  readonly options: Options & Scale & { readonly seed: number };
  /** The variation whose layout is kept. */
  readonly pick?: File;
  /** If this is a small variation, the scale to finish it at. */
  readonly finished?: Scale;
}

/** What a result is for: to keep, to pick from, or to compare two pipelines. */
export type Purpose = "final" | "variation" | "trial";

/** A result. */
export interface Made extends Material, Pick<Result, "history" | "text"> {
  readonly purpose: Purpose;
  readonly recipe: Recipe;
  /** When it was asked for, in milliseconds since 1970, and how long it took. */
  readonly time: number;
  readonly seconds: number;
  readonly scores?: Readonly<Record<string, number>>;
  /** What Weft did unasked. */
  readonly notes: readonly string[];
}

/** The part of the reference that is used. */
export function usedBox({ reference, crop }: Work): Box {
  const [{ width, height }] = reference.pictures;
  return crop ?? { x: 0, y: 0, width, height };
}

/** The crop in one of the reference's pictures. A map may have more pixels than the first, or fewer. */
export function cropIn({ reference, crop }: Work, index: number): Box | undefined {
  if (!crop) return undefined;
  const [first, own] = [reference.pictures[0], reference.pictures[index]];
  const factor = own.width / first.width;
  const { width, height } = scaled(crop, factor);
  return {
    x: Math.min(Math.round(crop.x * factor), own.width - width),
    y: Math.min(Math.round(crop.y * factor), own.height - height),
    width,
    height,
  };
}

/** A size's shorter side. */
export function shortSide({ width, height }: Size): number {
  return Math.min(width, height);
}

/** A size times a factor, in whole pixels. */
export function scaled({ width, height }: Size, factor: number): Size {
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}

/** A name that no other material or result has. `crypto.randomUUID` is missing on a plain http host. */
export function newId(): string {
  return crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
}
