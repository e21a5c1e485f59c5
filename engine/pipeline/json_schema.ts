import type { Plugin } from "../plugin.ts";
import { z } from "../zod.ts";
import type { Document } from "./document.ts";
import type { Registry } from "./registry.ts";
import { entrySchema, pipelineSchema } from "./schema.ts";

/** A registered plugin by name or with its options, or any other name, which a plugin file may bring. */
function entriesOf(plugins: readonly Plugin[], description: string): z.ZodType {
  const other = z.string().regex(
    new RegExp(`^(?!(${plugins.map(({ name }) => name.replace(/[^\w-]/g, "\\$&")).join("|")})$)`),
  );
  const forms = plugins.flatMap((plugin) => [z.literal(plugin.name).describe(plugin.description), entrySchema(plugin)]);
  return z.array(z.union([...forms, other, z.looseObject({ use: other })])).describe(description);
}

/** The JSON Schema of a pipeline file, for editors. No key is required, since `extends` may supply it. */
export function jsonSchemaOf({ stages, families }: Registry): Document {
  const filters = pipelineSchema.shape.filters.unwrap();
  const schema = pipelineSchema.extend({
    stages: entriesOf([...stages.values()], pipelineSchema.shape.stages.description!).optional(),
    filters: filters.extend({ families: entriesOf([...families.values()], "The wavelet families.").optional() })
      .optional().describe(pipelineSchema.shape.filters.description!),
  });
  return {
    title: "Weft pipeline",
    ...z.toJSONSchema(schema, { io: "input", target: "draft-7", unrepresentable: "any" }),
  };
}
