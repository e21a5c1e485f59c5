/** What stages hold from one pass to the next. */
import type { Kernels } from "../../kernels/kernels.ts";

/** An array that a stage keeps. */
export type KeptArray = Float32Array | Float64Array | Int32Array;

/** The arrays that each stage keeps, by its id and their names. */
export type Kept = Readonly<Record<string, Readonly<Record<string, KeptArray>>>>;

/** How long something that was made once is remembered. */
export type Span = "phase" | "run";

/** What lasts for a whole run. */
export class RunMemory {
  /** What can be made again, and so is not in a checkpoint. */
  readonly remembered = new Map<string, unknown>();

  /** `kept` is replaced and never changed, so a checkpoint can hold on to it. */
  constructor(public kept: Kept = {}) {}
}

/** What the stages of one phase can reach. */
export class Memory {
  readonly #remembered = new Map<string, unknown>();

  constructor(private readonly kernels: Kernels, readonly run: RunMemory = new RunMemory()) {}

  /** See `State.remember`. */
  remember<T>(key: string, span: Span, make: () => T): T {
    const remembered = span === "run" ? this.run.remembered : this.#remembered;
    if (!remembered.has(key)) remembered.set(key, span === "run" ? make() : this.kernels.lasting(make));
    return remembered.get(key) as T;
  }

  /** See `State.keep`. */
  keep(id: string, name: string, values: KeptArray): void {
    const { kept } = this.run;
    this.run.kept = { ...kept, [id]: { ...kept[id], [name]: values } };
  }
}
