/** Near the fixation point, log-polar windows would shrink to nothing. There the picture is the reference itself. */
import type { Use } from "../pipeline/plan.ts";
import type { Stage } from "../plugin.ts";

/** The engine's own stage, which runs last, and only in the fovea. */
export const FOVEA: Use<Stage> = {
  id: "the fovea",
  options: {},
  plugin: {
    name: "fovea",
    description: "Matches the pixels themselves.",
    reads: ["pixels"],
    writes: ["pixels"],
    measure: ({ pixels }) =>
      Object.fromEntries(pixels.map((map, c) => [`c${c}`, { kind: "mean", values: Float64Array.from(map.read()) }])),
    project: ({ pixels }, target) => pixels.forEach((map, c) => map.write(target[`c${c}`].values)),
    loss: () => undefined,
  },
};
