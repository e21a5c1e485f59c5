/** Each operation of a forward pass, beside its way back. */
import { allFinite } from "../../../kernels/arrays.ts";
import type { Grid, Kernels, Plane } from "../../../kernels/kernels.ts";
import type { PairOperation } from "../../../kernels/network.ts";
import { type FeatureMap, type MapGroups, mapLike, nameOf, stored, StoredMap } from "../feature_map.ts";
import type { TransformOptions } from "../parts.ts";
import { childrenOf } from "../transform.ts";
import type { Workspace } from "../workspace.ts";
import type { Statistics } from "../../statistics.ts";
import type { Convolution, Operations } from "../operations.ts";
import { recordGrams, recordMeans } from "./reductions.ts";
import type { Tape } from "./tape.ts";

function samplesOf({ width, height }: Grid): number {
  return width * height;
}

function planesOf(maps: readonly StoredMap[]): Plane[] {
  return maps.map(({ plane }) => plane);
}

/** How many outputs a layer has for some inputs. It refuses one that does not suit them. */
function outputCount({ size, weights, biases }: Convolution, inputs: number): number {
  if (!Number.isInteger(size) || size % 2 !== 1) {
    throw new Error(`it convolved with a size of ${size}. Give an odd one`);
  }
  const outputs = weights.length / (inputs * size * size);
  if (!Number.isInteger(outputs) || !outputs || (biases && biases.length !== outputs)) {
    throw new Error(
      `it convolved ${inputs} maps with ${weights.length} weights of size ${size}. ` +
        "Give outputs × inputs × size × size of them, and a bias for each output or none",
    );
  }
  return outputs;
}

/** The engine's side of `Operations`: it runs each on the kernels, and puts its way back on a tape. */
export class Recorder implements Operations {
  readonly scales: number;
  #kernels: Kernels;
  #padded = new Map<StoredMap, StoredMap>();

  constructor(private readonly workspace: Workspace, private readonly tape: Tape) {
    this.scales = workspace.scales;
    this.#kernels = workspace.kernels;
  }

  filter(maps: readonly FeatureMap[], { principal, wavelets }: TransformOptions = {}): FeatureMap[] {
    const sources = principal ? this.#principalComponents(maps) : maps;
    return sources.flatMap((source) => this.#filterOne(stored(source), wavelets));
  }

  rectify(maps: readonly FeatureMap[]): FeatureMap[] {
    return maps.map(stored).map((map) => {
      const rectified = this.#pair("gate", map, map);
      this.tape.record(rectified, (gradient) => this.#addPair("gate", map, map.plane, gradient));
      return rectified;
    });
  }

  modulus(re: readonly FeatureMap[], im?: readonly FeatureMap[]): FeatureMap[] {
    const imaginary = im ?? re.map((map) => this.sum([map], [0]));
    return this.#pairs("modulus", re, imaginary).map((parts) => {
      const modulus = this.#pair("modulus", parts[0], parts[1]);
      this.tape.record(modulus, (gradient) => {
        this.#kernels.pairwise("quotient", [{ out: gradient, a: gradient, b: modulus.plane }]);
        for (const part of parts) this.#addPair("product", part, part.plane, gradient);
      });
      return modulus;
    });
  }

