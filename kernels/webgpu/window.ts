/** Kernels that work on a window of a plane, which may wrap around its edges. */
import type { Grid, Plane, WindowChange } from "../kernels.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Queue } from "./queue.ts";
import { itemShader, type Job } from "./shader.ts";

const WINDOW = { width: "u32", wholeWidth: "u32", wholeHeight: "u32", left: "u32", top: "u32" } as const;

const IN_WHOLE = /* wgsl */ `
  fn inWhole(job: Job, i: u32) -> u32 {
    return (job.top + i / job.width) % job.wholeHeight * job.wholeWidth + (job.left + i % job.width) % job.wholeWidth;
  }`;

const CUT = itemShader(
  { ...WINDOW, whole: "reads", part: "writes" },
  /* wgsl */ `${IN_WHOLE}
  fn item(job: Job, i: u32) { put(job.part + i, at(job.whole + inWhole(job, i))); }`,
);

const ADD = itemShader(
  { ...WINDOW, whole: "writes", before: "reads", moved: "reads", shares: "reads", gain: "f32" },
  /* wgsl */ `${IN_WHOLE}
  fn item(job: Job, i: u32) {
    let place = inWhole(job, i);
    let change = at(job.moved + i) - at(job.before + place);
    put(job.whole + place, at(job.whole + place) + job.gain * at(job.shares + i) * change);
  }`,
);

function windowOf(whole: Grid, part: Grid, left: number, top: number): Job<typeof WINDOW> {
  return { count: samplesOf(part), width: part.width, wholeWidth: whole.width, wholeHeight: whole.height, left, top };
}

/** See `Kernels.cutWindow`. */
export function cutWindow(queue: Queue, whole: Plane, part: Plane, left: number, top: number): void {
  queue.add(CUT, { ...windowOf(whole, part, left, top), whole: blockOf(whole), part: blockOf(part) });
}

/** See `Kernels.addWindow`. */
export function addWindow(queue: Queue, whole: Plane, change: WindowChange, left: number, top: number): void {
  const [before, moved, shares] = [change.before, change.moved, change.shares].map(blockOf);
  const window = windowOf(whole, change.moved, left, top);
  queue.add(ADD, { ...window, whole: blockOf(whole), before, moved, shares, gain: change.gain });
}
