/**
 * Writes the AssemblyScript of the innermost products, which assembly/products.ts imports as "./unrolled".
 *
 * Under Deno, V8 checks the bounds of every load from memory, and in a register tile the checks take about as long as
 * the arithmetic. Globals need no check, and each thread has its own. So a few rows of one operand are held in globals
 * while the other streams past them, two vectors a step. Globals cannot be indexed, so each step is written out.
 */
import { HELD_STEPS } from "../kernels/wasm/protocol.ts";

/** Six rows by two vectors is the largest tile that stays in x86-64's registers. Four rows serve the remainders. */
const HEIGHTS = [6, 4];

function each(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index)).join("\n");
}

/**
 * Runs the first `steps` steps, where `steps` is a variable of the generated code. The exit after every step also keeps
 * the optimiser from reordering them, which would spill the sums out of their registers.
 */
function steps(step: (index: number) => string): string {
  return `do {\n${each(HELD_STEPS, (k) => `${step(k)}\nif (steps == ${k + 1}) break;`)}\n} while (false);`;
}

function sums(height: number): string {
  return each(height, (row) => `let first${row} = f32x4.splat(0), second${row} = first${row};`);
}

/** sums += the held vectors of a step × (a, b). */
function madds(height: number, k: number): string {
  return each(height, (row) =>
    `held = held${k}_${row}, first${row} = madd<f32>(held, a, first${row}), ` +
    `second${row} = madd<f32>(held, b, second${row});`);
}

/** Step k holds row k of a matrix, each entry in all four lanes. */
function holdFactors(height: number): string {
  const step = (k: number): string =>
    `low = v128.load(from)${height > 4 ? ", high = v128.load64_zero(from, 16)" : ""}, from += pitch;\n` +
    each(height, (row) => {
      const half = row < 4 ? "low" : "high", lane = row % 4;
      return `held${k}_${row} = v128.shuffle<f32>(${half}, ${half}, ${lane}, ${lane}, ${lane}, ${lane});`;
    });
  return `export function holdFactors${height}(from: usize, pitch: usize, steps: usize): void {
    let low: v128, high: v128;
    ${steps(step)}
  }`;
}

/** Step k holds vector k of each row. */
function holdRows(height: number): string {
  const step = (k: number): string =>
    each(height, (row) => `held${k}_${row} = v128.load(from), from += ${row < height - 1 ? "pitch" : "back"};`);
  return `export function holdRows${height}(from: usize, pitch: usize, steps: usize): void {
    const back = 16 - ${height - 1} * pitch;
    ${steps(step)}
  }`;
}

/** out[row] = Σₖ held factor (k, row) · source[k], or out[row] plus that, for `bytes` of each row. */
function mixHeld(height: number): string {
  const step = (k: number): string =>
    `b = v128.load(from, 16), a = v128.load(from), from += pitch;\n${madds(height, k)}`;
  return `export function mixHeld${height}(
    source: usize, out: usize, pitch: usize, steps: usize, bytes: usize, adding: bool
  ): void {
    let a: v128, b: v128, held: v128;
    for (const end = source + bytes; source < end; source += 32, out += 32) {
      let from = source, to = out;
      ${sums(height)}
      if (adding) {
        ${each(height, (row) => `second${row} = v128.load(to, 16), first${row} = v128.load(to), to += pitch;`)}
        to = out;
      }
      ${steps(step)}
      ${each(height, (row) => `v128.store(to, second${row}, 16), v128.store(to, first${row}), to += pitch;`)}
    }
  }`;
}

/** out[row][j] += held row · source[j], in doubles, for the first `rows` held rows and for j < count, in pairs. */
function dotHeld(height: number): string {
  const step = (k: number): string =>
    `a = v128.load(from), b = v128.load(next), from += 16, next += 16;\n${madds(height, k)}`;
  return `export function dotHeld${height}(
    source: usize, pitch: usize, steps: usize, count: usize, out: usize, outPitch: usize, rows: usize
  ): void {
    let a: v128, b: v128, held: v128;
    for (const end = out + 8 * count; out < end; out += 16, source += 2 * pitch) {
      let from = source, next = source + pitch, to = out;
      ${sums(height)}
      ${steps(step)}
      ${each(height, (row) => `if (rows > ${row}) addLaneSums(to, first${row}, second${row}), to += outPitch;`)}
    }
  }`;
}

/** The source of the module. */
export function unrolledSource(): string {
  return [
    `import { addLaneSums, madd } from "./simd";`,
    each(HELD_STEPS, (k) => each(Math.max(...HEIGHTS), (row) => `let held${k}_${row} = f32x4.splat(0);`)),
    ...HEIGHTS.flatMap((height) => [holdFactors, holdRows, mixHeld, dotHeld].map((write) => write(height))),
  ].join("\n");
}
