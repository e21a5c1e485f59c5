/** A plan in words: what it sets that is no default, and how it differs from another. */
import { type Document, isDocument } from "../../engine/pipeline/document.ts";
import type { Plan, Use } from "../../engine/pipeline/plan.ts";
import { entrySchema, pipelineSchema } from "../../engine/pipeline/schema.ts";
import type { Plugin } from "../../engine/plugin.ts";
import { differences } from "../../report/differences.ts";
import { columns } from "../terminal.ts";

/** The keys that have a part of the text to themselves, or that change no picture. */
const SHOWN_APART = ["version", "description", "stages", "schedule", "families", "scales"];

/** "key=value" for each value that is not its default, as `--set` would take it. */
function changesIn(values: Readonly<Document>, defaults: Readonly<Document> = {}, prefix = ""): string[] {
  return Object.entries(values).flatMap(([key, value]) => {
    if (JSON.stringify(value) === JSON.stringify(defaults[key])) return [];
    const usual = defaults[key];
    if (isDocument(value) && isDocument(usual)) return changesIn(value, usual, `${prefix}${key}.`);
    return [`${prefix}${key}=${typeof value === "string" ? value : JSON.stringify(value)}`];
  });
}

function optionsText({ id, plugin, options }: Use<Plugin>): string {
  const defaults = entrySchema(plugin).safeParse({ use: plugin.name }).data;
  return [...id === plugin.name ? [] : [`(${plugin.name})`], ...changesIn(options, defaults)].join(" ");
}

function settingsOf({ resolved }: Plan): string[] {
  const others = (document: Document): Document =>
    Object.fromEntries(Object.entries(document).filter(([key]) => !SHOWN_APART.includes(key)));
  const own = { ...others(resolved), filters: others(resolved.filters as Document) };
  return changesIn(own, pipelineSchema.parse({ stages: resolved.stages }));
}

function phaseRow({ iterations, resolution, ...rest }: Plan["schedule"][number]): string[] {
  const [defaults] = pipelineSchema.shape.schedule.parse(undefined);
  return [`${iterations} iterations`, `at resolution ${resolution}`, changesIn(rest, defaults).join(" ")];
}

/** A plan's filters, stages and phases, each with the options that are not defaults. */
export function planText(plan: Plan): string {
  const { filters, stages, schedule } = plan;
  const settings = settingsOf(plan);
  return [
    `Filters, at ${filters.scales} scales:`,
    columns(filters.families.map((family) => [family.id, optionsText(family)])),
    "Stages, with the options that are not defaults:",
    columns(stages.map((stage) => [stage.id, optionsText(stage)])),
    "Schedule:",
    columns(schedule.map(phaseRow)),
    ...settings.length > 0 ? ["Other settings:", columns(settings.map((setting) => [setting]))] : [],
  ].join("\n");
}

/** What became of a list of ids: which are gone, which are new, and the order if that of the others has changed. */
function listChanges(from: readonly string[], to: readonly string[]): string[] {
  const isReordered = `${from.filter((id) => to.includes(id))}` !== `${to.filter((id) => from.includes(id))}`;
  return [
    ...from.filter((id) => !to.includes(id)).map((id) => `without ${id}`),
    ...to.filter((id) => !from.includes(id)).map((id) => `with ${id}`),
    ...isReordered ? [`in the order ${to.join(", ")}`] : [],
  ];
}

/** Every setting in which a plan differs from `base`. */
export function differenceText(base: Plan, plan: Plan): string {
  const rows = differences([base.resolved, plan.resolved]).flatMap(({ path, values: [from, to] }) => {
    const isList = path === "stages" || path === "filters.families";
    const changes = isList ? listChanges(from!.split(", "), to!.split(", ")) : [`${from ?? "none"} → ${to ?? "none"}`];
    return changes.map((change) => [path, change]);
  });
  return rows.length > 0
    ? `It differs from ${base.source} in:\n${columns(rows)}`
    : `It runs just as ${base.source} does.`;
}
