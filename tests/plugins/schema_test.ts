import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "npm:ajv@8.20.0";
import { jsonSchemaOf } from "../../engine/pipeline/json_schema.ts";
import { pipelineSchema } from "../../engine/pipeline/schema.ts";
import { parseJson } from "../../engine/pipeline/text.ts";
import { BUILT_IN } from "../../library/built_in.ts";
import { shippedNames } from "../../library/shipped.ts";
import { loadPipeline, z } from "../../mod.ts";
import { ROOT } from "../helpers.ts";

const textOf = (path: string): string => readFileSync(join(ROOT, path), "utf8");
const schema = JSON.parse(textOf("pipelines/pipeline.schema.json"));
const validate = new Ajv().compile(schema);

/** Every property in a JSON Schema, at any depth. */
function propertiesOf(node: unknown): [string, { description?: string }][] {
  if (typeof node !== "object" || !node) return [];
  const own = "properties" in node ? Object.entries(node.properties as object) : [];
  return [...own, ...Object.values(node).flatMap(propertiesOf)];
}

Deno.test("the shipped schema is current", () => {
  assert.deepEqual(schema, JSON.parse(JSON.stringify(jsonSchemaOf(BUILT_IN))), "Run: deno task schema");
});

Deno.test("every shipped and example pipeline is valid, as written and resolved", async () => {
  const examples = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".json"));
  const shipped = shippedNames().map((name) => `pipelines/${name}.json`);
  for (const path of [...shipped, ...examples.map((name) => `examples/${name}`)]) {
    const { resolved } = await loadPipeline(join(ROOT, path));
    for (const data of [parseJson(textOf(path), path), JSON.parse(JSON.stringify(resolved))]) {
      assert.ok(validate(data), `${path}: ${JSON.stringify(validate.errors?.slice(0, 3))}`);
    }
  }
});

Deno.test("the schema refuses what the engine refuses", async () => {
  for (
    const changes of [
      { filter: {} },
      { filters: { scales: 0 } },
      { filters: { families: [{ use: "steerable", angles: "4" }] } },
      { stages: [{ use: "spectrum-match", wieght: 1 }] },
      { schedule: [{ resolution: 1 }] },
    ]
  ) {
    assert.ok(!validate(changes), JSON.stringify(changes));
    await assert.rejects(loadPipeline({ extends: "random-phase", ...changes as object }));
  }
});

Deno.test("every key has a description for editors", () => {
  const bare = propertiesOf(schema).filter(([key, { description }]) => !description && key !== "use");
  assert.deepEqual(bare.map(([key]) => key), []);
});

Deno.test("docs/pipelines.md has every key of the format", () => {
  const page = textOf("docs/pipelines.md"), keys = propertiesOf(z.toJSONSchema(pipelineSchema, { io: "input" }));
  const spans = page.match(/`[$\w.]+`/g)!, named = new Set(spans.flatMap((span) => span.slice(1, -1).split(".")));
  const missing = keys.map(([key]) => key).filter((key) => !named.has(key));
  assert.deepEqual(missing, []);
});
