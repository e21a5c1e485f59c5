/** How a filter bank covers the frequencies, measured on the filters that synthesis uses. */
import type { Filters } from "../engine/pipeline/plan.ts";
import { frameBounds, LEAST_ENERGY } from "../engine/state/frame.ts";
import { power } from "../kernels/responses.ts";
import { sampleBank, type SampledFilter } from "../engine/state/responses.ts";
import { InputError } from "../errors.ts";
import type { Grid } from "../kernels/kernels.ts";

/** A bank is sampled for pictures of this side, or of the least side that has room for its scales. */
const SIDE = 256;

/** A bank, sampled and measured. */
export interface BankSurvey {
  readonly grid: Grid;
  readonly scales: number;
  /** The wavelets scale by scale, then the lowpass and the highpass. */
  readonly filters: readonly SampledFilter[];
  /** The number of wavelets. */
  readonly wavelets: number;
  /** Σ|filter|² at each frequency. */
  readonly energy: Float32Array;
  /** The least and the greatest energy: the paper's A and B. */
  readonly bounds: readonly [number, number];
  /** The share of the frequencies with enough energy to be inverted. */
  readonly coverage: number;
  /** Why it is no frame, if it is none. */
  readonly fault?: string;
}

/** Σ|filter|² over some filters, on the full grid. */
export function energyOf(filters: readonly Pick<SampledFilter, "response">[], grid: Grid): Float32Array {
  return power(filters.map(({ response }) => response), grid);
}

/** The least and the greatest of the finite values. */
export function rangeOf(values: Float32Array): [number, number] {
  const finite = values.filter(Number.isFinite);
  return [finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0), finite.reduce((a, b) => Math.max(a, b), 0)];
}

/** Whether a frequency's energy is enough for the duals, given the greatest. */
export function isCovered(energy: number, greatest: number): boolean {
  return Number.isFinite(energy) && energy > LEAST_ENERGY * greatest;
}

/** Samples and measures a bank, whether or not it is a frame. */
export function surveyBank(bank: Filters): BankSurvey {
  const { scales } = bank;
  const side = Math.max(SIDE, 2 << scales);
  const grid = { width: side, height: side };
  const filters = [...sampleBank(bank, scales, grid)];
  const energy = energyOf(filters, grid);
  const bounds = rangeOf(energy);
  const coverage = energy.filter((value) => isCovered(value, bounds[1])).length / energy.length;
  const survey = { grid, scales, filters, wavelets: filters.length - 2, energy, bounds, coverage };
  try {
    frameBounds(energy, grid, "The filters");
    return survey;
  } catch (thrown) {
    if (thrown instanceof InputError) return { ...survey, fault: thrown.message };
    throw thrown;
  }
}

/** A survey's figures, as two lines. */
export function surveyText({ grid, scales, wavelets, bounds: [low, high], coverage, fault }: BankSurvey): string {
  // Rounded down, so that only a whole bank shows 100%.
  const percent = Math.floor(1000 * coverage) / 10;
  return `${wavelets} wavelets at ${scales} scales, on ${grid.width}×${grid.height}.\n` +
    `${fault ? "No frame: bounds" : "Frame bounds"} ${low.toPrecision(2)} and ${high.toPrecision(2)}; ` +
    `coverage ${percent}%.`;
}
