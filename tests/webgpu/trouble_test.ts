import assert from "node:assert/strict";
import { Link } from "../../kernels/webgpu/link.ts";
import { kernelsOn } from "../../kernels/webgpu/mod.ts";
import { openKernels } from "../../kernels/mod.ts";
import { analyze, defineStage, readImage, synthesize } from "../../mod.ts";
import { CLI, refusal, small, testInFolder, TINY } from "../cli/support.ts";
import { noGpu, ROOT } from "../helpers.ts";
import { idleDevice, ON_GPU, withWorkers } from "./support.ts";

const ignore = await noGpu();
const reference = await small();

testInFolder("with no adapter, the command names the driver and the other backend", async (at) => {
  const args = ["run", "-RW", CLI, "grey.png", "--backend", "webgpu"];
  // Deno is left one graphics interface, which this system does not have.
  const env = { NO_COLOR: "1", DENO_WEBGPU_BACKEND: Deno.build.os === "darwin" ? "dx12" : "metal" };
  const { code, stderr } = await new Deno.Command(Deno.execPath(), { args, env, cwd: at() }).output();
  assert.match(new TextDecoder().decode(stderr), /no adapter was found\. Install your GPU's driver.*--backend wasm\./);
  assert.equal(code, 2);
});

Deno.test("a device that is lost in a run gives a cure, and its last checkpoint resumes", { ignore }, async () => {
  let worker;
  let resume;
  class Watched extends Worker {
    constructor(...given) {
      super(...given);
      worker = this;
    }
  }
  const onProgress = (now) => {
    if (now.iteration !== 2) return;
    resume = now.checkpoint();
    // An order with no batch destroys the device.
    worker.postMessage({});
  };
  const options = { ...ON_GPU, pipeline: TINY, iterations: 4 };
  const message = await refusal(withWorkers(Watched, () => synthesize(reference, { ...options, onProgress })));
  assert.match(message, /The GPU stopped working.*from a checkpoint.*`backend: "wasm"`/);
  assert.equal((await synthesize(reference, { ...options, resume })).iterations, 4);
});

Deno.test("a canvas that cannot fit is refused at once, with a size that does", async () => {
  const colour = await readImage(`${ROOT}samples/pebbles.png`);
  for (const pipeline of ["two-layer", "best"]) {
    const model = await analyze(colour, { pipeline, iterations: 8, referenceSize: 128, threads: 1 });
    const run = (side) =>
      withWorkers(
        idleDevice(() => {}, 2 ** 28),
        () => synthesize(model, { ...ON_GPU, size: { width: side, height: side } }),
      );
    const advice = /does not fit in the GPU's memory.* (\d+)×\d+ would: give `size: .*`backend: "wasm"`/;
    await run(Number(advice.exec(await refusal(run(4096)))[1]));
  }
});

Deno.test("a job that outgrows the GPU's memory gives a cure", async () => {
  const run = () => synthesize(reference, { ...ON_GPU, pipeline: TINY });
  const message = await refusal(withWorkers(idleDevice(() => {}, 2 ** 16), run));
  assert.match(message, /MiB that the GPU gives it\. Give a smaller `size`, or `backend: "wasm"`/);
});

Deno.test("a buffer that the driver will not make gives a cure", { ignore }, async () => {
  const link = await Link.open();
  link.limits.memory *= 2;
  const kernels = kernelsOn(link, await openKernels("js", 1));
  try {
    kernels.plane({ width: link.limits.memory / 8, height: 1 });
    const plane = kernels.plane({ width: 1, height: 1 });
    assert.throws(() => plane.read(), /too little free memory.*Close other programs.*`backend: "wasm"`/);
  } finally {
    kernels.close();
  }
});

Deno.test("a fault that shows iterations later names its stage and its iteration", { ignore }, async () => {
  const overflow = defineStage({
    name: "overflow",
    description: "Makes infinities, in the third iteration.",
    reads: ["pixels"],
    writes: ["pixels"],
    apply(state) {
      if (state.progress !== 2 / 4) return;
      for (let round = 0; round < 3; round++) state.applyPolynomial(state.pixels[0], [2, 0, 1e30]);
    },
  });
  const pipeline = { ...TINY, stages: [...TINY.stages, "overflow"], schedule: [{ iterations: 4 }] };
  await assert.rejects(
    synthesize(reference, { ...ON_GPU, pipeline, plugins: [overflow] }),
    /^Error: The stage "overflow" failed at iteration 3: it left a NaN or an infinity/,
  );
});
