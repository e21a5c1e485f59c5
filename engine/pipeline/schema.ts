import type { Plugin } from "../plugin.ts";
import { z } from "../zod.ts";

/** The version of the pipeline format. */
export const PIPELINE_VERSION = 1;

/** The most iterations in a whole schedule. */
export const MOST_ITERATIONS = 1_000_000;

/** How deep lists and objects may nest in a pipeline. */
export const MOST_NESTING = 32;

const entries = (what: string): z.ZodArray<z.ZodUnknown> => z.array(z.unknown()).min(1).max(256).describe(what);
const tolerance = z.number().min(0).max(1)
  .describe("End a phase once ten iterations lower its mean loss by less than this share. 0 never does.");

/** The key `edit`. edit.ts checks which of an edit's keys go together. */
export const editsSchema = z.array(z.strictObject({
  remove: z.string().optional().describe("The id of a stage to take out."),
  insert: z.unknown().optional().describe("A stage to add, as an entry of stages."),
  move: z.string().optional().describe("The id of a stage to move."),
  after: z.string().optional().describe("The id of the stage that it is to follow."),
  before: z.string().optional().describe("The id of the stage that is to follow it."),
})).max(256);

const windowKeys = {
  overlap: z.number().min(0.05).max(1).default(0.5)
    .describe("The width over which one window fades into the next, as a share of their spacing."),
  stages: z.array(z.string()).optional().describe("The ids of the stages that are pooled. Default: all."),
};
const windowCount = (what: string): z.ZodDefault<z.ZodInt> => z.int().min(1).max(32).default(4).describe(what);
const share = z.number().min(0).max(1);

const pooling = z.discriminatedUnion("windows", [
  z.strictObject({
    windows: z.literal("grid").describe("Windows of one size, in rows and columns."),
    columns: windowCount("The windows across the picture."),
    rows: windowCount("The windows down the picture."),
    ...windowKeys,
  }),
  z.strictObject({
    windows: z.literal("log-polar").describe("Windows that grow with their distance from a fixation point."),
    fixation: z.tuple([share, share]).default([0.5, 0.5])
      .describe("Where the eye rests, as shares of the width and the height from the top left."),
    scaling: z.number().min(0.2).max(2).default(0.5)
      .describe("A window's radial width at half height, over its distance from the fixation point."),
    aspect: z.number().min(0.5).max(4).default(2).describe("A window's radial width over its width around."),
    fovea: z.number().min(0.02).max(0.5).default(0.1)
      .describe("The radius within which the reference's pixels are kept, as a share of the short side."),
    ...windowKeys,
  }),
]);

/** A pipeline, with its stages and families left unchecked: they have their plugins' schemas. */
export const pipelineSchema = z.strictObject({
  $schema: z.string().optional().describe("Where editors find this schema."),
  version: z.literal(PIPELINE_VERSION).default(PIPELINE_VERSION).describe("The version of the pipeline format."),
  description: z.string().default("").describe("What the pipeline is for."),
  extends: z.string().optional()
    .describe(
      "A pipeline to start from: a path relative to this file, else a shipped name. Objects merge; arrays replace.",
    ),
  edit: editsSchema.optional().describe("Stages to remove, insert or move, in order. The others keep their options."),
  set: z.record(z.string(), z.unknown()).optional()
    .describe('Changes by key path, as --set makes them: { "stages.layer2-gram.weight": 0.3 }.'),
  plugins: z.array(z.string()).default([])
    .describe("Modules with stages and families, relative to this file. Loading one runs its code."),
  reference: z.strictObject({
    size: z.union([z.int().min(16), z.literal("full")]).optional()
      .describe(
        "The short side that a larger reference is scaled down to, unless the user gives another. Default: 256.",
      ),
    periodic: z.boolean().default(true).describe("Measure the reference's periodic component."),
    margin: z.int().min(0).max(256).default(0)
      .describe(
        "Leave this many pixels at each border out of the statistics, unless the reference already tiles there.",
      ),
  }).prefault({}).describe("How the reference is measured."),
  filters: z.strictObject({
    scales: z.int().min(1).max(10).default(5).describe("J, the number of scales in the finest phase that filters."),
    headroom: z.int().min(0).max(10).default(0)
      .describe("Keep J this far under the most scales that the reference holds, so that a small one is not copied."),
    families: entries("The wavelet families.").default(["even", "odd", "omni"]),
    decimate: z.boolean().default(true).describe("Hold coarse bands on coarse grids, which is several times faster."),
  }).prefault({}).describe("The filter bank."),
  stages: entries("The steps of one iteration, in order."),
  pooling: pooling.nullable().optional()
    .describe("Take the statistics in overlapping windows, and not over the whole picture. null takes that back."),
  finish: z.array(z.string()).default([]).describe("The ids of stages to run once more on the final picture."),
  momentum: z.number().min(0).max(0.999).default(0.97)
    .describe("The most momentum that the picture gathers. 0 also turns off the guard: plain iterated projection."),
  tolerance: tolerance.default(0),
  schedule: z.array(z.strictObject({
    resolution: z.number().min(1 / 64).max(1).default(1).describe(
      "The share of the full size. Each halving drops a scale.",
    ),
    side: z.int().min(8).optional()
      .describe("Halve the resolution until the reference's short side is nearest this. No later phase is coarser."),
    doubling: z.boolean().optional()
      .describe("Reach the resolution from the last phase's by doublings, and share the iterations among them."),
    iterations: z.int().min(0).max(MOST_ITERATIONS).describe("How many iterations to run."),
    skip: z.array(z.string()).default([]).describe("The ids of stages to leave out."),
    only: z.array(z.string()).optional().describe("The ids of the only stages to run."),
    measureAll: z.boolean().optional()
      .describe("Measure the stages that it leaves out too. In the last phase, the result then has their losses."),
    momentum: z.number().min(0).max(0.999).optional().describe("This phase's, in place of the pipeline's."),
    noise: z.number().min(0).max(10).default(0)
      .describe("Noise to add at each iteration, as a share of the picture's deviation. It dies away over the phase."),
    tolerance: tolerance.optional(),
  })).min(1).max(64).default([{ resolution: 1, iterations: 100, skip: [], noise: 0 }]).describe(
    "The phases, in order.",
  ),
});

/** The schema of an entry that uses a plugin. */
export function entrySchema({ name, description, options }: Plugin): z.ZodObject {
  return z.strictObject({
    use: z.literal(name).describe(description),
    id: z.string().regex(/^[^./\s]+$/, "must have no dot, slash or space").optional()
      .describe("What losses, labels, skip and --set call it. Default: its name."),
    ...options,
  });
}
