/** Kernels that move samples about, each in one task: see assembly/layout.ts and assembly/rim.ts. */
import type { Plane, Rim } from "../kernels.ts";
import { blockOf } from "./handles.ts";
import { Task } from "./protocol.ts";
import type { Queue } from "./queue.ts";

/** See `Kernels.shift`. */
export function shift(queue: Queue, plane: Plane, right: number, down: number): void {
  const { width, height } = plane;
  const columns = (right % width + width) % width;
  const rows = (down % height + height) % height;
  if (!columns && !rows) return;
  queue.needScratch(4 * width * height);
  queue.begin();
  queue.add(Task.Shift, [queue.writes(blockOf(plane)), width, height, columns, rows]);
}

/** Adds a task that takes two planes, each as its address, its width and its height. */
function addPair(queue: Queue, task: Task, from: Plane, use: "reads" | "writes", to: Plane): void {
  queue.begin();
  const source = queue[use](blockOf(from));
  queue.add(task, [source, from.width, from.height, queue.writes(blockOf(to)), to.width, to.height]);
}

/** See `Kernels.blockMeans`. */
export function blockMeans(queue: Queue, fine: Plane, coarse: Plane): void {
  addPair(queue, Task.BlockMeans, fine, "reads", coarse);
}

/** See `Kernels.pad`. */
export function pad(queue: Queue, from: Plane, to: Plane): void {
  addPair(queue, Task.Pad, from, "reads", to);
}

/** See `Kernels.addFolded`. */
export function addFolded(queue: Queue, from: Plane, to: Plane): void {
  addPair(queue, Task.AddFolded, from, "writes", to);
}

/** See `Kernels.addPadTranspose`. */
export function addPadTranspose(queue: Queue, from: Plane, to: Plane): void {
  addPair(queue, Task.AddPadTranspose, from, "writes", to);
}

/** See `Kernels.addToBlocks`. */
export function addToBlocks(queue: Queue, coarse: Plane, fine: Plane): void {
  addPair(queue, Task.AddToBlocks, coarse, "reads", fine);
}

/** See `Kernels.restoreKnown`. */
export function restoreKnown(queue: Queue, plane: Plane, known: Plane, { depths, pixels }: Rim): void {
  const { width, height } = plane;
  queue.needScratch(4 * width * height);
  queue.begin();
  const inputs = [known, depths, pixels].map((handle) => queue.reads(blockOf(handle)));
  queue.add(Task.RestoreKnown, [queue.writes(blockOf(plane)), width, height, ...inputs, pixels.length]);
}
