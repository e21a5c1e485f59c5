import type { Band, Filter, Spectrum } from "../../kernels/kernels.ts";
import type { Bank } from "./bank.ts";
import { type FeatureMap, type Label, nameOf, onOneGrid, stored, StoredMap } from "./feature_map.ts";
import { recombine } from "./gram.ts";
import { addUnpadded, copyPadded } from "./padding.ts";
import type { Workspace } from "./workspace.ts";

/** How to filter a set of maps. */
export interface TransformOptions {
  /** Filter the principal components of the picture's channels, the strongest first, in place of the channels. */
  readonly principal?: boolean;
  /** Which wavelets a source gets. Default: all. */
  readonly wavelets?: (source: Label, wavelet: Omit<Label, "channel">) => boolean;
  /** False leaves out the lowpass, the highpass and the residual, which then stay as they are. */
  readonly passes?: boolean;
}

/** The wavelet transform of a set of maps. */
export interface Transform {
  readonly bands: readonly FeatureMap[];
  readonly lowpass: readonly FeatureMap[];
  readonly highpass: readonly FeatureMap[];
  /** For each source that did not get every wavelet: what the others would have held, in one map. */
  readonly residual: readonly FeatureMap[];
  /** New maps with the values that some of the bands had when they were made. */
  original(bands: readonly FeatureMap[]): FeatureMap[];
  /** For each source, a new map of what the changes to this transform amount to, by the dual frame. */
  change(): FeatureMap[];
  /** Adds `change()` to the sources. */
  invert(): void;
  /**
   * Theorem 2. Given the sums of σ(w) and σ(−w) over the scales of every wavelet, finds the sources that they, the
   * lowpass and the highpass stand for, by the duals of the summed filters. Every map is then filtered from those.
   */
  invertSums(sums: readonly FeatureMap[]): void;
}

/** One source, as it was filtered. */
interface Branch {
  /** The source in the transform's basis, on the bank's grid. */
  readonly input: StoredMap;
  readonly source: Spectrum;
  readonly bands: readonly (Band & { readonly map: StoredMap })[];
  readonly less: Filter;
}

/** The engine's side of a `Transform`. */
export class StoredTransform implements Transform {
  readonly bands: StoredMap[] = [];
  readonly lowpass: StoredMap[] = [];
  readonly highpass: StoredMap[] = [];
  readonly residual: StoredMap[] = [];
  #bank: Bank;
  #branches: Branch[];
  #basis?: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly sources: readonly StoredMap[],
    options: TransformOptions,
  ) {
    const { level } = sources[0], domain = level ? sources[0].domain : workspace.pyramidOf(sources[0].domain);
    if (!onOneGrid(sources)) {
      throw new Error(
        "it asked for one transform of maps on different grids. Transform each grid's maps by themselves",
      );
    }
    this.#bank = workspace.bank(domain.gridAt(level), workspace.scales - level);
    this.#basis = options.principal && sources.length > 1 ? workspace.basis : undefined;
    if (this.#basis && this.#basis.length !== sources.length ** 2) {
      throw new Error("it asked for the principal components of maps that are not the picture's channels");
    }
    const inputs = sources.map((source) => {
      if (!this.#basis && domain === source.domain) return source;
      const input = new StoredMap(source.label, domain, level);
      copyPadded(workspace.kernels, source.plane, input.plane);
      return input;
    });
    if (this.#basis) recombine(inputs, this.#basis, false);
    const spectra = workspace.kernels.spectra(inputs.map(({ plane }) => plane));
    this.#branches = inputs.map((input, i) => this.#branch(input, spectra[i], options));
    workspace.kernels.forward(this.#branches);
  }

  #branch(input: StoredMap, source: Spectrum, { wavelets, passes = true }: TransformOptions): Branch {
    const bank = this.#bank, { label: { channel }, domain, level } = input;
    const parent = nameOf(input.label, ["parent", "family", "scale", "angle", "sign"]) || undefined;
    const chosen = bank.wavelets.map(({ label }) => wavelets?.(input.label, label) ?? true);
    const filters = bank.wavelets.filter((_, i) => chosen[i]), count = filters.length;
    const key = chosen.map(Number).join("");
    if (passes) filters.push(bank.lowpass, bank.highpass);
    if (passes && count < chosen.length) filters.push(bank.residual(key, filters));
    const bands = filters.map(({ label: { family, scale, angle, direction }, level: halvings, response }, i) => {
      const label = { parent, channel, family, scale: scale === undefined ? scale : scale + level, angle, direction };
      const map = new StoredMap(label, domain, level + halvings);
      (i < count ? this.bands : [this.lowpass, this.highpass, this.residual][i - count]).push(map);
      return { map, plane: map.plane, filter: response };
    });
    return { input, source, bands, less: passes ? bank.whole() : bank.share(key, filters) };
  }

  original(bands: readonly FeatureMap[]): FeatureMap[] {
    const copies = new Map(bands.map(stored).map((map) => [map, new StoredMap(map.label, map.domain, map.level)]));
    this.workspace.kernels.forward(this.#branches.map(({ source, bands }) => ({
      source,
      bands: bands.filter(({ map }) => copies.has(map)).map(({ map, filter }) => ({
        filter,
        plane: copies.get(map)!.plane,
      })),
    })));
    return [...copies.values()];
  }

  change(): StoredMap[] {
    const changes = this.#inverse(this.#bank, this.#branches);
    if (this.#basis) recombine(changes, this.#basis, true);
    return changes;
  }

  invert(): void {
    const { kernels } = this.workspace;
    kernels.scope(() => this.change().forEach(({ plane }, i) => addUnpadded(kernels, plane, this.sources[i].plane)));
  }

  invertSums(sums: readonly FeatureMap[]): void {
    const { kernels } = this.workspace, bank = this.workspace.cached(this.#bank, () => this.#bank.summed());
    const branches = this.#branches.map((branch) => {
      const own = branch.bands[0].map.label, passes = branch.bands.filter(({ map }) => map.label.scale === undefined);
      const bands = bank.wavelets.map(({ label: { family, angle }, response }) => {
        const [plus, minus] = [1, -1].map((sign) => {
          const name = nameOf({ parent: own.parent, channel: own.channel, family, angle, sign });
          const sum = sums.find(({ label }) => nameOf(label) === name);
          if (sum?.width === branch.input.width) return stored(sum).plane;
          throw new Error(`Theorem 2 needs the sum "${name}" on the finest grid. Use every channel, scale and wavelet`);
        });
        const map = new StoredMap(own, branch.input.domain, branch.input.level);
        kernels.combine(map.plane, 1, plus, -1, minus);
        return { map, plane: map.plane, filter: response };
      });
      return { ...branch, bands: [...bands, ...passes] };
    });
    const moved = this.#inverse(bank, branches);
    moved.forEach(({ plane }, i) => addUnpadded(kernels, branches[i].input.plane, plane));
    const spectra = kernels.spectra(moved.map(({ plane }) => plane));
    kernels.forward(this.#branches.map(({ bands }, i) => ({ source: spectra[i], bands })));
    for (const band of this.bands) band.rectified = undefined;
  }

  #inverse({ gain }: Bank, branches: readonly Branch[]): StoredMap[] {
    const changes = branches.map(({ input }) => new StoredMap(input.label, input.domain, input.level));
    const jobs = branches.map(({ source, bands, less }, i) => ({ source, bands, less, gain, out: changes[i].plane }));
    this.workspace.kernels.inverse(jobs);
    return changes;
  }
}
