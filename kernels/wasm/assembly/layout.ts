// Kernels that move samples about. js/layout.ts explains them. Where that works in doubles, so does this.

/** A float, as a double. */
export function wide(at: usize): f64 {
  return <f64> load<f32>(at);
}

/** Copies floats to a place that does not overlap theirs, and writes nothing past their end. */
export function copyRun(to: usize, from: usize, bytes: usize): void {
  const whole = bytes & ~15;
  for (let x: usize = 0; x < whole; x += 16) v128.store(to + x, v128.load(from + x));
  for (let x = whole; x < bytes; x += 4) store<f32>(to + x, load<f32>(from + x));
}

/** See `Kernels.shift`. `right` is under the width, and `down` under the height. */
export function shift(plane: usize, width: usize, height: usize, right: usize, down: usize, scratch: usize): void {
  const line = 4 * width;
  const wrapped = 4 * right;
  copyRun(scratch, plane, line * height);
  for (let y: usize = 0; y < height; y++) {
    const from = scratch + y * line;
    const to = plane + (y + down) % height * line;
    copyRun(to, from + line - wrapped, wrapped);
    copyRun(to + wrapped, from, line - wrapped);
  }
}

/** See `Kernels.blockMeans`. */
export function blockMeans(fine: usize, fineWidth: usize, coarse: usize, width: usize, height: usize): void {
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0; x < width; x++) {
      const upper = fine + 8 * (y * fineWidth + x);
      const lower = upper + 4 * fineWidth;
      const sum = wide(upper) + wide(upper + 4) + wide(lower) + wide(lower + 4);
      store<f32>(coarse + 4 * (y * width + x), <f32> (sum / 4));
    }
  }
}

function fadeAt(t: usize, gap: usize): f64 {
  const along = min(1.0, max(0.0, 2 * (<f64> t + 0.5) / <f64> gap - 0.5));
  return along * along * (3 - 2 * along);
}

/** Fills the gap along one axis. `step` and `jump` are in bytes. */
function bridge(plane: usize, own: usize, padded: usize, step: usize, lines: usize, jump: usize): void {
  const gap = padded - own;
  for (let t: usize = 0; t < gap; t++) {
    const fade = fadeAt(t, gap);
    const after = t % own * step;
    const before = (own - (gap - t) % own) % own * step;
    for (let line: usize = 0; line < lines; line++) {
      const start = plane + line * jump;
      store<f32>(start + (own + t) * step, <f32> ((1 - fade) * wide(start + after) + fade * wide(start + before)));
    }
  }
}

/** See `Kernels.pad`. */
export function pad(from: usize, width: usize, height: usize, to: usize, toWidth: usize, toHeight: usize): void {
  for (let y: usize = 0; y < height; y++) copyRun(to + 4 * y * toWidth, from + 4 * y * width, 4 * width);
  bridge(to, width, toWidth, 4, height, 4 * toWidth);
  bridge(to, height, toHeight, 4 * toWidth, toWidth, 4);
}

function moveTowards(sample: usize, copy: usize, share: f64): void {
  store<f32>(sample, <f32> (wide(sample) + share * (wide(copy) - wide(sample))));
}

/** Blends the samples around one axis's seam with their copies in the gap. `step` and `jump` are in bytes. */
function fold(plane: usize, own: usize, padded: usize, step: usize, lines: usize, jump: usize): void {
  const reach = min((padded - own) >> 3, own >> 1);
  for (let t: usize = 0; t < reach; t++) {
    const share = (1 - (<f64> t + 0.5) / <f64> reach) / 2;
    for (let line: usize = 0; line < lines; line++) {
      const start = plane + line * jump;
      moveTowards(start + t * step, start + (own + t) * step, share);
      moveTowards(start + (own - 1 - t) * step, start + (padded - 1 - t) * step, share);
    }
  }
}

/** See `Kernels.addFolded`. */
export function addFolded(
  from: usize,
  fromWidth: usize,
  fromHeight: usize,
  to: usize,
  width: usize,
  height: usize,
): void {
  fold(from, width, fromWidth, 4, fromHeight, 4 * fromWidth);
  fold(from, height, fromHeight, 4 * fromWidth, width, 4);
  addCorner(from, fromWidth, to, width, height);
}

function addCorner(from: usize, fromWidth: usize, to: usize, width: usize, height: usize): void {
  for (let y: usize = 0; y < height; y++) {
    const change = from + 4 * y * fromWidth;
    const line = to + 4 * y * width;
    for (let x: usize = 0; x < 4 * width; x += 4) store<f32>(line + x, load<f32>(line + x) + load<f32>(change + x));
  }
}

function addWide(at: usize, value: f64): void {
  store<f32>(at, <f32> (wide(at) + value));
}

/** The transpose of `bridge`. */
function unbridge(plane: usize, own: usize, padded: usize, step: usize, lines: usize, jump: usize): void {
  const gap = padded - own;
  for (let t: usize = 0; t < gap; t++) {
    const fade = fadeAt(t, gap);
    for (let line: usize = 0; line < lines; line++) {
      const start = plane + line * jump;
      const value = wide(start + (own + t) * step);
      addWide(start + t % own * step, (1 - fade) * value);
      addWide(start + (own - (gap - t) % own) % own * step, fade * value);
    }
  }
}

/** See `Kernels.addPadTranspose`. */
export function addPadTranspose(
  from: usize,
  fromWidth: usize,
  fromHeight: usize,
  to: usize,
  width: usize,
  height: usize,
): void {
  unbridge(from, height, fromHeight, 4 * fromWidth, fromWidth, 4);
  unbridge(from, width, fromWidth, 4, height, 4 * fromWidth);
  addCorner(from, fromWidth, to, width, height);
}

/** See `Kernels.addToBlocks`. */
export function addToBlocks(coarse: usize, width: usize, height: usize, fine: usize, fineWidth: usize): void {
  for (let y: usize = 0; y < 2 * height; y++) {
    const from = coarse + 4 * (y >> 1) * width;
    const to = fine + 4 * y * fineWidth;
    for (let x: usize = 0; x < width; x++) {
      const sums = f32x4.add(v128.load64_zero(to + 8 * x), v128.load32_splat(from + 4 * x));
      v128.store64_lane(to + 8 * x, sums, 0);
    }
  }
}
