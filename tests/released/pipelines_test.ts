import assert from "node:assert/strict";
import { loadPipeline, synthesize } from "weft";
import offered from "./offered.json" with { type: "json" };
import { grey } from "./support.ts";

type Entry = Record<string, unknown>;
type Options = Record<string, { default?: unknown; takes: unknown[] }>;

interface Resolved {
  stages: Entry[];
  filters: { families: Entry[] };
}

async function resolve(from: string | Entry): Promise<Resolved> {
  return (await loadPipeline(from)).resolved as unknown as Resolved;
}

/** Asserts that `actual` has all that `expected` has. A later release may add keys. */
function assertHolds(actual: unknown, expected: unknown, path: string): void {
  if (typeof expected !== "object") return assert.equal(actual, expected, path);
  if (Array.isArray(expected)) assert.equal((actual as unknown[]).length, expected.length, path);
  for (const [key, value] of Object.entries(expected!)) assertHolds((actual as Entry)[key], value, `${path}.${key}`);
}

Deno.test("every shipped pipeline keeps its name, and the ids that key paths go by", async () => {
  for (const [name, { stages, families }] of Object.entries(offered.pipelines)) {
    const resolved = await resolve(name.replace(".json", ""));
    for (const id of stages.split(" ")) assert.ok(resolved.stages.some((entry) => entry.id === id), `${name}: ${id}`);
    for (const id of families.split(" ")) {
      assert.ok(resolved.filters.families.some((entry) => entry.id === id), `${name}: ${id}`);
    }
  }
});

/** A legal order of stages with the entry in it, under the id "tried". */
function stagesAround(entry: Entry): unknown[] {
  const tried = { ...entry, id: "tried" };
  const children = { use: "wavelet-transform", id: "second", of: "parents", part: "children" };
  const orders: Record<string, unknown[]> = {
    "wavelet-transform": [tried, "layer1-gram", "frame-inverse"],
    "frame-inverse": ["wavelet-transform", "layer1-gram", tried],
    "sum-scales": ["wavelet-transform", tried, children, "spread-scales", "frame-inverse"],
    "spread-scales": ["wavelet-transform", "sum-scales", children, tried, "frame-inverse"],
  };
  const onPixels = ["marginal-match", "histogram-match", "spectrum-match"].includes(entry.use as string);
  if (onPixels) return [tried];
  return orders[entry.use as string] ?? ["wavelet-transform", "layer1-gram", tried, "frame-inverse"];
}

async function resolveStage(entry: Entry): Promise<Entry> {
  const filters = { families: ["even", "odd", "omni", "steerable", "steerable-lowpass"] };
  const { stages } = await resolve({ filters, stages: stagesAround(entry) });
  return stages.find(({ id }) => id === "tried")!;
}

async function resolveFamily(entry: Entry): Promise<Entry> {
  return (await resolve({ filters: { families: [entry] }, stages: ["marginal-match"] })).filters.families[0];
}

for (const [kind, resolveEntry] of [["stages", resolveStage], ["families", resolveFamily]] as const) {
  Deno.test(`all ${kind} keep their options' names, defaults and ranges`, async () => {
    for (const [use, options] of Object.entries<Options>(offered[kind])) {
      const plain = await resolveEntry({ use });
      for (const [key, option] of Object.entries(options)) {
        assert.deepEqual(plain[key], option.default, `${use}.${key}`);
        for (const value of option.takes) assert.deepEqual((await resolveEntry({ use, [key]: value }))[key], value);
      }
    }
  });
}

Deno.test("a pipeline's keys keep their defaults", async () => {
  assertHolds(await resolve({ stages: ["marginal-match"] }), {
    description: "",
    plugins: [],
    reference: { periodic: true, margin: 0 },
    filters: { scales: 5, headroom: 0, decimate: true, families: [{ use: "even" }, { use: "odd" }, { use: "omni" }] },
    finish: [],
    momentum: 0.97,
    tolerance: 0,
    schedule: [{ resolution: 1, iterations: 100, skip: [], noise: 0 }],
  }, "pipeline");
});

Deno.test("a pipeline with every key runs", async () => {
  const kept = {
    description: "Every key.",
    plugins: [],
    reference: { periodic: false, margin: 1 },
    filters: { scales: 3, headroom: 1, decimate: false, families: [{ use: "odd", id: "edges", angles: 2 }] },
    finish: ["marginal-match"],
    tolerance: 0.001,
    schedule: [{ resolution: 0.5, iterations: 2, skip: ["marginal-match"], noise: 0.1, tolerance: 0 }, {
      iterations: 3,
    }],
  };
  const pipeline = await loadPipeline({
    ...kept,
    $schema: "./pipeline.schema.json",
    version: 1,
    extends: "one-layer",
    stages: ["marginal-match", "marginal-match", "wavelet-transform", "layer1-gram", "frame-inverse"],
    momentum: 0.5,
    set: { "stages.marginal-match#2.rounds": 2, "stages.3.weight": 0.7 },
  });
  const stages = [{ rounds: 1 }, { id: "marginal-match#2", rounds: 2 }, {}, { weight: 0.7 }, {}];
  assertHolds(pipeline.resolved, { ...kept, momentum: 0.5, stages }, "pipeline");
  assert.equal((await synthesize(grey, { pipeline, threads: 1 })).iterations, 5);
});
