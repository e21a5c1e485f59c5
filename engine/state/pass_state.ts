import type { Size } from "../../image/image.ts";
import { seededRandom } from "../../image/random.ts";
import { MOST_MOMENT_ORDER } from "../../kernels/kernels.ts";
import { batches } from "../../kernels/sizes.ts";
import type { MomentTarget } from "../../kernels/steps.ts";
import type { Use } from "../pipeline/plan.ts";
import { partsOf, type Stage, STANDING_PARTS } from "../plugin.ts";
import { Descent } from "./forward/descent.ts";
import type { Sample, Statistic, Statistics } from "../statistics.ts";
import { type FeatureMap, type Label, type MapGroups, mapLike, onOneGrid, stored } from "./feature_map.ts";
import { measureGram, recombine, StoredCorrelation } from "./gram.ts";
import { KeptHalves } from "./kept.ts";
import { matchMoment, matchQuantiles, measureHistograms, measureMarginals } from "./marginals.ts";
import { type KeptArray, Memory, type Span } from "./memory.ts";
import { type Patches, type PatchPicture, StoredPatches } from "./patches.ts";
import type { Differentiable, Forward } from "./operations.ts";
import type { GramOptions, MatchOptions, RectifiedGroups, Transform, TransformOptions } from "./parts.ts";
import { spreadScales, sumScales } from "./scale_sums.ts";
import type { State } from "./state.ts";
import { StoredTransform } from "./transform.ts";
import type { Workspace } from "./workspace.ts";

/** Where in a run a pass is. */
export interface PassPosition {
  readonly resolution: number;
  readonly progress: number;
  /** What fixes its random numbers. */
  readonly keys: readonly number[];
  /** What a synthesis has and a reference lacks: see `State`. */
  readonly memory?: Memory;
  readonly size?: Size;
  readonly given?: Sample;
  readonly regions?: State["regions"];
  readonly layout?: Sample;
  readonly firstTile?: Sample;
  readonly normals?: State["normals"];
  /** In a region: its view of the parts that earlier stages made. */
  readonly parts?: ReadonlyMap<string, unknown>;
}

/** The engine's side of a `State`. */
export class PassState implements State {
  readonly scales: number;
  readonly resolution: number;
  readonly progress: number;
  readonly size: Size;
  readonly given?: Sample;
  readonly regions?: State["regions"];
  readonly layout?: Sample;
  readonly firstTile?: Sample;
  readonly basis: Float64Array;
  readonly normals: State["normals"];
  #memory: Memory;
  #parts: Map<string, unknown>;
  #kept = new KeptHalves();
  #stage = { index: 0, id: "", writes: [] as readonly string[], keeps: [] as readonly string[] };
  #random?: () => number;
  #workspace: Workspace;
  #keys: readonly number[];

  constructor(
    workspace: Workspace,
    readonly pixels: readonly FeatureMap[],
    { resolution, progress, keys, memory, size, given, regions, layout, firstTile, parts, normals = [] }: PassPosition,
  ) {
    this.#workspace = workspace;
    this.#keys = keys;
    this.#parts = new Map(parts);
    this.#parts.set("pixels", pixels);
    this.#parts.set("kept-rectified", this.#kept);
    this.scales = workspace.scales;
    this.resolution = resolution;
    this.progress = progress;
    this.size = size ??
      { width: Math.round(pixels[0].width / resolution), height: Math.round(pixels[0].height / resolution) };
    this.given = given;
    this.regions = regions;
    this.layout = layout;
    this.firstTile = firstTile;
    this.basis = workspace.basis;
    this.normals = normals;
    this.#memory = memory ?? new Memory(workspace.kernels);
  }

  /** Hands the state to the next stage. */
  enter(index: number, { id, plugin, options }: Use<Stage>): void {
    this.#stage = { index, id, writes: partsOf(plugin.writes, options), keeps: plugin.keeps ?? [] };
    this.#random = undefined;
  }

  random(): number {
    this.#random ??= seededRandom(...this.#keys, this.#stage.index);
    return this.#random();
  }

  /** Whether a part has been made. */
  has(name: string): boolean {
    return this.#parts.has(name);
  }

  get<Kind = Transform>(name: string): Kind {
    if (!this.#parts.has(name)) {
      throw new Error(`it asked for "${name}", which no stage has made. List it under "reads"`);
    }
    return this.#parts.get(name) as Kind;
  }

