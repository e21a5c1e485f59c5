import { InputError } from "../../errors.ts";
import type { Family, Plugin, Stage } from "../plugin.ts";

/** The stages and the families that a pipeline may use, by name. */
export interface Registry {
  readonly stages: ReadonlyMap<string, Stage>;
  readonly families: ReadonlyMap<string, Family>;
}

/** A registry with nothing in it. */
export const EMPTY_REGISTRY: Registry = { stages: new Map(), families: new Map() };

/** Whether a plugin is a family, and not a stage. */
export function isFamily(plugin: Plugin): plugin is Family {
  return "wavelets" in plugin;
}

function faultOf(plugin: Plugin): string | undefined {
  if (typeof plugin.description !== "string" || !plugin.description) return `needs a "description" of one sentence`;
  for (const [key, schema] of Object.entries(plugin.options ?? {})) {
    if (key === "use" || key === "id") return `has an option "${key}", which pipelines use themselves. Rename it`;
    if (typeof schema?.safeParse !== "function") {
      return `has options that are not zod schemas. Write them as { weight: z.number().default(1) }`;
    }
  }
  if (isFamily(plugin)) return typeof plugin.wavelets === "function" ? undefined : `needs "wavelets" to be a function`;
  for (const key of ["reads", "writes"] as const) {
    if (!Array.isArray(plugin[key]) && typeof plugin[key] !== "function") {
      return `needs "${key}": a list such as ["pixels"]`;
    }
  }
  const { apply, measure, project, begin, loss, measureForLoss, keeps = [] } = plugin;
  if (
    [apply, measure, project].some((step) => step !== undefined && typeof step !== "function") ||
    !(apply ?? measure ?? project)
  ) {
    return `needs "apply", "measure" or "project" to be a function`;
  }
  if ([begin, loss, measureForLoss].some((step) => step !== undefined && typeof step !== "function")) {
    return `needs "begin", "loss" and "measureForLoss" to be functions`;
  }
  if (!Array.isArray(keeps)) return `needs "keeps" to be a list of names`;
  if (project && !measure) return `has "project" but no "measure" to give it a target. Add one, or use "apply"`;
}

/** A registry with more plugins, each checked. `source` names where they came from. */
export function register(registry: Registry, plugins: readonly unknown[], source: string): Registry {
  const stages = new Map(registry.stages);
  const families = new Map(registry.families);
  for (const plugin of plugins as Plugin[]) {
    if (typeof plugin?.name !== "string" || typeof plugin !== "object" || !/^[^./#\s]+$/.test(plugin.name)) {
      throw new InputError(
        `${source}: it must export by default a stage or a family, or an array of them, each with a "name" such as "my-stage".`,
      );
    }
    const same: Map<string, Plugin> = isFamily(plugin) ? families : stages;
    const fault = faultOf(plugin);
    if (fault) throw new InputError(`${source}: "${plugin.name}" ${fault}.`);
    // A plugin may take a built-in name, so that one which ships later cannot break a pipeline that was there first.
    same.set(plugin.name, plugin);
  }
  return { stages, families };
}
