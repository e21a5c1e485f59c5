/** Checks an order of stages against what they read and write. */
import { partsOf, type Stage } from "../plugin.ts";
import type { Use } from "./plan.ts";
import type { Registry } from "./registry.ts";
import { entrySchema } from "./schema.ts";

/** The name of a registered stage that, with its default options, passes a test of its reads and writes. */
function findStage(
  registry: Registry,
  test: (reads: readonly string[], writes: readonly string[]) => boolean,
): string | undefined {
  return [...registry.stages.values()].find((stage) => {
    const options = entrySchema(stage).safeParse({ use: stage.name }).data;
    return options && test(partsOf(stage.reads, options), partsOf(stage.writes, options));
  })?.name;
}

/** A sentence for each stage, of those that run, whose input is not there or whose work would be lost. */
export function orderFaults(all: readonly Use<Stage>[], runs: (id: string) => boolean, registry: Registry): string[] {
  const faults: string[] = [], made = new Set(["pixels"]), endedBy = new Map<string, string>();
  const steps = all.map(({ id, plugin, options }, index) => ({
    id,
    place: `stages[${index}] "${id}"`,
    reads: partsOf(plugin.reads, options),
    writes: partsOf(plugin.writes, options),
    ends: partsOf(plugin.ends, options),
    projects: plugin.project !== undefined,
  })).filter(({ id }) => runs(id));

  for (const { id, place, reads, writes, ends } of steps) {
    for (const part of reads.filter((part) => !made.has(part))) {
      const maker = findStage(registry, (reads, writes) => writes.includes(part) && !reads.includes(part));
      faults.push(
        endedBy.has(part)
          ? `${place} reads "${part}", which "${endedBy.get(part)}" has used up. Put it before "${endedBy.get(part)}".`
          : `${place} reads "${part}", but no earlier stage makes that. Put ${
            maker ? `"${maker}"` : "a stage that writes it"
          } before it.`,
      );
    }
    for (const part of writes) if (!reads.includes(part)) made.add(part);
    for (const part of ends) if (made.delete(part)) endedBy.set(part, id);
  }
  if (faults.length) return faults;

  // Going backwards, a part matters if a stage that matters reads it.
  const matters = new Set(["pixels"]);
  for (const { place, reads, writes, projects } of steps.toReversed()) {
    if (writes.some((part) => matters.has(part))) reads.forEach((part) => matters.add(part));
    else if (projects && writes.length) {
      const inverse = findStage(
        registry,
        (reads, written) => reads.includes(writes[0]) && written.some((part) => matters.has(part)),
      );
      faults.unshift(
        `${place} changes "${writes[0]}", but no later stage brings that back to the pixels. ` +
          `Put ${inverse ? `"${inverse}"` : "a stage that does"} after it.`,
      );
    }
  }
  return faults;
}
