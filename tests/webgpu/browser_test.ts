import assert from "node:assert/strict";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { synthesize } from "../../core.ts";
import { startDeno, succeeded, testInFolder } from "../cli/support.ts";
import { assertClose, ROOT } from "../helpers.ts";
import { CASES } from "../kernels/agreement.ts";
import { CHROMIUM, inChromium, SWIFTSHADER } from "../library/browser.ts";
import { flatten, sample } from "../method/support.ts";

function askWorker(page, message) {
  return page.evaluate((message) =>
    new Promise((resolve) => {
      const worker = new Worker("worker.js", { type: "module" });
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => resolve({ error: `The worker does not load: ${message}` });
      worker.postMessage(message);
    }), message);
}

testInFolder("in Chromium, WebGPU agrees with js and synthesizes, or says that it has no adapter", async (at) => {
  const entry = "tests/webgpu/browser_worker.ts";
  succeeded(await startDeno(ROOT, ["bundle", "--platform", "browser", "--minify", "-o", at("worker.js"), entry]).ended);
  for (const name of ["kernels.wasm", "kernels_unfused.wasm"]) copyFileSync(join(ROOT, "kernels/wasm", name), at(name));
  writeFileSync(at("index.html"), "<!doctype html><title>Weft</title>");
  const picture = await sample("weave", 32);
  const reference = { ...picture, planes: picture.planes.map((plane) => [...plane]) };
  // Each device compiles its shaders anew, which takes SwiftShader long. So this pipeline needs few.
  const pipeline = { stages: ["marginal-match"], schedule: [{ iterations: 10 }] };
  const options = { pipeline, seed: 1, threads: 1, backend: "webgpu" };

  const made = await inChromium(at(), (page) => askWorker(page, { runs: 4, reference, options }), SWIFTSHADER);
  assert.deepEqual([made.error, made.agreeing], [undefined, Object.keys(CASES)]);
  assertClose(made.values, flatten((await synthesize(picture, { ...options, backend: "wasm" })).image), 1 / 255);

  const refused = await inChromium(at(), (page) => askWorker(page, { reference, options }));
  assert.match(refused.error, /^InputError: WebGPU cannot be used: no adapter.*driver.*backend: "wasm"/);
}, { ignore: !CHROMIUM, sanitizeOps: false, sanitizeResources: false });
