/** The picture and its recent past: all that a phase carries from one iteration to the next. */
export interface Motion {
  /** The channels, one after another. */
  readonly picture: Float32Array;
  readonly previous: Float32Array;
  /** The update that the stages last asked for. */
  readonly update: Float32Array;
  /** The share of each update that is made. */
  damping: number;
}

/** A picture at rest. */
export function atRest(picture: Float32Array): Motion {
  return { picture, previous: picture.slice(), update: new Float32Array(picture.length), damping: 1 };
}

/** Carries the picture on by β = min(most, i / (i + 3)) times its last move. */
export function coast({ picture, previous }: Motion, iteration: number, most: number): void {
  const beta = Math.min(most, iteration / (iteration + 3));
  for (let i = 0; i < picture.length; i++) {
    const value = picture[i];
    picture[i] = value + beta * (value - previous[i]);
    previous[i] = value;
  }
}

/**
 * Moves the picture towards what the stages made of it. The guard: an update that is longer than the last and points
 * against it is the start of a growing oscillation, so it shrinks all later ones.
 */
export function advance(motion: Motion, projected: readonly Float32Array[], guarded: boolean): void {
  const { picture, update } = motion;
  let along = 0, length = 0, lastLength = 0, at = 0;
  for (const channel of projected) {
    for (let i = 0; i < channel.length; i++, at++) {
      const step = channel[i] - picture[at], last = update[at];
      along += step * last, length += step * step, lastLength += last * last;
      update[at] = step;
    }
  }
  if (guarded && length > lastLength && along < -0.5 * Math.sqrt(length * lastLength)) motion.damping *= 0.85;
  const { damping } = motion;
  for (let i = 0; i < picture.length; i++) picture[i] += damping * update[i];
}
