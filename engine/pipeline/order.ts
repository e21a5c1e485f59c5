/** Checks an order of stages against what they read and write. */
import { partsOf, type Stage, STANDING_PARTS } from "../plugin.ts";
import type { Registry } from "./registry.ts";
import { entrySchema } from "./schema.ts";

/** A stage in its place in a pipeline. */
interface Entry {
  readonly id: string;
  readonly plugin: Stage;
  readonly options: unknown;
}

/** What a stage does to the parts, under its options. */
interface Step {
  readonly id: string;
  /** What messages call it. */
  readonly place: string;
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  readonly ends: readonly string[];
  readonly projects: boolean;
}

function stepOf({ id, plugin, options }: Entry, index: number): Step {
  return {
    id,
    place: `stages[${index}] "${id}"`,
    reads: partsOf(plugin.reads, options),
    writes: partsOf(plugin.writes, options),
    ends: partsOf(plugin.ends, options),
    projects: plugin.project !== undefined,
  };
}

/** The quoted name of a registered stage that passes a test with its default options. */
function findStage(registry: Registry, test: (step: Step) => boolean): string | undefined {
  const found = [...registry.stages.values()].find((plugin) => {
    const options = entrySchema(plugin).safeParse({ use: plugin.name }).data;
    return options && test(stepOf({ id: plugin.name, plugin, options }, 0));
  });
  return found && `"${found.name}"`;
}

/** A sentence for each part that is read where it is not there. */
function missingInputs(steps: readonly Step[], registry: Registry): string[] {
  const faults: string[] = [];
  const made = new Set(STANDING_PARTS);
  const endedBy = new Map<string, string>();
  for (const { id, place, reads, writes, ends } of steps) {
    for (const part of reads.filter((part) => !made.has(part))) {
      const ender = endedBy.get(part);
      if (ender) {
        faults.push(`${place} reads "${part}", which "${ender}" has used up. Put it before "${ender}".`);
        continue;
      }
      const maker = findStage(registry, (step) => step.writes.includes(part) && !step.reads.includes(part)) ??
        "a stage that writes it";
      faults.push(`${place} reads "${part}", but no earlier stage makes that. Put ${maker} before it.`);
    }
    for (const part of writes) if (!reads.includes(part)) made.add(part);
    for (const part of ends) if (made.delete(part)) endedBy.set(part, id);
  }
  return faults;
}

/** A stage that measures the full-size reference does so alone, so no other stage's parts are there. */
function fullSizeFaults({ id, plugin, options }: Entry, index: number): string[] {
  const other = plugin.fullSize && partsOf(plugin.reads, options).find((part) => part !== "pixels");
  return other
    ? [`stages[${index}] "${id}" has "fullSize", so it cannot read "${other}". Let it read only "pixels".`]
    : [];
}

/** A sentence for each stage whose moves never reach the pixels. */
function lostWork(steps: readonly Step[], registry: Registry): string[] {
  const faults: string[] = [];
  // Going backwards, a part matters if a stage that matters reads it.
  const matters = new Set(["pixels"]);
  const leadsToPixels = ({ writes }: Step): boolean => writes.some((part) => matters.has(part));
  for (const step of steps.toReversed()) {
    if (leadsToPixels(step)) step.reads.forEach((part) => matters.add(part));
    else if (step.projects && step.writes.length) {
      const [part] = step.writes;
      const inverse = findStage(registry, (other) => other.reads.includes(part) && leadsToPixels(other)) ??
        "a stage that does";
      faults.unshift(
        `${step.place} changes "${part}", but no later stage brings that back to the pixels. Put ${inverse} after it.`,
      );
    }
  }
  return faults;
}

/** A sentence for each stage, of those that run, whose input is not there or whose work would be lost. */
export function orderFaults(all: readonly Entry[], runs: (id: string) => boolean, registry: Registry): string[] {
  const steps = all.map(stepOf).filter(({ id }) => runs(id));
  const missing = [...missingInputs(steps, registry), ...all.flatMap(fullSizeFaults)];
  return missing.length ? missing : lostWork(steps, registry);
}
