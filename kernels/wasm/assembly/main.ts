// The module's entry points: how threads take tasks from the ring, in order, and wait for earlier ones.
import { word } from "./simd";
import { run } from "./tasks";
import { Control, RING_TASKS, TASK_WORDS } from "../protocol";

/** How often a thread looks before it sleeps. Short waits end sooner than a sleeper wakes; long ones free a core for V8's compiler. */
const SPINS = 40000;

/** The first task that this thread has not seen done, and the one that it took last. */
let seen: i32 = 0;
let taken: i32 = 0;

function slotOf(task: i32): usize {
  return <usize> (task & RING_TASKS - 1);
}

/** `Atomics.wait`, on a word's index. WebAssembly's own instruction spoils a local in Node 20's baseline compiler. */
declare function wait(index: usize, unchanged: i32): void;

function sleep(sleepers: usize, address: usize, unchanged: i32): void {
  atomic.add<i32>(sleepers, 1);
  wait(address >> 2, unchanged);
  atomic.sub<i32>(sleepers, 1);
}

/** Waits until the first `count` tasks are done. Threads must have taken them all. */
function waitFor(count: i32): void {
  // A slot is used again only when its task is done, and all before it.
  if (<u32> (count - seen + 2 * RING_TASKS) > <u32> (3 * RING_TASKS)) seen = count - RING_TASKS;
  for (let spins = 0; count - seen > 0; spins++) {
    const address = Control.Done + 4 * slotOf(seen);
    const done = atomic.load<i32>(address);
    if (done - seen > 0) seen++;
    else if (spins > SPINS) sleep(Control.Blocked, address, done);
  }
}

/** Marks this thread's task as done. Its caller does so when the task traps, lest the others wait for ever. */
export function release(): void {
  const address = Control.Done + 4 * slotOf(taken);
  atomic.store<i32>(address, taken + 1);
  if (atomic.load<i32>(Control.Blocked)) atomic.notify(address, -1);
}

/** Runs the next task if it is among the first `count`, and tells whether there was one. */
function work(thread: usize, count: i32): bool {
  const next = atomic.load<i32>(Control.Claimed);
  if (count - next <= 0) return false;
  if (atomic.cmpxchg<i32>(Control.Claimed, next, next + 1) != next) return true;
  const task = Control.Ring + 4 * TASK_WORDS * slotOf(taken = next);
  waitFor(<i32> word(task, TASK_WORDS - 1));
  run(task, load<u32>(Control.Scratch) + thread * load<u32>(Control.ScratchBytes));
  release();
  return true;
}

/** The main thread's share: it helps with the first `count` tasks, and returns when they are done. */
export function help(count: i32): void {
  while (work(0, count));
  waitFor(count);
}

/** A worker's life. */
export function serve(thread: usize): void {
  for (let spins = 0;; spins++) {
    const added = atomic.load<i32>(Control.Added);
    if (atomic.load<i32>(Control.Stopped)) return;
    if (work(thread, added)) spins = 0;
    else if (spins > SPINS) sleep(Control.Idle, Control.Added, added);
  }
}
