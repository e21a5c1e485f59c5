/** Values as the page writes them. */
import type { Size } from "../../core.ts";
import type { Job, Made, Picture } from "./work.ts";

/** What each job is called, and what its button says. */
export const JOBS: Record<Job, { readonly label: string; readonly action: string }> = {
  new: { label: "A new texture", action: "Make a texture" },
  fill: { label: "Fill a hole", action: "Fill the hole" },
  tile: { label: "Make it tile", action: "Make it tile" },
  extend: { label: "Extend it", action: "Extend it" },
};

/** Such as "512 × 256". */
export function sizeText({ width, height }: Size): string {
  return `${width} × ${height}`;
}

/** Such as "0.8 s", "40 s" or "3 min". */
export function durationText(seconds: number): string {
  if (seconds >= 100) return `${Math.round(seconds / 60)} min`;
  return `${seconds < 10 ? Number(seconds.toFixed(1)) : Math.round(seconds)} s`;
}

/** What a material's picture is called, such as "Normal". */
export function mapLabel({ ending }: Picture, index: number): string {
  return ending.replace(/[_. -]+/g, " ").trim() || (index ? `Map ${index}` : "Colour");
}

/** A result in a line. */
export function summaryOf({ recipe, pictures }: Made): string {
  return `${recipe.pipeline.label}, ${sizeText(pictures[0])}, seed ${recipe.options.seed}`;
}

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
