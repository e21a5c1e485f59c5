/** The check that every built-in plugin passes, for the tests of anyone who writes one. */
import { faultsError } from "../engine/pipeline/faults.ts";
import { EMPTY_REGISTRY, isFamily, register } from "../engine/pipeline/registry.ts";
import { entrySchema } from "../engine/pipeline/schema.ts";
import { partsOf, type Plugin } from "../engine/plugin.ts";
import { withKernels } from "./backend.ts";
import { familyFaults } from "./conformance/family.ts";
import { stageFaults } from "./conformance/stage.ts";
import { makePipeline, type PipelineSource } from "./pipeline.ts";

/** How to check a plugin. */
export interface CheckOptions {
  /** Its options, as a pipeline would give them. Default: its defaults. */
  readonly options?: Readonly<Record<string, unknown>>;
  /** A pipeline that uses it, in place of `options`. A stage needs one if it reads more than "pixels" and the default "bands". */
  readonly pipeline?: PipelineSource;
}

/** The least pipeline in which a plugin can run. */
function pipelineAround(plugin: Plugin, options: CheckOptions["options"]): PipelineSource {
  const entry = { ...options, use: plugin.name };
  if (isFamily(plugin)) {
    return { filters: { families: [entry] }, stages: ["wavelet-transform", "frame-inverse"] };
  }
  // Options that do not parse are left for the pipeline's own check to explain.
  const { data } = entrySchema(plugin).safeParse(entry);
  if (!data || !partsOf(plugin.reads, data).includes("bands")) return { stages: [entry] };
  return {
    stages: ["wavelet-transform", entry, ...partsOf(plugin.ends, data).includes("bands") ? [] : ["frame-inverse"]],
  };
}

/**
 * Runs a stage or a family on small made-up pictures, and throws an `InputError` that lists what to mend.
 *
 * ```ts
 * Deno.test("my stage conforms", () => checkPlugin(myStage));
 * ```
 */
export async function checkPlugin(plugin: Plugin, { options, pipeline }: CheckOptions = {}): Promise<void> {
  register(EMPTY_REGISTRY, [plugin], "checkPlugin");
  const { plan } = makePipeline(pipeline ?? pipelineAround(plugin, options), { plugins: [plugin] });
  const family = plan.filters.families.find((use) => use.plugin === plugin);
  const stage = plan.stages.find((use) => use.plugin === plugin);
  const faults = await withKernels({ threads: 1 }, 0, (kernels) => {
    if (family) return familyFaults(kernels, plan, family);
    return stage ? stageFaults(kernels, plan, stage) : [`${plan.source} does not use it. Give a pipeline that does.`];
  });
  if (faults.length) throw faultsError(`"${plugin.name}"`, faults);
}
