/** The pictures of a model's statistics of samples. Many phases hold the same ones, and the file has each once. */
import type { Sample } from "../engine/statistics.ts";
import type { Tensor } from "./safetensors.ts";

/** Adds samples to a file's arrays. */
export class SampleWriter {
  readonly #numbers = new Map<Sample, number>();

  constructor(private readonly tensors: Map<string, Tensor>) {}

  /** The number that a sample goes by in the file. */
  add(sample: Sample): number {
    if (this.#numbers.has(sample)) return this.#numbers.get(sample)!;
    const number = this.#numbers.size;
    const { width, height, planes, known, regions } = sample;
    this.#numbers.set(sample, number);
    planes.forEach((values, c) => this.tensors.set(`samples/${number}/${c}`, { values, shape: [height, width] }));
    if (known) this.tensors.set(`samples/${number}/known`, { values: known, shape: [height, width] });
    regions?.forEach((values, r) =>
      this.tensors.set(`samples/${number}/region ${r}`, { values, shape: [height, width] })
    );
    return number;
  }
}

/** Takes samples from a file's arrays. */
export class SampleReader {
  readonly #samples = new Map<number, Sample>();

  constructor(private readonly tensors: ReadonlyMap<string, Tensor>) {}

  /** The sample of a number. One that is damaged fails the check of its statistic. */
  get(number: number): Sample {
    if (!this.#samples.has(number)) {
      const valuesOf = (part: string): Float32Array | undefined => {
        const values = this.tensors.get(`samples/${number}/${part}`)?.values;
        return !values || values instanceof Float32Array ? values : Float32Array.from(values);
      };
      const listOf = (prefix: string): Float32Array[] => {
        const list: Float32Array[] = [];
        for (let next = valuesOf(`${prefix}0`); next; next = valuesOf(prefix + list.length)) list.push(next);
        return list;
      };
      const regions = valuesOf("region 0") && listOf("region ");
      const [height = 0, width = 0] = this.tensors.get(`samples/${number}/0`)?.shape ?? [];
      this.#samples.set(number, { width, height, planes: listOf(""), known: valuesOf("known"), regions });
    }
    return this.#samples.get(number)!;
  }
}
