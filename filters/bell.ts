/** The spectrum of a Gaussian window of deviation σ along one axis, moved to `centre` and `height` high. */
export function bell(sigma: number, centre = 0, height = 1): (frequency: number) => number {
  return (frequency) => height * Math.exp(-((sigma * (frequency - centre)) ** 2) / 2);
}
