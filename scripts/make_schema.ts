/** Writes pipelines/pipeline.schema.json, from the format's schema and the options of every built-in plugin. */
import { jsonSchemaOf } from "../engine/pipeline/json_schema.ts";
import { BUILT_IN } from "../library/built_in.ts";
import { shippedPath } from "../io/shipped.ts";

await Deno.writeTextFile(
  shippedPath("pipelines/pipeline.schema.json"),
  JSON.stringify(jsonSchemaOf(BUILT_IN), null, 2),
);
