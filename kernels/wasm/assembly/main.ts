// The module's entry points, and the queue from which threads take their tasks.
import { eigen, nearestMap } from "./algebra";
import { adjoint, analyse, finish, spectrum } from "./convolve";
import { gramPart, gramTotal, groupAt, mix } from "./gram";
import { addCurve, applyCubic, extremes, histogram, powerSums } from "./pointwise";
import { product } from "./products";
import { spreadScales, sumScales } from "./scales";
import { word } from "./simd";
import { Control, RING_TASKS, Task, TASK_WORDS } from "../protocol";

export { bareMadds } from "./products";

function run(task: usize, scratch: usize): void {
  const a = word(task, 1), b = word(task, 2), c = word(task, 3), d = word(task, 4), e = word(task, 5);
  const f = word(task, 6), g = word(task, 7), h = word(task, 8), gain = load<f32>(task, 36);
  switch (<i32> word(task, 0)) {
    case Task.Spectrum:
      spectrum(a, b, c, d, e, scratch);
      break;
    case Task.Analyse:
      analyse(a, b, c, d, e, f, scratch);
      break;
    case Task.Adjoint:
      adjoint(a, b, c, d, e, scratch);
      break;
    case Task.Finish:
      finish(a, b, c, d, e, f, g, h, scratch);
      break;
    case Task.GramPart:
      gramPart(groupAt(a), b, c, d, scratch);
      break;
    case Task.GramTotal:
      gramTotal(groupAt(a), b, c, d, e, f);
      break;
    case Task.Mix:
      mix(groupAt(a), b, c, d, e, gain, f != 0, scratch);
      break;
    case Task.SumScales:
      sumScales(a, b, c, d, e, f, g, h != 0, scratch);
      break;
    case Task.SpreadScales:
      spreadScales(a, b, c, d, e, f, g, h, gain, scratch);
      break;
    case Task.Product:
      product(a, d, b, c, d, e, f, 4 * f);
      break;
    case Task.Eigen:
      eigen(a, <i32> b, c, d, scratch);
      break;
    case Task.NearestMap:
      nearestMap(a, b, <i32> c, scratch);
      break;
    case Task.PowerSums:
      powerSums(a, b, c, d, e != 0, f);
      break;
    case Task.Extremes:
      extremes(a, b, c, d);
      break;
    case Task.Cubic:
      applyCubic(a, b, c);
      break;
    case Task.Histogram:
      histogram(a, b, c, d, e, f);
      break;
    case Task.Curve:
      addCurve(a, b, c, d, e);
      break;
    default:
      unreachable();
  }
}

/** Takes and runs tasks until none is left. */
export function work(thread: usize): void {
  for (let left = atomic.load<i32>(Control.Unclaimed); left > 0; left = atomic.load<i32>(Control.Unclaimed)) {
    if (atomic.cmpxchg<i32>(Control.Unclaimed, left, left - 1) != left) continue;
    const scratch = load<u32>(Control.Scratch) + thread * load<u32>(Control.ScratchBytes);
    run(Control.Ring + 4 * TASK_WORDS * (atomic.add<u32>(Control.Claimed, 1) % RING_TASKS), scratch);
    if (atomic.sub<i32>(Control.Unfinished, 1) == 1) atomic.notify(Control.Unfinished, 1);
  }
}

/** A worker's life. It spins a little before it sleeps, because the next tasks usually come within microseconds. */
export function serve(thread: usize): void {
  for (let idle = 0;; idle++) {
    const left = atomic.load<i32>(Control.Unclaimed);
    if (left < 0) return;
    if (left > 0) {
      work(thread);
      idle = 0;
    } else if (idle > 400000) {
      atomic.wait<i32>(Control.Unclaimed, 0, -1);
    }
  }
}
