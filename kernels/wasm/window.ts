/** Kernels that work on a window of a plane, each in one task: see assembly/window.ts. */
import type { Plane, WindowChange } from "../kernels.ts";
import { blockOf } from "./handles.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** The address of the `Window` of assembly/window.ts. */
function describe(queue: Queue, whole: Plane, part: Plane, left: number, top: number): number {
  return queue.tables.words([whole.width, whole.height, left, top, part.width, part.height]);
}

/** See `Kernels.cutWindow`. */
export function cutWindow(queue: Queue, whole: Plane, part: Plane, left: number, top: number): void {
  queue.begin();
  const window = describe(queue, whole, part, left, top);
  queue.add(Task.CutWindow, [window, queue.reads(blockOf(whole)), queue.writes(blockOf(part))]);
}

/** See `Kernels.addWindow`. */
export function addWindow(queue: Queue, whole: Plane, change: WindowChange, left: number, top: number): void {
  const { before, moved, shares, gain } = change;
  queue.begin();
  const window = describe(queue, whole, moved, left, top);
  const target = queue.writes(blockOf(whole));
  const inputs = [before, moved, shares].map((plane) => queue.reads(blockOf(plane)));
  queue.add(Task.AddWindow, [window, target, ...inputs], gain);
}
