import { entrySchema } from "../engine/pipeline/schema.ts";
import type { Plugin } from "../engine/plugin.ts";
import { z } from "../engine/zod.ts";
import { openPipeline } from "../io/pipelines.ts";
import { SHIPPED_PIPELINES, shippedNames } from "../library/shipped.ts";
import type { Command } from "./command.ts";
import { type LoadingFlags, type OutputFlags, outputFlags, pipelineOptions, pluginFlags } from "./flags.ts";
import { columns, print, printJson } from "./terminal.ts";

interface Listed {
  readonly name: string;
  readonly description: string;
  /** The JSON Schema of each option. */
  readonly options: Record<string, { description?: string; default?: unknown; enum?: unknown[] }>;
}

function listed(plugin: Plugin): Listed {
  const { use: _use, id: _id, ...options } = z.toJSONSchema(entrySchema(plugin), {
    io: "input",
    unrepresentable: "any",
  }).properties!;
  return { name: plugin.name, description: plugin.description, options: options as Listed["options"] };
}

function textOf({ name, description, options }: Listed): string {
  const lines = Object.entries(options).map(([key, option]) => {
    const value = option.default === undefined ? "" : ` = ${JSON.stringify(option.default)}`;
    return `      ${key}${value}${option.enum ? ` (${option.enum.join(" | ")})` : ""}  ${option.description ?? ""}`
      .trimEnd();
  });
  return [`  ${name}: ${description}`, ...lines].join("\n");
}

/** `list`. */
export const listCommand: Command<LoadingFlags & OutputFlags & { readonly pipeline?: string }> = {
  name: "list",
  description: "Lists the shipped pipelines, and the stages and filter families with their options.",
  flags: [
    { syntax: "-p, --pipeline <file>", description: "also list this pipeline's plugins" },
    ...pluginFlags,
    ...outputFlags,
  ],
  examples: ["list"],

  async run(_, flags): Promise<void> {
    const { registry } = await openPipeline(flags.pipeline, pipelineOptions(flags));
    const [stages, families] = [registry.stages, registry.families].map((plugins) => [...plugins.values()].map(listed));
    const pipelines = shippedNames().map((name) => ({
      name: `${name}.json`,
      description: `${SHIPPED_PIPELINES.get(name)!.description}`,
    }));
    if (flags.json) return printJson({ pipelines, stages, families });
    print(`Pipelines\n${columns(pipelines.map(({ name, description }) => [name, description]))}`);
    print(`\nStages\n${stages.map(textOf).join("\n")}\n\nFilter families\n${families.map(textOf).join("\n")}`);
  },
};
