import type { State } from "./state/state.ts";
import type { Statistics } from "./statistics.ts";
import type { z } from "./zod.ts";

/** A plugin's options: a zod schema for each, with a default and a description. */
export type OptionSchemas = Readonly<Record<string, z.ZodType>>;

/** The values that some option schemas give. */
export type OptionsOf<Schemas extends OptionSchemas> = { readonly [Key in keyof Schemas]: z.output<Schemas[Key]> };

/** Names of parts of the state, or a function that gives them from a stage's options. */
export type PartNames<Options> = readonly string[] | ((options: Options) => readonly string[]);

/** The parts that are there from the start of each iteration. */
export const STANDING_PARTS: readonly string[] = ["pixels", "kept-rectified"];

/** One step of a pipeline. Only the state holds things between its calls, so that a run can be repeated and resumed. */
// deno-lint-ignore no-explicit-any -- a list of stages holds every type of options
export interface Stage<Options = any> {
  /** What pipelines call it. */
  readonly name: string;
  /** One sentence. */
  readonly description: string;
  /** A zod schema for each option. */
  readonly options?: OptionSchemas;
  /** The parts of the state that it needs. Only "pixels" and "kept-rectified" are there from the start. */
  readonly reads: PartNames<Options>;
  /** The parts that it makes or changes. */
  readonly writes: PartNames<Options>;
  /** The parts that it uses up. */
  readonly ends?: PartNames<Options>;
  /** False if it cannot honour pixel weights. A run with a mask then refuses it. */
  readonly masks?: boolean;
  /** The names of the arrays that it keeps from one iteration to the next, and from phase to phase. */
  readonly keeps?: readonly string[];
  /**
   * True if it measures the reference once, at full size and as it was given, and scales that itself. It can then read
   * only "pixels". A phase of such stages alone needs no filters.
   */
  readonly fullSize?: boolean;
  /** A transform with no target. It runs on the reference and on the synthesis. */
  apply?(state: State, options: Options): void;
  /** Its statistics. It must leave the state as it is. */
  measure?(state: State, options: Options): Statistics;
  /** Moves the state towards the statistics that `measure` gave for the reference. */
  project?(state: State, target: Statistics, options: Options): void;
  /** Paints the run's first picture in place of noise, and a larger phase's from what it kept, in place of an enlargement. */
  begin?(state: State, target: Statistics, options: Options): void;
  /** Its relative loss, if it has one yet, in place of the gap between `measure` and the target. */
  loss?(state: State, target: Statistics, options: Options): number | undefined;
  /** Some of what `measure` gives, if all would take long. Its loss is then taken over those statistics alone. */
  measureForLoss?(state: State, options: Options): Statistics;
  /** The stage that takes its place once the user has given a network's weights. It may refuse them. */
  withNetwork?(network: Network): Stage;
}

/** The arrays of a network's convolutional part, by torchvision's names, such as "features.0.weight". */
export type Network = ReadonlyMap<string, { readonly shape: readonly number[]; readonly values: Float32Array }>;

/** A function of frequency, in radians per pixel, with x to the right and y down. */
export type Response = (x: number, y: number) => number;

/** A mother wavelet, given by its spectrum. Scale j evaluates it at 2^j ω. */
export interface Wavelet {
  /** The real part, an even function. */
  readonly re?: Response;
  /** The imaginary part, an odd function. */
  readonly im?: Response;
  /** The angle in radians along which it oscillates; absent if it has none. */
  readonly direction?: number;
  /** The |ω| beyond which it is negligible. Default: 3π. */
  readonly reach?: number;
}

/** A kind of wavelet filter. */
// deno-lint-ignore no-explicit-any -- a list of families holds every type of options
export interface Family<Options = any> {
  /** What pipelines call it. */
  readonly name: string;
  /** One sentence. */
  readonly description: string;
  /** A zod schema for each option. */
  readonly options?: OptionSchemas;
  /** True to take its spectra as they are. Otherwise their aliases are summed, and each peak is scaled to 1. */
  readonly exact?: boolean;
  /** The wavelets of one scale. A wavelet's place in the list is its label's `angle`. */
  wavelets(options: Options, scale: number): readonly Wavelet[];
  /** How many times a scale's grid may be halved. Default: scale − 1, which suits a reach of about 2π. */
  halvings?(options: Options, scale: number): number;
  /** The bank's lowpass for a number of scales, in place of the Gaussian. */
  lowpass?(options: Options, scales: number): Response;
  /** The bank's highpass, in place of the corner filter. */
  highpass?(options: Options): Response;
}

/** What a plugin file exports by default, alone or in an array. */
export type Plugin = Stage | Family;

/** Gives a stage's functions the types of its options. */
export function defineStage<Schemas extends OptionSchemas>(
  stage: Stage<OptionsOf<Schemas>> & { readonly options?: Schemas },
): Stage {
  return stage;
}

/** Gives a family's functions the types of its options. */
export function defineFamily<Schemas extends OptionSchemas>(
  family: Family<OptionsOf<Schemas>> & { readonly options?: Schemas },
): Family {
  return family;
}

/** The parts that a stage names, under some options. */
export function partsOf<Options>(names: PartNames<Options> | undefined, options: Options): readonly string[] {
  return typeof names === "function" ? names(options) : names ?? [];
}
