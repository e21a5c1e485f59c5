import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { decodePipeline, loadPipeline } from "../../core.ts";
import { jsonSchemaOf } from "../../engine/pipeline/json_schema.ts";
import { BUILT_IN } from "../../library/built_in.ts";
import { shippedNames } from "../../library/shipped.ts";
import { faultsIn } from "../../studio/model/faults.ts";
import { newRow, rowsOf, spelledOut, textOf, withKey, withRows } from "../../studio/model/pipeline_text.ts";
import { recipeOf, variationOf } from "../../studio/model/settings.ts";
import { refusal } from "../cli/support.ts";
import { ROOT } from "../helpers.ts";

const FILES = readdirSync(`${ROOT}studio`, { recursive: true })
  .filter((name) => /\.tsx?$/.test(name)).map((name) => `studio/${name.replaceAll("\\", "/")}`);
const sourceOf = (file) => readFileSync(ROOT + file, "utf8");

const SCHEMA = jsonSchemaOf(BUILT_IN);
const resolve = async (text) => (await loadPipeline(decodePipeline(new TextEncoder().encode(text)))).resolved;
const rowsIn = (text) => rowsOf(spelledOut(text));
const switchedOff = (text, off) => withRows(text, rowsIn(text).map((row) => ({ ...row, isOn: row.id !== off })));

const TEXT = `{
  // Kept.
  "stages": ["marginal-match", "wavelet-transform", { "use": "lowpass", "weight": 2 }, "lowpass", "frame-inverse"],
  "finish": ["marginal-match"]
}`;

Deno.test("the studio imports core.ts and nothing else of ours, and only its worker calls Weft", () => {
  const outside = FILES.flatMap((file) => {
    const imports = [...sourceOf(file).matchAll(/^(?:im|ex)port( type)?[^;]*? from "(\.[^"]+)"/gm)];
    return imports.map(([, isType, path]) => ({ file, isType, to: posix.join(posix.dirname(file), path) }))
      .filter(({ to }) => !to.startsWith("studio/"));
  });
  assert.deepEqual([...new Set(outside.map(({ to }) => to))], ["core.ts"]);
  assert.deepEqual(outside.filter(({ file, isType }) => !isType && !file.startsWith("studio/worker")), []);
});

Deno.test("JSX and the hooks come from one Preact", () => {
  const [preact] = /npm:preact@[\d.]+/.exec(sourceOf("studio/preact.ts"));
  const others = FILES.filter((file) =>
    file.endsWith(".tsx") && !sourceOf(file).includes(`@jsxImportSource ${preact} `)
  );
  assert.deepEqual(others, []);
});

Deno.test("the text that the studio shows of a shipped pipeline is that pipeline", async () => {
  for (const name of shippedNames()) {
    const { resolved } = await loadPipeline(name);
    assert.deepEqual(await resolve(textOf(resolved, SCHEMA)), resolved, name);
  }
});

Deno.test("a stage that is switched off does not run, and comes back with its options and the comments", async () => {
  for (const off of ["marginal-match", "lowpass"]) {
    const text = switchedOff(TEXT, off);
    const others = rowsIn(TEXT).map(({ id }) => id).filter((id) => id !== off);
    assert.deepEqual((await resolve(text)).stages.map(({ id }) => id), others);
    assert.deepEqual(await resolve(switchedOff(text, "none")), await resolve(TEXT));
    assert.match(switchedOff(text, "none"), /\/\/ Kept\./);
  }
  assert.equal((await resolve(withKey(TEXT, "momentum", 0.5))).momentum, 0.5);
});

Deno.test("in any order, every stage keeps its id and its options", async () => {
  const rows = [...rowsIn(TEXT), newRow("lowpass", rowsIn(TEXT))];
  const facts = (some) => some.map(({ id, entry }) => [id, entry.use, entry.weight]);
  await fc.assert(
    fc.property(fc.shuffledSubarray(rows, { minLength: rows.length }), (shuffled) => {
      assert.deepEqual(facts(rowsIn(withRows(TEXT, shuffled))), facts(shuffled));
    }),
    { seed: 1 },
  );
});

Deno.test("a fault is placed at its value and its row, counting the stages that are off", async () => {
  const placed = async (text) =>
    faultsIn(await refusal(resolve(text)), text).map(({ from, to, row }) => [text.slice(from, to), row]);
  assert.deepEqual(await placed(switchedOff(TEXT, "marginal-match").replace(": 2", ": 99")), [["99", 2]]);
  assert.deepEqual((await placed(switchedOff(TEXT, "wavelet-transform"))).map(([_, row]) => row), [2, 3, 4]);
  assert.deepEqual(await placed(withKey(TEXT, "momentum", "much")), [['"much"', undefined]]);
  assert.deepEqual(await placed(TEXT.replace('"finish":', '"finish"?')).then(([first]) => first), ["?", undefined]);
});

Deno.test("a variation shrinks the reference and the canvas alike, and remembers the full size", async () => {
  const work = { reference: { pictures: [{ width: 1500, height: 1000 }] }, strokes: [] };
  const size = { width: 2048, height: 1024 };
  const varied = async (name, job) => variationOf(recipeOf(work, { job, size }, await loadPipeline(name)));
  const { options, finished } = await varied("photo", "new");
  assert.deepEqual([options.size, options.referenceSize], [{ width: 256, height: 128 }, 125]);
  assert.deepEqual(finished, { size, referenceSize: 1000 });
  assert.equal((await varied("two-layer", "new")).finished.referenceSize, 256);
  assert.deepEqual((await varied("two-layer", "fill")).options.size, { width: 1500, height: 1000 });
});
