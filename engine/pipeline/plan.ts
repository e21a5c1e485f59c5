import type { Family, Plugin, Stage } from "../plugin.ts";
import type { z } from "../zod.ts";
import { type Document, idsOf, isDocument, longForm } from "./document.ts";
import { faultsError, parse, pathText, suggestion } from "./faults.ts";
import { orderFaults } from "./order.ts";
import type { Registry } from "./registry.ts";
import { entrySchema, MOST_ITERATIONS, pipelineSchema } from "./schema.ts";

/** A plugin, as one entry of a pipeline uses it. */
export interface Use<Kind extends Plugin> {
  readonly id: string;
  readonly plugin: Kind;
  readonly options: Readonly<Document>;
}

/** A pipeline's filter bank. */
export interface Filters {
  readonly scales: number;
  readonly headroom: number;
  readonly decimate: boolean;
  readonly families: readonly Use<Family>[];
}

type Settings = z.output<typeof pipelineSchema>;

/** The windows that a pipeline pools its statistics in. */
export type Windows = NonNullable<Settings["pooling"]>;

/** A checked pipeline, with every default filled in. */
export interface Plan extends Readonly<Pick<Settings, "reference" | "finish" | "momentum" | "tolerance" | "schedule">> {
  /** What messages call it. */
  readonly source: string;
  /** All of it as data, which plans to the same thing again. */
  readonly resolved: Readonly<Document>;
  readonly filters: Filters;
  readonly stages: readonly Use<Stage>[];
  readonly pooling?: Windows;
}

function usesOf<Kind extends Plugin>(
  entries: unknown,
  at: readonly string[],
  known: ReadonlyMap<string, Kind>,
  kind: string,
  faults: string[],
): Use<Kind>[] {
  const ids = idsOf(entries);
  return (Array.isArray(entries) ? entries : []).map(longForm).flatMap((entry, index) => {
    const place = pathText([...at, index]);
    if (!isDocument(entry) || typeof entry.use !== "string") {
      faults.push(`${place} must be the name of a ${kind}, or an object with that name under "use".`);
      return [];
    }
    const plugin = known.get(entry.use);
    if (!plugin) {
      faults.push(`${place} "${entry.use}" is an unknown ${kind}. ${suggestion(entry.use, [...known.keys()])}`);
    }
    if (ids.indexOf(ids[index]) < index) {
      faults.push(`${place} has the id "${ids[index]}" of an earlier one. Give it another.`);
    }
    const parsed = plugin && parse(entrySchema(plugin), entry, [...at, index], faults);
    if (!parsed) return [];
    const { use: _use, id: _id, ...options } = parsed;
    return [{ id: ids[index], plugin, options }];
  });
}

/** Whether an entry of a schedule runs a stage. */
export function runsIn({ skip, only }: Plan["schedule"][number], id: string): boolean {
  return !skip.includes(id) && (only?.includes(id) ?? true);
}

/** The iterations of all of a schedule's phases. */
export function totalIterations(schedule: Plan["schedule"]): number {
  return schedule.reduce((sum, phase) => sum + phase.iterations, 0);
}

/** Scales a schedule to a total, rounding so that the total is exact and the last phase has its share. */
function scaled(schedule: Settings["schedule"], total: number): Settings["schedule"] {
  const whole = totalIterations(schedule);
  let after = 0;
  let given = 0;
  return schedule.toReversed().map((phase) => {
    after += phase.iterations;
    const iterations = (whole ? Math.ceil(total * after / whole) : total) - given;
    given += iterations;
    return { ...phase, iterations };
  }).reverse();
}

/** What `makePlan` needs besides the document. */
export interface PlanContext {
  readonly source: string;
  readonly registry: Registry;
  /** The ids of stages in the pipelines that it extends. An inherited `skip` or `finish` may name one that is gone. */
  readonly inheritedIds?: readonly string[];
  /** A total to scale the schedule to. */
  readonly iterations?: number;
}

/** Checks a merged pipeline, and reports all of its faults at once. */
export function makePlan(document: Document, { source, registry, inheritedIds = [], iterations }: PlanContext): Plan {
  const faults: string[] = [];
  const settings = parse(pipelineSchema, document, [], faults);
  const listed = settings?.filters.families ?? (document.filters as Document | undefined)?.families;
  const families = usesOf(listed, ["filters", "families"], registry.families, "family", faults);
  const stages = usesOf(document.stages, ["stages"], registry.stages, "stage", faults);
  const ids = idsOf(document.stages);
  const checkIds = (names: unknown, at: string): void => {
    for (const name of Array.isArray(names) ? names : []) {
      if (typeof name !== "string" || ids.includes(name) || inheritedIds.includes(name)) continue;
      faults.push(`${at} names "${name}", which is no stage's id. ${suggestion(name, ids)}`);
    }
  };
  checkIds(document.finish, "finish");
  checkIds(settings?.pooling?.stages, "pooling.stages");
  if (Array.isArray(document.schedule)) {
    document.schedule.forEach((phase, i) => {
      for (const key of ["skip", "only"]) checkIds(phase?.[key], `schedule[${i}].${key}`);
    });
  }
  const inOrder = stages.length === ids.length ? orderFaults(stages, () => true, registry) : [];
  faults.push(...inOrder);
  if (!settings) throw faultsError(source, faults);

  const present = (names: readonly string[]): string[] => names.filter((name) => ids.includes(name));
  const finish = present(settings.finish);
  const phases = settings.schedule.map((phase) => ({
    ...phase,
    skip: present(phase.skip),
    ...phase.only && { only: present(phase.only) },
  }));
  const schedule = iterations === undefined ? phases : scaled(phases, iterations);
  if (stages.length === ids.length && !inOrder.length) {
    schedule.forEach((phase, i) => {
      const place = `with schedule[${i}].${phase.only ? "only" : "skip"}`;
      faults.push(...orderFaults(stages, (id) => runsIn(phase, id), registry).map((fault) => `${place}, ${fault}`));
    });
    faults.push(...orderFaults(stages, (id) => finish.includes(id), registry).map((fault) => `in finish, ${fault}`));
  }
  const total = totalIterations(schedule);
  if (total > MOST_ITERATIONS) {
    faults.push(`schedule has ${total} iterations in all, but must have at most ${MOST_ITERATIONS}.`);
  }
  const last = schedule.length - 1;
  const cure = "since the last phase makes the result. Add a phase at full size.";
  if (schedule[last].resolution !== 1) faults.push(`schedule[${last}].resolution must be 1, ${cure}`);
  if (schedule[last].side !== undefined) faults.push(`schedule[${last}] must have no side, ${cure}`);
  if (faults.length) throw faultsError(source, faults);

  const entries = (uses: readonly Use<Plugin>[]): Document[] =>
    uses.map(({ id, plugin, options }) => ({ use: plugin.name, id, ...options }));
  const { $schema: _schema, extends: _extends, set: _set, pooling: windows, filters, ...rest } = settings;
  const pooling = windows ? { ...windows, ...windows.stages && { stages: present(windows.stages) } } : undefined;
  const resolved = {
    ...rest,
    ...pooling && { pooling },
    filters: { ...filters, families: entries(families) },
    stages: entries(stages),
    finish,
    schedule,
  };
  const { reference, momentum, tolerance } = settings;
  return {
    source,
    resolved,
    filters: { ...filters, families },
    stages,
    pooling,
    finish,
    schedule,
    reference,
    momentum,
    tolerance,
  };
}
