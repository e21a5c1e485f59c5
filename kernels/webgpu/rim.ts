/** Puts known pixels back, ring by ring. ../js/rim.ts defines it. */
import type { Plane, Rim } from "../kernels.ts";
import { RIM_HANDED_ON, RIM_SMOOTHING } from "../wasm/protocol.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Queue } from "./queue.ts";
import { itemShader } from "./shader.ts";

const SET_KNOWN = itemShader(
  { plane: "writes", known: "reads", depths: "reads", corrections: "writes" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    if (at(job.depths + i) != 0) { return; }
    put(job.corrections + i, at(job.known + i) - at(job.plane + i));
    put(job.plane + i, at(job.known + i));
  }`,
);

/** What is done to the pixels of one ring. Smoothing first finds every change, and then makes them. */
enum Step {
  HandOn,
  FindSmoothing,
  Smooth,
}

const IN_RING = itemShader(
  {
    plane: "writes",
    width: "u32",
    height: "u32",
    depths: "reads",
    pixels: "reads",
    corrections: "writes",
    ring: "f32",
    step: "u32",
  },
  /* wgsl */ `
  // The mean of a block over the neighbours of a pixel that are less deep than some depth.
  fn meanAround(job: Job, block: u32, pixel: u32, depth: f32) -> f32 {
    var sum = 0.0;
    var count = 0.0;
    for (var cell = 0u; cell < 9; cell++) {
      let x = (pixel % job.width + job.width + cell % 3 - 1) % job.width;
      let y = (pixel / job.width + job.height + cell / 3 - 1) % job.height;
      if (cell == 4 || at(job.depths + y * job.width + x) >= depth) { continue; }
      sum += at(block + y * job.width + x);
      count += 1;
    }
    return sum / count;
  }

  fn item(job: Job, i: u32) {
    let pixel = memory[job.pixels + i];
    if (at(job.depths + pixel) != job.ring) { return; }
    let value = at(job.plane + pixel);
    if (job.step == ${Step.FindSmoothing}) {
      put(job.corrections + pixel, ${RIM_SMOOTHING} * (meanAround(job, job.plane, pixel, 1e9) - value));
      return;
    }
    if (job.step == ${Step.HandOn}) {
      put(job.corrections + pixel, ${RIM_HANDED_ON} * meanAround(job, job.corrections, pixel, job.ring));
    }
    put(job.plane + pixel, value + at(job.corrections + pixel));
  }`,
  1,
);

/** See `Kernels.restoreKnown`. */
export function restoreKnown(queue: Queue, plane: Plane, known: Plane, { depths, pixels, rings }: Rim): void {
  // It rests, so that the next channel has scratch of its own and shares these dispatches.
  const corrections = queue.heap.take(samplesOf(plane), true);
  const planes = { plane: blockOf(plane), depths: blockOf(depths), corrections };
  queue.add(SET_KNOWN, { ...planes, count: samplesOf(plane), known: blockOf(known) });
  if (!pixels.length) return;
  const job = { ...planes, count: pixels.length, pixels: blockOf(pixels), width: plane.width, height: plane.height };
  for (let ring = 1; ring <= rings; ring++) queue.add(IN_RING, { ...job, ring, step: Step.HandOn });
  for (const step of [Step.FindSmoothing, Step.Smooth]) queue.add(IN_RING, { ...job, ring: 1, step });
}
