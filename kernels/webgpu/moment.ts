/** The step to a skewness or a kurtosis. ../standard_moment.ts defines it, and gives the reasons. */
import { MOST_MOMENT_ORDER } from "../kernels.ts";
import { FIRST_STEP, FLAT_VARIANCE, MOST_ANGLE } from "../standard_moment.ts";
import type { MomentTarget, WeightedPlane } from "../steps.ts";
import { applyHeldCubic, CUBIC_WORDS } from "./pointwise.ts";
import { standardSummary, Summary } from "./powers.ts";
import { groupShader } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

/** In single precision, the search's last step, and the share of its terms under which a gradient's square is rounding. */
const LAST_STEP = 1e-7;
const LEAST_GRADIENT_SQUARE = 1e-4;

const FIND_CUBIC = groupShader(
  { summary: "reads", order: "u32", wanted: "f32", mean: "f32", deviation: "f32", out: "writes" },
  /* wgsl */ `
  const MOST = ${MOST_MOMENT_ORDER}u;
  var<private> moments: array<f32, MOST + 1>;
  // The moment of z·cos + gradient·sin is the sum of these times cos^(order − i)·sin^i.
  var<private> terms: array<f32, 5>;

  // A GPU's own cosine and sine may have only 11 bits. These series have all 24, up to the greatest angle.
  fn turnOf(angle: f32) -> vec2f {
    var turn = vec2f(1);
    for (var k = 10.0; k > 0; k -= 2) { turn = 1 - turn * angle * angle / (k * vec2f(k - 1, k + 1)); }
    return turn * vec2f(1, angle);
  }

  fn momentAt(order: u32, angle: f32) -> f32 {
    let turn = turnOf(angle);
    var sum = terms[order];
    var cosines = 1.0;
    for (var i = order; i > 0; i--) {
      cosines *= turn.x;
      sum = sum * turn.y + terms[i - 1] * cosines;
    }
    return sum;
  }

  fn follow(order: u32, wanted: f32) -> f32 {
    var angle = 0.0;
    var value = terms[0];
    let side = sign(wanted - value);
    var stride = ${FIRST_STEP};
    while (stride > ${LAST_STEP} && abs(angle) < ${MOST_ANGLE}) {
      let next = momentAt(order, angle + side * stride);
      if (side * (next - value) > 0 && side * (wanted - next) >= 0) {
        angle += side * stride;
        value = next;
      } else {
        stride /= 2;
      }
    }
    return angle;
  }

  // From the moments of z to the cubic of z that has the wanted moment.
  fn stepToMoment(order: u32, wanted: f32) -> vec4f {
    let z = vec4f(0, 1, 0, 0);
    let leading = moments[2 * order - 2];
    let square = leading - moments[order - 1] * moments[order - 1] - moments[order] * moments[order];
    if (!(square > ${LEAST_GRADIENT_SQUARE} * leading)) { return z; }
    let gradient = vec4f(-moments[order - 1], -moments[order], f32(order == 3), f32(order == 4)) / sqrt(square);
    // In round i, the moments are those of the powers of z times gradient^i.
    var ways = 1.0;
    for (var i = 0u; i <= order; i++) {
      terms[i] = ways * moments[order - i];
      ways *= f32(order - i) / f32(i + 1);
      for (var k = 0u; k + 3 <= MOST; k++) {
        moments[k] = dot(gradient, vec4f(moments[k], moments[k + 1], moments[k + 2], moments[k + 3]));
      }
    }
    let turn = turnOf(follow(order, wanted));
    return turn.x * z + turn.y * gradient;
  }

  fn run(job: Job, group: u32, thread: u32) {
    let needed = job.order * (job.order - 1);
    for (var k = 0u; k <= needed; k++) { moments[k] = at(job.summary + k) / at(job.summary); }
    let offset = moments[1];
    for (var round = 1u; round <= needed; round++) {
      for (var k = needed; k >= round; k--) { moments[k] -= offset * moments[k - 1]; }
    }
    var spread = 1.0;
    var cubic = vec4f();
    if (moments[2] >= ${FLAT_VARIANCE}) {
      spread = sqrt(moments[2]);
      var power = 1.0;
      for (var k = 1u; k <= needed; k++) {
        power *= spread;
        moments[k] /= power;
      }
      cubic = job.deviation * stepToMoment(job.order, job.wanted);
    }
    let scale = at(job.summary + ${Summary.Scale});
    put(job.out, at(job.summary + ${Summary.Centre}) + scale * offset);
    put(job.out + 1, scale * spread);
    put(job.out + 2, job.mean + cubic.x);
    put(job.out + 3, cubic.y);
    put(job.out + 4, cubic.z);
    put(job.out + 5, cubic.w);
  }`,
  1,
);

/** See `Steps.matchMoment`. */
export function matchMoment(queue: Transfers, of: WeightedPlane, target: MomentTarget): void {
  const { order, value, mean, deviation, range } = target;
  const out = queue.heap.take(CUBIC_WORDS);
  queue.add(FIND_CUBIC, { count: 1, summary: standardSummary(queue, of), order, wanted: value, mean, deviation, out });
  applyHeldCubic(queue, of.plane, out, range);
}
