/** All that a plugin is written with. The built-in stages and families import nothing else, and `weft` exports it. */
export { InputError } from "../errors.ts";
export type { Size } from "../image/image.ts";
export { seededRandom } from "../image/random.ts";
export type { MomentTarget } from "../kernels/steps.ts";
export type { PatchField, PatchMatches, PatchSearch, PatchVote } from "../kernels/patches.ts";
export { defineForwardStage, type ForwardStage } from "./forward_stage.ts";
export {
  defineFamily,
  defineStage,
  type Family,
  type Network,
  type OptionSchemas,
  type OptionsOf,
  type PartNames,
  type Plugin,
  type Response,
  type Stage,
  type Wavelet,
} from "./plugin.ts";
export { randomRotation } from "./rotation.ts";
export { separable, type SeparableTerm } from "./separable.ts";
export { type FeatureMap, groupMaps, type Label, type MapGroups, nameOf } from "./state/feature_map.ts";
export type { Convolution, Differentiable, Forward, Operations } from "./state/operations.ts";
export type {
  Correlation,
  GramMatch,
  GramOptions,
  KeptRectified,
  MatchOptions,
  Part,
  RectifiedGroups,
  Transform,
  TransformOptions,
} from "./state/parts.ts";
export type { Patches, PatchPicture } from "./state/patches.ts";
export type { State } from "./state/state.ts";
export type { Sample, Statistic, Statistics } from "./statistics.ts";
export { z } from "./zod.ts";
