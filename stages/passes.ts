import { defineStage, groupMaps, type MapGroups, type Stage, type State } from "../engine/plugin_api.ts";
import { part, weightOption } from "./options.ts";

function varianceStage(name: "lowpass" | "highpass"): Stage {
  const groupsOf = (state: State, part: string): MapGroups =>
    groupMaps(state.get(part)[name], "covariance", ["parent"]);
  return defineStage({
    name,
    description: `Matches the variance of the ${name}, and its covariance between channels.`,
    options: { part, weight: weightOption(1) },
    reads: ({ part }) => [part],
    writes: ({ part }) => [part],
    measure: (state, { part }) => state.gram(groupsOf(state, part), { means: "keep" }),
    project: (state, target, { part, weight }) =>
      state.matchGram(groupsOf(state, part), target, { means: "keep", solver: "exact", weight }),
  });
}

/** Var(x ∗ φ_J). */
export const lowpass: Stage = varianceStage("lowpass");

/** Var(x ∗ h). */
export const highpass: Stage = varianceStage("highpass");
