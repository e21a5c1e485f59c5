import assert from "node:assert/strict";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as core from "../../core.ts";
import { SHIPPED_PIPELINES } from "../../library/shipped.ts";
import * as weft from "../../mod.ts";
import { refusal, small, startDeno, succeeded, testInFolder, TINY } from "../cli/support.ts";
import { ROOT } from "../helpers.ts";
import { CHROMIUM, inChromium, serving } from "./browser.ts";

async function modulesOf(entry) {
  const { stdout } = succeeded(await startDeno(ROOT, ["info", "--json", entry]).ended);
  return JSON.parse(stdout).modules.map(({ specifier }) => specifier.replace(pathToFileURL(ROOT).href, ""));
}

Deno.test("core.ts reaches no node: module, and nothing that knows paths or makes reports", async () => {
  const isBarred = (name) => /^(node:|io\/|report\/|commands\/)/.test(name);
  assert.deepEqual((await modulesOf("core.ts")).filter(isBarred), []);
  assert.ok((await modulesOf("mod.ts")).some((name) => name.startsWith("node:")), "The graph shows such modules.");
});

Deno.test("every file in pipelines/ is shipped, under its own name", () => {
  const files = readdirSync(join(ROOT, "pipelines"), { recursive: true }).filter((name) =>
    /(?<!\.schema)\.json$/.test(name)
  );
  const onDisk = files.map((name) => [
    name.replaceAll("\\", "/").slice(0, -".json".length),
    JSON.parse(readFileSync(join(ROOT, "pipelines", name), "utf8")),
  ]);
  assert.deepEqual(SHIPPED_PIPELINES, new Map(onDisk), "Give each a line in library/shipped_list.ts.");
});

Deno.test("core.ts gives what mod.ts gives, from a shipped pipeline and through a model's bytes", async () => {
  const reference = await small("weave");
  const pipeline = { extends: "one-layer", filters: { scales: 2 } };
  const run = { seed: 1, threads: 1, iterations: 4 };
  const { image } = await weft.synthesize(reference, { ...run, pipeline });
  assert.deepEqual((await core.synthesize(reference, { ...run, pipeline })).image, image);
  const model = core.decodeModel(core.encodeModel(await core.analyze(reference, { pipeline, threads: 1 })));
  assert.deepEqual((await core.synthesize(model, run)).image, image);
  assert.deepEqual(Object.keys(core).filter((name) => !(name in weft)), []);

  assert.match(await refusal(core.loadPipeline("two-layr")), /no shipped pipeline.*"two-layer"/);
  assert.match(await refusal(core.loadPipeline(TINY, { plugins: ["./mine.ts"] })), /loads no module/);
});

/** Runs in a worker of the page. Each of the kernels' workers is made to report that it got the shared memory. */
const IN_BROWSER = `import { synthesize } from "./core.js";
const heard = [];
const [RealBlob, RealWorker] = [Blob, Worker];
globalThis.Blob = function (parts, options) {
  const report = 'addEventListener("message", ({ data }) => postMessage(data.memory.buffer.constructor.name));';
  return new RealBlob([report, ...parts], options);
};
globalThis.Worker = function (...given) {
  const worker = new RealWorker(...given);
  heard.push(new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data)));
  return worker;
};
onmessage = async ({ data: { reference, options } }) => {
  try {
    const { image, threads } = await synthesize(reference, { ...options, onProgress: () => Promise.all(heard) });
    postMessage({ threads, memories: await Promise.all(heard), planes: image.planes.map((plane) => [...plane]) });
  } catch (thrown) {
    postMessage({ error: String(thrown) });
  }
};`;

testInFolder("core.ts synthesizes in Chromium, on two threads", async (at) => {
  succeeded(await startDeno(ROOT, ["bundle", "--platform", "browser", "-o", at("core.js"), "core.ts"]).ended);
  for (const name of ["kernels.wasm", "kernels_unfused.wasm"]) copyFileSync(join(ROOT, "kernels/wasm", name), at(name));
  writeFileSync(at("worker.js"), IN_BROWSER);
  writeFileSync(at("index.html"), "<!doctype html><title>Weft</title>");
  const reference = await small("weave");
  const options = { pipeline: "two-layer", iterations: 8, seed: 1, threads: 2, size: { width: 96, height: 64 } };
  const made = await inChromium(at(), (page) =>
    page.evaluate(({ reference, options }) =>
      new Promise((resolve) => {
        const worker = new Worker("worker.js", { type: "module" });
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => resolve({ error: `The worker does not load: ${message}` });
        const planes = reference.planes.map((plane) => new Float32Array(plane));
        worker.postMessage({ reference: { ...reference, planes }, options });
      }), { reference: { ...reference, planes: reference.planes.map((plane) => [...plane]) }, options }));
  assert.deepEqual([made.error, made.threads, made.memories], [undefined, 2, ["SharedArrayBuffer"]]);
  // Two versions of V8 may round a sine differently, so the pictures are compared by value.
  const { image } = await core.synthesize(reference, options);
  const gaps = image.planes.flatMap((plane, c) => [...plane].map((value, at) => Math.abs(value - made.planes[c][at])));
  assert.ok(gaps.reduce((sum, gap) => sum + gap) / gaps.length < 1 / 255);
}, { ignore: !CHROMIUM, sanitizeOps: false, sanitizeResources: false });

testInFolder(
  "the command runs from a URL, once its advice on permissions is followed",
  (at) =>
    serving(ROOT, async (host) => {
      const words = ["--reference-size", "32", "--iterations", "2", "--threads", "2", "--json", "-o", "new.jpg"];
      // The port may have been another test's, whose modules Deno still keeps.
      const run = (...flags) => startDeno(at(), ["run", "-RW", ...flags, `http://${host}/cli.ts`, ...words]).ended;
      const refused = await run(`--reload=http://${host}/`);
      assert.equal(refused.code, 2, refused.stderr);
      const [advice] = /--allow-net=\S+/.exec(refused.stderr);
      assert.equal(JSON.parse(succeeded(await run(advice)).stdout).threads, 2);
      assert.equal((await weft.readImage(at("new.jpg"))).width, 32);
    }),
);

testInFolder("a script beside a package.json imports mod.ts as the manual says", async (at) => {
  writeFileSync(at("package.json"), '{ "type": "module" }');
  writeFileSync(
    at("script.ts"),
    `import { readImage, synthesize, writeImage } from "${pathToFileURL(join(ROOT, "mod.ts"))}";
    const { image } = await synthesize(await readImage("grey.png"), { pipeline: "tiny.json", threads: 1 });
    await writeImage("new.jpg", image);`,
  );
  const [flag] = /--node-modules-dir=\w+/.exec(readFileSync(join(ROOT, "docs/install.md"), "utf8"));
  succeeded(await startDeno(at(), ["run", "-RW", flag, "script.ts"]).ended);
  assert.ok(existsSync(at("new.jpg")));
});
