/** Kernels that move samples about. ../js/layout.ts defines them, and gives the reasons. */
import type { Plane } from "../kernels.ts";
import { blockOf, samplesOf } from "./handles.ts";
import type { Queue } from "./queue.ts";
import { itemShader, type Job } from "./shader.ts";

/** Swaps the sample at each place p with the one at (x, y) − p. */
const REFLECT = itemShader(
  { plane: "writes", width: "u32", height: "u32", x: "u32", y: "u32" },
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    let x = (job.x + job.width - i % job.width) % job.width;
    let y = (job.y + job.height - i / job.width) % job.height;
    let other = y * job.width + x;
    if (other <= i) { return; }
    let word = memory[job.plane + i];
    memory[job.plane + i] = memory[job.plane + other];
    memory[job.plane + other] = word;
  }`,
);

/** A job that fills or changes one plane from another, of another size. */
const BETWEEN = {
  source: "reads",
  sourceWidth: "u32",
  sourceHeight: "u32",
  out: "writes",
  width: "u32",
  height: "u32",
} as const;

function between(from: Plane, to: Plane): Job<typeof BETWEEN> {
  const { width, height } = to;
  const source = blockOf(from);
  return {
    count: width * height,
    source,
    sourceWidth: from.width,
    sourceHeight: from.height,
    out: blockOf(to),
    width,
    height,
  };
}

const BLOCK_MEANS = itemShader(
  BETWEEN,
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    let upper = job.source + 2 * (i / job.width * job.sourceWidth + i % job.width);
    let lower = upper + job.sourceWidth;
    put(job.out + i, (at(upper) + at(upper + 1) + at(lower) + at(lower + 1)) / 4);
  }`,
);

const ADD_TO_BLOCKS = itemShader(
  BETWEEN,
  /* wgsl */ `
  fn item(job: Job, i: u32) {
    let x = i % job.width / 2;
    let y = i / job.width / 2;
    if (x >= job.sourceWidth || y >= job.sourceHeight) { return; }
    put(job.out + i, at(job.out + i) + at(job.source + y * job.sourceWidth + x));
  }`,
);

/** Along each axis, padding and folding make a sample of two: the first, moved a share of the way to the second. */
const BLENDS = /* wgsl */ `
  struct Blend { first: u32, second: u32, share: f32 }

  fn blendInRow(row: u32, across: Blend) -> f32 {
    return mix(at(row + across.first), at(row + across.second), across.share);
  }

  fn blended(job: Job, across: Blend, down: Blend) -> f32 {
    let first = blendInRow(job.source + down.first * job.sourceWidth, across);
    return mix(first, blendInRow(job.source + down.second * job.sourceWidth, across), down.share);
  }`;

const FADE = /* wgsl */ `
  fn fadeAt(place: u32, own: u32, padded: u32) -> f32 {
    if (place < own) { return 0; }
    let along = clamp(2 * (f32(place - own) + 0.5) / f32(padded - own) - 0.5, 0, 1);
    return along * along * (3 - 2 * along);
  }`;

const PAD = itemShader(
  BETWEEN,
  /* wgsl */ `${BLENDS}${FADE}
  fn bridge(place: u32, own: u32, padded: u32) -> Blend {
    let before = select((own - (padded - place) % own) % own, place, place < own);
    return Blend(place % own, before, fadeAt(place, own, padded));
  }

  fn item(job: Job, i: u32) {
    let across = bridge(i % job.width, job.sourceWidth, job.width);
    put(job.out + i, blended(job, across, bridge(i / job.width, job.sourceHeight, job.height)));
  }`,
);

/** Along each axis, a sample gathers from its copies: those that continue the picture, and those that lead up to it. */
const ADD_PAD_TRANSPOSE = itemShader(
  BETWEEN,
  /* wgsl */ `${FADE}
  fn gatheredInRow(job: Job, x: u32, y: u32) -> f32 {
    let row = job.source + y * job.sourceWidth;
    var sum = 0.0;
    for (var copy = x; copy < job.sourceWidth; copy += job.width) {
      sum += (1 - fadeAt(copy, job.width, job.sourceWidth)) * at(row + copy);
    }
    for (var copy = job.sourceWidth - job.width + x; copy >= job.width; copy -= job.width) {
      sum += fadeAt(copy, job.width, job.sourceWidth) * at(row + copy);
    }
    return sum;
  }

  fn item(job: Job, i: u32) {
    let x = i % job.width;
    let y = i / job.width;
    var sum = 0.0;
    for (var copy = y; copy < job.sourceHeight; copy += job.height) {
      sum += (1 - fadeAt(copy, job.height, job.sourceHeight)) * gatheredInRow(job, x, copy);
    }
    for (var copy = job.sourceHeight - job.height + y; copy >= job.height; copy -= job.height) {
      sum += fadeAt(copy, job.height, job.sourceHeight) * gatheredInRow(job, x, copy);
    }
    put(job.out + i, at(job.out + i) + sum);
  }`,
);

const ADD_FOLDED = itemShader(
  BETWEEN,
  /* wgsl */ `${BLENDS}
  fn fold(place: u32, own: u32, padded: u32) -> Blend {
    let reach = min((padded - own) >> 3, own >> 1);
    let inward = min(place, own - 1 - place);
    if (inward >= reach) { return Blend(place, place, 0); }
    let copy = select(padded - 1 - inward, own + inward, place == inward);
    return Blend(place, copy, (1 - (f32(inward) + 0.5) / f32(reach)) / 2);
  }

  fn item(job: Job, i: u32) {
    let across = fold(i % job.width, job.width, job.sourceWidth);
    put(job.out + i, at(job.out + i) + blended(job, across, fold(i / job.width, job.height, job.sourceHeight)));
  }`,
);

/** See `Kernels.shift`. Two reflections make a shift, and need no second plane. */
export function shift(queue: Queue, plane: Plane, right: number, down: number): void {
  const { width, height } = plane;
  const job = { count: samplesOf(plane), plane: blockOf(plane), width, height };
  queue.add(REFLECT, { ...job, x: 0, y: 0 });
  queue.add(REFLECT, { ...job, x: (right % width + width) % width, y: (down % height + height) % height });
}

/** See `Kernels.blockMeans`. */
export function blockMeans(queue: Queue, fine: Plane, coarse: Plane): void {
  queue.add(BLOCK_MEANS, between(fine, coarse));
}

/** See `Kernels.pad`. */
export function pad(queue: Queue, from: Plane, to: Plane): void {
  queue.add(PAD, between(from, to));
}

/** See `Kernels.addFolded`. */
export function addFolded(queue: Queue, from: Plane, to: Plane): void {
  queue.add(ADD_FOLDED, between(from, to));
}

/** See `Kernels.addPadTranspose`. */
export function addPadTranspose(queue: Queue, from: Plane, to: Plane): void {
  queue.add(ADD_PAD_TRANSPOSE, between(from, to));
}

/** See `Kernels.addToBlocks`. */
export function addToBlocks(queue: Queue, coarse: Plane, fine: Plane): void {
  queue.add(ADD_TO_BLOCKS, between(coarse, fine));
}
