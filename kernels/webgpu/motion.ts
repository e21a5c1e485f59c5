/** The noise and the momentum's guard, decided on the device. ../host_steps.ts defines them. */
import type { Plane } from "../kernels.ts";
import { type Guard, GUARD_DAMPING, type Noise, TURNING_COSINE, WIDTH_PER_VARIANCE } from "../steps.ts";
import { CENTRED, gram } from "./gram.ts";
import { blockOf, samplesOf } from "./handles.ts";
import { NOISE } from "./pointwise.ts";
import { RIDGE } from "../wasm/protocol.ts";
import { bitsOf, itemShader } from "./shader.ts";
import type { Transfers } from "./transfers.ts";

/** For each direction k and channel c, the width of that noise in that channel. */
const FIND_WIDTHS = itemShader(
  { sums: "reads", basis: "table", share: "f32", out: "writes" },
  /* wgsl */ `${CENTRED}
  fn item(job: Job, k: u32) {
    let n = job.count;
    let direction = job.basis + k * n;
    var variance = 0.0;
    for (var i = 0u; i < n; i++) {
      let mean = listed(direction + i) * meanOf(job.sums, n + 1, i);
      variance += ${RIDGE} * mean * mean;
      for (var j = 0u; j < n; j++) {
        variance += covarianceOf(job.sums, n + 1, i, j) * listed(direction + i) * listed(direction + j);
      }
    }
    let width = job.share * sqrt(${WIDTH_PER_VARIANCE} * max(0, variance));
    for (var c = 0u; c < n; c++) { put(job.out + k * n + c, width * listed(direction + c)); }
  }`,
);

const ADD_NOISE = itemShader(
  { plane: "writes", past: "writes", widths: "reads", keys: "table", channel: "u32", channels: "u32" },
  /* wgsl */ `${NOISE}
  fn item(job: Job, i: u32) {
    var noise = 0.0;
    for (var k = 0u; k < job.channels; k++) {
      noise += at(job.widths + k * job.channels + job.channel) * noiseAt(i, tables[job.keys + k]);
    }
    put(job.plane + i, at(job.plane + i) + noise);
    if (job.past != 0) { put(job.past + i, at(job.past + i) + noise); }
  }`,
);

/** Each channel has the Gram matrix of its update and its last update. */
const DAMP = itemShader(
  { sums: "table", channels: "u32", damping: "writes" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    var square = 0.0;
    var along = 0.0;
    var lastSquare = 0.0;
    for (var c = 0u; c < job.channels; c++) {
      let sums = tables[job.sums + c];
      square += at(sums);
      along += at(sums + 1);
      lastSquare += at(sums + 3);
    }
    if (square > lastSquare && along < ${TURNING_COSINE} * sqrt(square) * sqrt(lastSquare)) {
      put(job.damping, ${GUARD_DAMPING} * at(job.damping));
    }
  }`,
);

const ADVANCE = itemShader(
  { plane: "writes", update: "reads", last: "writes", damping: "reads" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    put(job.last + i, at(job.update + i));
    put(job.plane + i, at(job.plane + i) + at(job.damping) * at(job.update + i));
  }`,
);

/** See `Steps.shake`. */
export function shake(queue: Transfers, picture: readonly Plane[], past: readonly Plane[], noise: Noise): void {
  const channels = picture.length;
  const [{ block: sums }] = gram(queue, [{ planes: picture, ones: true }]);
  const widths = queue.heap.take(channels * channels);
  queue.add(FIND_WIDTHS, {
    count: channels,
    sums,
    basis: { words: bitsOf(noise.basis) },
    share: noise.share,
    out: widths,
  });
  picture.forEach((plane, channel) => {
    const planes = { plane: blockOf(plane), past: past[channel] && blockOf(past[channel]) };
    queue.add(ADD_NOISE, {
      count: samplesOf(plane),
      ...planes,
      widths,
      keys: { words: noise.keys },
      channel,
      channels,
    });
  });
}

/** See `Steps.advance`. */
export function advance(queue: Transfers, picture: readonly Plane[], update: readonly Plane[], guard: Guard): void {
  const damping = blockOf(guard.damping);
  const reads = gram(queue, update.map((plane, c) => ({ planes: [plane, guard.update[c]] }))).map(blockOf);
  const sums = { words: reads.map(({ address }) => address), reads };
  queue.add(DAMP, { count: 1, sums, channels: picture.length, damping });
  picture.forEach((plane, c) => {
    const planes = { plane: blockOf(plane), update: blockOf(update[c]), last: blockOf(guard.update[c]) };
    queue.add(ADVANCE, { count: samplesOf(plane), ...planes, damping });
  });
}
