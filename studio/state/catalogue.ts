/** The shipped pipelines and their schema. */
import { pluginsOf, type Schema } from "../model/schema.ts";
import { LOOKS, type Settings } from "../model/settings.ts";
import type { NamedPipeline } from "../model/work.ts";
import { errands } from "./workers.ts";

interface Catalogue {
  readonly pipelines: readonly string[];
  readonly schema: Schema;
}

/** The names of the shipped pipelines, and the JSON Schema of any. */
export const catalogue: Catalogue = await (await fetch("catalogue.json")).json();

/** The schema of each stage, by its name. */
export const STAGES: ReadonlyMap<string, Schema> = pluginsOf(catalogue.schema.properties!.stages);

/** A shipped pipeline. */
export async function shippedPipeline(shipped: string, label: string = shipped): Promise<NamedPipeline> {
  return { label, shipped, resolved: await errands.ask((calls) => calls.resolvePipeline({ shipped })) };
}

/** The pipeline that the settings choose. */
export async function pipelineOf({ look, ownPipeline }: Settings): Promise<NamedPipeline> {
  return look === "own" ? ownPipeline! : await shippedPipeline(look, LOOKS[look].label);
}

/** The settings that choose a pipeline: one of the looks if it is that, and otherwise the user's own. */
export async function settingsFor(pipeline: NamedPipeline): Promise<Pick<Settings, "look" | "ownPipeline">> {
  for (const look of Object.keys(LOOKS) as (keyof typeof LOOKS)[]) {
    const { resolved } = await shippedPipeline(look);
    if (JSON.stringify(resolved) === JSON.stringify(pipeline.resolved)) return { look };
  }
  return { look: "own", ownPipeline: pipeline };
}
