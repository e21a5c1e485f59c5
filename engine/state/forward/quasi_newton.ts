/**
 * L-BFGS: a better direction than the gradient, from how the gradient changed between the last few pictures. Any
 * pictures will do for that, so other stages may move the picture between two steps.
 */
import { addScaled, dot } from "../../../kernels/arrays.ts";
import type { Preconditioner } from "./preconditioner.ts";

/** How many pictures, each with its gradient, a trail holds. */
const TRAIL_LENGTH = 11;

/** A move is passed over unless its cosine with the change of the gradient is above this. */
const LEAST_COSINE = 1e-4;

/** A move between two pictures, the change of the gradient over it, and the product of the two. */
interface Secant {
  readonly move: Float32Array;
  readonly change: Float32Array;
  readonly curvature: number;
}

/** Some pictures' values, each followed by its gradient's, the newest first. */
export type Trail = Float32Array;

/** A trail with one more picture, less the oldest if it is full. */
export function extended(trail: Trail, picture: Float32Array, gradient: Float32Array): Trail {
  const entry = 2 * picture.length;
  const older = trail.subarray(0, (TRAIL_LENGTH - 1) * entry);
  const longer = new Float32Array(entry + older.length);
  longer.set(picture);
  longer.set(gradient, picture.length);
  longer.set(older, entry);
  return longer;
}

function secantsOf(trail: Trail, length: number): Secant[] {
  const secants: Secant[] = [];
  for (let newer = 0; newer + 4 * length <= trail.length; newer += 2 * length) {
    const difference = trail.slice(newer, newer + 2 * length);
    addScaled(difference, trail.subarray(newer + 2 * length), -1);
    const move = difference.subarray(0, length);
    const change = difference.subarray(length);
    const curvature = dot(move, change);
    if (curvature > LEAST_COSINE * Math.sqrt(dot(move, move) * dot(change, change))) {
      secants.push({ move, change, curvature });
    }
  }
  return secants;
}

/** H⁻¹g for a trail's newest gradient g, by Nocedal's two loops. A picture has `length` values. */
export function uphill(trail: Trail, length: number, precondition: Preconditioner): Float32Array {
  const direction = trail.slice(length, 2 * length);
  const secants = secantsOf(trail, length);
  if (!secants.length) return precondition(direction);
  const shares = secants.map(({ move, change, curvature }) => {
    const share = dot(move, direction) / curvature;
    addScaled(direction, change, -share);
    return share;
  });
  const [newest] = secants;
  const scale = newest.curvature / dot(newest.change, precondition(newest.change));
  direction.set(precondition(direction));
  for (let at = 0; at < length; at++) direction[at] *= scale;
  for (const [i, { move, change, curvature }] of [...secants.entries()].reverse()) {
    addScaled(direction, move, shares[i] - dot(change, direction) / curvature);
  }
  return direction;
}