  set(name: string, part: unknown): void {
    if (STANDING_PARTS.includes(name)) throw new Error(`it replaced "${name}". Write to each of their maps instead`);
    if (!this.#stage.writes.includes(name)) throw new Error(`it set "${name}". List that under "writes"`);
    this.#parts.set(name, part);
  }

  kept<Kind extends KeptArray = Float64Array>(name: string): Kind | undefined {
    this.#checkKept(name);
    return this.#memory.run.kept[this.#stage.id]?.[name] as Kind | undefined;
  }

  keep(name: string, values: KeptArray): void {
    this.#checkKept(name);
    if (![Float32Array, Float64Array, Int32Array].some((Kind) => values instanceof Kind)) {
      throw new Error(`it kept "${name}", which is no Float32Array, Float64Array or Int32Array`);
    }
    this.#memory.keep(this.#stage.id, name, values);
  }

  #checkKept(name: string): void {
    if (!this.#stage.keeps.includes(name)) throw new Error(`it keeps "${name}". List that under "keeps"`);
  }

  remember<T>(name: string, span: Span, make: () => T): T {
    return this.#memory.remember(`${this.#stage.id}/${name}`, span, make);
  }

  createMap(label: Label, like: FeatureMap): FeatureMap {
    const map = mapLike(stored(like), label);
    this.#workspace.kernels.clear(map.plane);
    return map;
  }

  inBatches(groups: MapGroups, growth: number, work: (maps: readonly FeatureMap[]) => void): void {
    const samplesOf = (maps: readonly FeatureMap[]): number =>
      maps.reduce((sum, map) => sum + map.width * map.height, 0);
    for (const batch of batches([...groups.values()], samplesOf, this.#workspace.batchSamples / growth)) {
      this.#workspace.kernels.scope(() => work(batch.flat()));
    }
  }

  shift(map: FeatureMap, right: number, down: number): void {
    if (!Number.isInteger(right) || !Number.isInteger(down)) {
      throw new Error(`it shifted a map by ${right} and ${down} samples. Give whole numbers`);
    }
    this.#workspace.kernels.shift(stored(map).planeToChange(), right, down);
  }

  recombine(maps: readonly FeatureMap[], matrix: Float64Array, transposed = false): void {
    if (matrix.length !== maps.length ** 2 || !matrix.every(Number.isFinite)) {
      throw new Error(`it recombined ${maps.length} maps. Give a matrix of ${maps.length ** 2} finite values`);
    }
    const all = maps.map(stored);
    if (!onOneGrid(all)) {
      throw new Error("it recombined maps on different grids. Take each grid's maps by themselves");
    }
    if (all.length) recombine(all, matrix, transposed);
  }

  transform(sources: readonly FeatureMap[], options: TransformOptions = {}): Transform {
    return new StoredTransform(this.#workspace, sources.map(stored), options);
  }

  sumScales(bands: readonly FeatureMap[], halvings = 0): FeatureMap[] {
    return sumScales(this.#workspace.kernels, bands, halvings, this.#kept);
  }

  spreadScales(changes: readonly FeatureMap[], bands: readonly FeatureMap[], weight: number, gates = bands): void {
    spreadScales(this.#workspace.kernels, changes, bands, weight, gates);
  }

  rectify(groups: MapGroups): RectifiedGroups {
    const { kernels } = this.#workspace;
    return {
      correlate: ({ means } = {}) => new StoredCorrelation(kernels, groups, { rectified: true, means }, this.#kept),
    };
  }

  gram(groups: MapGroups, options: GramOptions = {}): Statistics {
    return measureGram(this.#workspace, groups, options);
  }

  matchGram(groups: MapGroups, target: Statistics, options: MatchOptions = {}): void {
    const { kernels } = this.#workspace;
    const step = (): void =>
      new StoredCorrelation(kernels, groups, options, this.#kept).match(target, options).invert(options);
    // What is kept must outlast the call.
    if (options.keep) step();
    else kernels.scope(step);
  }

  moments(map: FeatureMap, order: number, centre = 0, scale = 1): number[] {
    if (order > MOST_MOMENT_ORDER) {
      throw new Error(`it asked for moments of order ${order}, and the limit is ${MOST_MOMENT_ORDER}`);
    }
    return this.#workspace.kernels.moments(stored(map).plane, stored(map).weightPlane(), centre, scale, order);
  }

  extremes(map: FeatureMap): [number, number] {
    return this.#workspace.kernels.extremes(stored(map).plane, stored(map).weightPlane());
  }

  applyPolynomial(map: FeatureMap, coefficients: readonly number[], low = -Infinity, high = Infinity): void {
    if (coefficients.length > 4 || !coefficients.every(Number.isFinite)) {
      throw new Error(`it applied the polynomial [${coefficients}]. Give up to four finite coefficients`);
    }
    this.#workspace.kernels.applyCubic(stored(map).planeToChange(), coefficients, [low, high]);
  }

  marginals(maps: readonly FeatureMap[]): Statistics {
    return measureMarginals(this.#workspace.kernels, maps);
  }

  matchMoment(map: FeatureMap, target: MomentTarget): void {
    matchMoment(this.#workspace.kernels, map, target);
  }

  histograms(maps: readonly FeatureMap[], count: number): Statistic {
    return measureHistograms(this.#workspace.kernels, maps, count);
  }

  quantiles(maps: readonly FeatureMap[], count: number): Float64Array {
    return this.histograms(maps, count).values;
  }

  matchQuantiles(maps: readonly FeatureMap[], wanted: Float64Array, weight = 1): void {
    matchQuantiles(this.#workspace.kernels, maps, wanted, weight);
  }

  patches(picture: PatchPicture): Patches {
    return new StoredPatches(this.#workspace.kernels, picture);
  }

  differentiate(maps: readonly FeatureMap[], forward: Forward): Differentiable {
    return new Descent(this.#workspace, maps.map(stored), forward);
  }

  fft(re: Float32Array, im: Float32Array, size: Size, inverse = false): void {
    if (re.length !== size.width * size.height || im.length !== re.length) {
      throw new Error(`it gave ${re.length} and ${im.length} values to an FFT of ${size.width}×${size.height}`);
    }
    this.#workspace.kernels.fft(re, im, size, inverse);
  }
}