  product(a: readonly FeatureMap[], b: readonly FeatureMap[]): FeatureMap[] {
    return this.#pairs("product", a, b).map(([first, second]) => {
      const product = this.#pair("product", first, second);
      this.tape.record(product, (gradient) => {
        this.#addPair("product", first, second.plane, gradient);
        this.#addPair("product", second, first.plane, gradient);
      });
      return product;
    });
  }

  sum(maps: readonly FeatureMap[], factors: readonly number[] = maps.map(() => 1)): FeatureMap {
    if (factors.length !== maps.length || !allFinite(factors)) {
      throw new Error(`it summed ${maps.length} maps with the factors [${factors}]. Give a finite one for each`);
    }
    const terms = this.#aligned("sum", maps);
    const sum = mapLike(terms[0]);
    this.#kernels.clear(sum.plane);
    terms.forEach(({ plane }, i) => this.#kernels.combine(sum.plane, 1, sum.plane, factors[i], plane));
    this.tape.record(sum, (gradient) => terms.forEach((term, i) => this.tape.addTo(term, gradient, factors[i])));
    return sum;
  }

  shift(maps: readonly FeatureMap[], right: number, down: number): FeatureMap[] {
    if (![right, down].every(Number.isInteger)) {
      throw new Error(`it shifted maps by ${right} and ${down} samples. Give whole numbers`);
    }
    return maps.map((map) => {
      const copy = stored(this.sum([map]));
      this.#kernels.shift(copy.plane, right, down);
      this.tape.record(copy, (gradient) => this.#kernels.shift(gradient, -right, -down));
      return copy;
    });
  }

  pool(maps: readonly FeatureMap[]): FeatureMap[] {
    return maps.map(stored).map((map) => {
      if (map.width < 2 || map.height < 2) {
        throw new Error(`it pooled a map of ${map.width}×${map.height}. Pool less often`);
      }
      const pooled = new StoredMap(map.label, map.domain, map.level + 1);
      this.#kernels.blockMeans(map.plane, pooled.plane);
      this.tape.record(pooled, (gradient) => {
        this.#scale(gradient, samplesOf(map) / (4 * samplesOf(pooled)));
        this.#kernels.addToBlocks(gradient, this.tape.gradientOf(map));
      });
      return pooled;
    });
  }

  convolve(maps: readonly FeatureMap[], layer: Convolution): FeatureMap[] {
    const { size, weights, biases } = layer;
    const inputs = this.#aligned("convolution", maps);
    const length = outputCount(layer, inputs.length);
    const outputs = Array.from({ length }, (_, channel) => mapLike(inputs[0], { channel }));
    this.#kernels.convolve({ inputs: planesOf(inputs), outputs: planesOf(outputs), size, weights, biases });
    this.tape.recordAll(outputs, (gradients) => {
      const sums = inputs.map((map) => this.tape.gradientOf(map));
      this.#kernels.convolve({ inputs: gradients, outputs: sums, size, weights, transposed: true, adding: true });
    });
    return outputs;
  }

  mean(groups: MapGroups): Statistics {
    return recordMeans(this.#kernels, this.tape, groups);
  }

  gram(groups: MapGroups): Statistics {
    const aligned = [...groups].map(([name, maps]) => [name, this.#aligned(`Gram matrix "${name}"`, maps)] as const);
    return recordGrams(this.workspace, this.tape, new Map(aligned));
  }

  #principalComponents(channels: readonly FeatureMap[]): readonly FeatureMap[] {
    const count = channels.length;
    const basis = this.workspace.basisFor(count);
    return basis ? this.convolve(channels, { size: 1, weights: Float32Array.from(basis) }) : channels;
  }

  #filterOne(map: StoredMap, wanted: TransformOptions["wavelets"]): StoredMap[] {
    if (map.level >= this.scales) return [];
    const input = this.#onPyramid(map);
    const bank = this.workspace.bank(input.domain.gridAt(map.level), this.scales - map.level);
    const filters = bank.wavelets.filter(({ label }) =>
      wanted?.(map.label, { ...label, scale: label.scale! + map.level }) ?? true
    );
    if (!filters.length) return [];
    const bands = childrenOf(input, filters);
    const [source] = this.#kernels.spectra([input.plane]);
    this.#kernels.forward([{ source, bands }]);
    const made = bands.map((band) => band.map);
    this.tape.recordAll(made, (gradients) => {
      const out = this.#kernels.plane(input);
      const adjoints = bands.map(({ filter }, i) => ({ filter, plane: gradients[i] }));
      this.#kernels.inverse([{ source, bands: adjoints, gain: bank.constant(1), less: bank.constant(0), out }]);
      this.tape.addTo(input, out);
    });
    return made;
  }

  /** A map on the grid that its bands would have: itself, unless its sides cannot be halved. */
  #onPyramid(map: StoredMap): StoredMap {
    const domain = this.workspace.pyramidOf(map.domain);
    if (domain === map.domain) return map;
    if (this.#padded.has(map)) return this.#padded.get(map)!;
    const padded = new StoredMap(map.label, domain, map.level);
    this.#kernels.pad(map.plane, padded.plane);
    this.tape.record(padded, (gradient) => {
      this.#scale(gradient, samplesOf(map) / samplesOf(padded));
      this.#kernels.addPadTranspose(gradient, this.tape.gradientOf(map));
    });
    this.#padded.set(map, padded);
    return padded;
  }

  /** Some maps on one grid. Where a few are padded, all are. */
  #aligned(what: string, maps: readonly FeatureMap[]): StoredMap[] {
    const all = maps.map(stored);
    if (!all.length) throw new Error(`it took a ${what} of no maps. Check what it filters with`);
    const other = all.find(({ level }) => level !== all[0].level);
    if (other) {
      throw new Error(
        `it took a ${what} of "${nameOf(all[0].label)}" and "${nameOf(other.label)}", which lie on different grids. ` +
          "Take each grid's maps by themselves, or pool the finer ones",
      );
    }
    return all.every(({ domain }) => domain === all[0].domain) ? all : all.map((map) => this.#onPyramid(map));
  }

  #pairs(what: string, a: readonly FeatureMap[], b: readonly FeatureMap[]): StoredMap[][] {
    if (a.length !== b.length) throw new Error(`it took a ${what} of ${a.length} and ${b.length} maps. Give pairs`);
    return a.map((map, i) => this.#aligned(what, [map, b[i]]));
  }

  #pair(operation: PairOperation, a: StoredMap, b: StoredMap): StoredMap {
    const result = mapLike(a);
    this.#kernels.pairwise(operation, [{ out: result.plane, a: a.plane, b: b.plane }]);
    return result;
  }

  #addPair(operation: PairOperation, map: StoredMap, a: Plane, b: Plane): void {
    this.#kernels.pairwise(operation, [{ out: this.tape.gradientOf(map), a, b, adding: true }]);
  }

  #scale(plane: Plane, factor: number): void {
    if (factor !== 1) this.#kernels.combine(plane, factor, plane, 0, plane);
  }
}
