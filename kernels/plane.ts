/** A width and a height, in samples. */
export interface Grid {
  readonly width: number;
  readonly height: number;
}

/** A real, row-major map in a backend's memory. */
export interface Plane extends Grid {
  /** Waits for the work on it, and returns a copy of its values. */
  read(): Float32Array;
  /** Replaces its values. */
  write(values: ArrayLike<number>): void;
}
