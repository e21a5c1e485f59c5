import type { OptionSchemas, OptionsOf, Stage } from "./plugin.ts";
import type { FeatureMap } from "./state/feature_map.ts";
import type { State } from "./state/state.ts";
import type { Statistics } from "./statistics.ts";
import { z } from "./zod.ts";
import type { Differentiable, Operations } from "./state/operations.ts";

/** A stage that says only how its statistics follow from the picture. */
export interface ForwardStage<Schemas extends OptionSchemas> {
  /** What pipelines call it. */
  readonly name: string;
  /** One sentence. */
  readonly description: string;
  /** A zod schema for each option. It gets `weight` besides. */
  readonly options?: Schemas;
  /** Its statistics, each just as `operations.mean` or `operations.gram` gave it. */
  forward(pixels: readonly FeatureMap[], operations: Operations, options: OptionsOf<Schemas>): Statistics;
}

const weight = z.number().min(0).max(8).default(1).describe(
  "The share of its step downhill that the stage makes.",
);

/** Makes a stage of a forward pass. The engine derives its step. */
export function defineForwardStage<Schemas extends OptionSchemas>(
  { forward, options, ...rest }: ForwardStage<Schemas>,
): Stage {
  const passOf = (state: State, chosen: OptionsOf<Schemas>): Differentiable =>
    state.differentiate(state.pixels, (pixels, operations) => forward(pixels, operations, chosen));
  return {
    ...rest,
    options: { weight, ...options },
    reads: ["pixels"],
    writes: ["pixels"],
    keeps: ["trail"],
    measure: (state, chosen) => passOf(state, chosen).measure(),
    // The step weighs each statistic alike, and so does the loss: it is the root mean square of their relative errors.
    loss: (state, target, chosen) => Math.sqrt(passOf(state, chosen).loss(target) / (Object.keys(target).length || 1)),
    project(state, target, chosen): void {
      // Each phase has a size and a target of its own, so it begins a new trail.
      const trail = state.progress > 0 ? state.kept<Float32Array>("trail") : undefined;
      state.keep("trail", passOf(state, chosen).descend(target, chosen.weight, trail));
    },
  };
}
