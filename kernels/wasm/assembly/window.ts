// Kernels that work on a window of a plane. Each of its rows is one run of the plane, or two if it wraps around.
import { copyRun } from "./layout";

/** A window, as ../window.ts writes it. */
@unmanaged
export class Window {
  wholeWidth: usize;
  wholeHeight: usize;
  left: usize;
  top: usize;
  width: usize;
  height: usize;

  /** The bytes from the start of the plane to the start of the line that holds a row of the window. */
  line(row: usize): usize {
    return 4 * ((this.top + row) % this.wholeHeight) * this.wholeWidth;
  }

  /** The bytes of a row that come before it wraps around. */
  firstRun(): usize {
    return 4 * min(this.width, this.wholeWidth - this.left);
  }
}

/** The window at an address. */
export function windowAt(address: usize): Window {
  return changetype<Window>(address);
}

/** See `Kernels.cutWindow`. */
export function cutWindow(window: Window, whole: usize, part: usize): void {
  const bytes = 4 * window.width;
  const first = window.firstRun();
  for (let row: usize = 0; row < window.height; row++) {
    const line = whole + window.line(row);
    copyRun(part + row * bytes, line + 4 * window.left, first);
    copyRun(part + row * bytes + first, line, bytes - first);
  }
}

function addRun(to: usize, before: usize, moved: usize, shares: usize, bytes: usize, gain: f32): void {
  const whole = bytes & ~15;
  const gains = f32x4.splat(gain);
  for (let x: usize = 0; x < whole; x += 16) {
    const change = f32x4.sub(v128.load(moved + x), v128.load(before + x));
    v128.store(to + x, f32x4.add(v128.load(to + x), f32x4.mul(f32x4.mul(gains, v128.load(shares + x)), change)));
  }
  for (let x = whole; x < bytes; x += 4) {
    const change = load<f32>(moved + x) - load<f32>(before + x);
    store<f32>(to + x, load<f32>(to + x) + gain * load<f32>(shares + x) * change);
  }
}

/** See `Kernels.addWindow`. */
export function addWindow(window: Window, whole: usize, before: usize, moved: usize, shares: usize, gain: f32): void {
  const bytes = 4 * window.width;
  const first = window.firstRun();
  for (let row: usize = 0; row < window.height; row++) {
    const line = window.line(row);
    const start = line + 4 * window.left;
    const own = row * bytes;
    addRun(whole + start, before + start, moved + own, shares + own, first, gain);
    addRun(whole + line, before + line, moved + own + first, shares + own + first, bytes - first, gain);
  }
}
