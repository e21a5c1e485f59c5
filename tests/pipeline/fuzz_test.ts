// Whatever goes into a parser of ours, it gives a value or an InputError. FUZZ=20 runs twenty times as many cases.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import * as fc from "npm:fast-check@5.0.1";
import { SUBCOMMANDS } from "../../commands/program.ts";
import { runCommand } from "../../commands/run.ts";
import { checksum } from "../../library/checksum.ts";
import { provenanceOf } from "../../io/pipelines.ts";
import { packTensors, unpackTensors } from "../../library/safetensors.ts";
import { analyze, InputError, loadPipeline, readModel, synthesize, writeImage, writeModel } from "../../mod.ts";
import { small, testInFolder, TINY } from "../cli/support.ts";

const SCALE = Number(Deno.env.get("FUZZ") ?? 1);

function fuzz(inputs, runs, work) {
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await work(input);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
    }
  });
  return fc.assert(property, { seed: SCALE, numRuns: runs * SCALE, endOnFailure: true });
}

const awkward = ["", "__proto__", "constructor", "toString", "length", "use", "\0", "file:///%", "file:x", "lowpass"];
const values = fc.oneof(
  fc.constantFrom(undefined, null, 0, 1, 2, -1, 0.5, 1e9, 1e300, true, [], {}, [null], [[]], ...awkward),
  fc.constantFrom(...awkward).map((word) => [word]),
  fc.jsonValue({ maxDepth: 2 }),
);

/** Some bytes, with a few of them changed, added or removed. */
function damagedBytes(bytes, reach = bytes.length) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...new TextEncoder().encode('{}[]",:/*\\-019e')));
  const edit = fc.tuple(
    fc.noBias(fc.nat(reach)),
    fc.constantFrom(0, 1, 1, 1, 9, Infinity),
    fc.array(byte, { maxLength: 1 }),
  );
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    Uint8Array.from(edits.reduce((all, [at, count, added]) => all.toSpliced(at, count, ...added), [...bytes]))
  );
}

function pathsIn(value, path = []) {
  const entries = typeof value === "object" && value ? Object.entries(value) : [];
  return entries.flatMap(([key, inner]) => [[...path, key], ...pathsIn(inner, [...path, key])]);
}

/** Some data as JSON, with one value replaced. Each depth is as likely, so that long lists do not take every turn. */
function damagedJson(data) {
  const depths = Object.values(Object.groupBy(pathsIn(data), ({ length }) => length));
  return fc.tuple(fc.oneof(...depths.map((paths) => fc.constantFrom(...paths))), values).map(([path, value]) => {
    const copy = structuredClone(data);
    path.slice(0, -1).reduce((node, key) => node[key], copy)[path.at(-1)] = value;
    return JSON.stringify(copy);
  });
}

testInFolder("fuzz: pipeline text and data", async (at) => {
  const whole = { ...(await loadPipeline(TINY)).resolved, extends: "tiny.json", set: { momentum: 0.5 } };
  const texts = fc.oneof(damagedBytes(new TextEncoder().encode(JSON.stringify(TINY))), damagedJson(whole));
  await fuzz(texts, 500, (text) => {
    writeFileSync(at("fuzz.json"), text);
    return loadPipeline(at("fuzz.json"));
  });
});

Deno.test("fuzz: settings by key path", async () => {
  const paths = pathsIn((await loadPipeline(TINY)).resolved);
  const keys = fc.tuple(fc.constantFrom([], ...paths), fc.array(fc.constantFrom(...awkward, "0"), { maxLength: 2 }));
  await fuzz(
    fc.tuple(keys, values),
    500,
    ([path, value]) => loadPipeline(TINY, { set: { [path.flat().join(".")]: value } }),
  );
  assert.deepEqual(Object.keys(Object.prototype), []);
});

Deno.test("fuzz: the values of flags", async () => {
  const parsers = [runCommand, ...SUBCOMMANDS].flatMap(({ flags }) => flags.flatMap(({ parse }) => parse ?? []));
  const pieces = fc.constantFrom(...'019x×,.:=-e []{"', "full", "999999999999999999999", "1e999");
  const texts = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: pieces, maxLength: 6 }));
  await fuzz(fc.tuple(fc.constantFrom(...parsers), texts), 3000, ([parse, text]) => {
    assert.ok(![parse(text)].flat().some(Number.isNaN));
  });
});

testInFolder("fuzz: safetensors and models", async (at) => {
  await writeModel(at("model"), await analyze(await small(), { pipeline: TINY, threads: 1 }));
  const bytes = readFileSync(at("model")), { tensors, metadata } = unpackTensors(bytes);
  const tiny = packTensors({ tensors: new Map([["a", tensors.get("basis")]]), metadata: { b: "c" } });
  await fuzz(damagedBytes(tiny), 1000, (bytes) => assert.ok(unpackTensors(bytes)));

  const records = damagedJson(JSON.parse(metadata.weft)).map((weft) =>
    packTensors({ tensors, metadata: { ...metadata, weft } })
  );
  await fuzz(fc.oneof(damagedBytes(bytes, 8 + bytes.readUint32LE()), records), 150, async (bytes) => {
    writeFileSync(at("fuzz"), bytes);
    await synthesize(await readModel(at("fuzz")), { iterations: 1, threads: 1, size: { width: 16, height: 16 } });
  });
});

Deno.test("fuzz: checkpoints", async () => {
  const model = await analyze(await small(), { pipeline: TINY, threads: 1 }), options = { threads: 1, seed: 1 };
  let bytes;
  await synthesize(model, {
    ...options,
    onProgress: (now) => void (now.iteration === 11 && (bytes = now.checkpoint())),
  });
  const { tensors, metadata } = unpackTensors(bytes), arrays = [...tensors.values()].map(({ values }) => values);
  const resealed = damagedJson(JSON.parse(JSON.parse(metadata.weft).content)).map((content) => {
    const weft = JSON.stringify({ content, checksum: checksum([new TextEncoder().encode(content), ...arrays]) });
    return packTensors({ tensors, metadata: { ...metadata, weft } });
  });
  await fuzz(fc.oneof(damagedBytes(bytes, 3000), resealed), 150, (resume) => synthesize(model, { ...options, resume }));
});

testInFolder("fuzz: a PNG's record", async (at) => {
  const { image, text } = await synthesize(await small(), { pipeline: TINY, iterations: 1, threads: 1 });
  await fuzz(damagedJson(JSON.parse(text.weft)), 100, async (weft) => {
    await writeImage(at("fuzz.png"), image, { weft });
    await loadPipeline(at("fuzz.png"));
  });
  await fuzz(damagedBytes(readFileSync(at("fuzz.png"))), 200, (bytes) => provenanceOf(bytes, "fuzz.png"));
});
