import type { Band, Filter, Plane, Spectrum } from "../../kernels/kernels.ts";
import type { Bank } from "./bank.ts";
import { type FeatureMap, type Label, mapLike, nameOf, onOneGrid, stored, StoredMap } from "./feature_map.ts";
import { recombine } from "./gram.ts";
import { addUnpadded, copyPadded } from "./padding.ts";
import type { Transform, TransformOptions } from "./parts.ts";
import type { SampledFilter } from "./responses.ts";
import type { Workspace } from "./workspace.ts";

/** A map, and the filter that makes it. */
export interface FilteredMap extends Band {
  readonly map: StoredMap;
}

/** One source, as it was filtered. */
interface Branch {
  /** The source in the transform's basis, on the bank's grid. */
  readonly input: StoredMap;
  readonly source: Spectrum;
  readonly bands: readonly FilteredMap[];
  /** The share of the source that those bands hold. */
  readonly less: Filter;
}

/** What the labels of a map's children call it. A channel of the picture has no such name. */
function parentName(label: Label): string | undefined {
  return nameOf(label, ["parent", "family", "scale", "angle", "sign"]) || undefined;
}

/** New maps for what some filters make of a map. Scales count from the picture's grid, and not from the map's. */
export function childrenOf(input: StoredMap, filters: readonly SampledFilter[]): FilteredMap[] {
  const { channel } = input.label;
  const parent = parentName(input.label);
  return filters.map(({ label: { family, scale: ownScale, angle, direction }, level, response }) => {
    const scale = ownScale === undefined ? undefined : ownScale + input.level;
    const map = new StoredMap({ parent, channel, family, scale, angle, direction }, input.domain, input.level + level);
    return { map, plane: map.plane, filter: response };
  });
}

/** The sum with some label, which must lie on the grid of `input`. */
function findSum(sums: readonly FeatureMap[], label: Label, input: StoredMap): Plane {
  const name = nameOf(label);
  const sum = sums.find((map) => nameOf(map.label) === name);
  if (sum?.width === input.width) return stored(sum).plane;
  throw new Error(`Theorem 2 needs the sum "${name}" on the finest grid. Use every channel, scale and wavelet`);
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
    if (!onOneGrid(sources)) {
      throw new Error(
        "it asked for one transform of maps on different grids. Transform each grid's maps by themselves",
      );
    }
    const { kernels } = workspace;
    const { level } = sources[0];
    const domain = level ? sources[0].domain : workspace.pyramidOf(sources[0].domain);
    this.#bank = workspace.bank(domain.gridAt(level), workspace.scales - level);
    this.#basis = options.principal ? workspace.basisFor(sources.length) : undefined;

    const inputs = sources.map((source) => {
      if (!this.#basis && domain === source.domain) return source;
      const input = new StoredMap(source.label, domain, level);
      copyPadded(kernels, source.plane, input.plane);
      return input;
    });
    if (this.#basis) recombine(inputs, this.#basis, false);
    const spectra = kernels.spectra(inputs.map(({ plane }) => plane));
    this.#branches = inputs.map((input, i) => this.#addBranch(input, spectra[i], options));
    kernels.forward(this.#branches);
  }

  #addBranch(input: StoredMap, source: Spectrum, { wavelets, passes = true }: TransformOptions): Branch {
    const bank = this.#bank;
    const chosen = bank.wavelets.map(({ label }) => wavelets?.(input.label, label) ?? true);
    const choice = chosen.map(Number).join("");
    const filters = bank.wavelets.filter((_, i) => chosen[i]);
    const bands: FilteredMap[] = [];
    const add = (list: StoredMap[], filters: readonly SampledFilter[]): void => {
      const children = childrenOf(input, filters);
      bands.push(...children);
      list.push(...children.map(({ map }) => map));
    };
    add(this.bands, filters);
    if (!passes) return { input, source, bands, less: bank.share(choice, filters) };

    add(this.lowpass, [bank.lowpass]);
    add(this.highpass, [bank.highpass]);
    if (chosen.includes(false)) add(this.residual, [bank.residual(choice, [...filters, bank.lowpass, bank.highpass])]);
    return { input, source, bands, less: bank.constant(1) };
  }

  original(bands: readonly FeatureMap[]): FeatureMap[] {
    const copies = new Map(bands.map(stored).map((map) => [map, mapLike(map)]));
    const jobs = this.#branches.map(({ source, bands }) => {
      const wanted = bands.filter(({ map }) => copies.has(map));
      return { source, bands: wanted.map(({ map, filter }) => ({ filter, plane: copies.get(map)!.plane })) };
    });
    this.workspace.kernels.forward(jobs);
    return [...copies.values()];
  }

  change(): StoredMap[] {
    const changes = this.#changesByDuals(this.#bank, this.#branches);
    if (this.#basis) recombine(changes, this.#basis, true);
    return changes;
  }

  invert(): void {
    const { kernels } = this.workspace;
    kernels.scope(() => {
      this.change().forEach(({ plane }, i) => addUnpadded(kernels, plane, this.sources[i].planeToChange()));
    });
  }

  invertSums(sums: readonly FeatureMap[]): void {
    const { kernels } = this.workspace;
    const summedBank = this.workspace.cached(this.#bank, () => this.#bank.summed());
    const summedBranches = this.#branches.map((branch) => this.#summedBranch(branch, summedBank, sums));
    const moved = this.#changesByDuals(summedBank, summedBranches).map(({ plane }) => plane);
    moved.forEach((plane, i) => kernels.combine(plane, 1, plane, 1, this.#branches[i].input.plane));

    const jobs = kernels.spectra(moved).map((source, i) => ({
      source,
      bands: this.#branches[i].bands.map(({ map, filter }) => ({ filter, plane: map.planeToChange() })),
    }));
    kernels.forward(jobs);
  }

  /** The branch under the summed bank. Its bands are x ∗ Σψ = Σσ(w) − Σσ(−w), and its passes are as they were. */
  #summedBranch(branch: Branch, summedBank: Bank, sums: readonly FeatureMap[]): Branch {
    const { input } = branch;
    const bands = childrenOf(input, summedBank.wavelets);
    for (const { map, plane } of bands) {
      const [plus, minus] = [1, -1].map((sign) => findSum(sums, { ...map.label, sign }, input));
      this.workspace.kernels.combine(plane, 1, plus, -1, minus);
    }
    const passes = branch.bands.filter(({ map }) => map.label.scale === undefined);
    return { ...branch, bands: [...bands, ...passes] };
  }

  /** For each branch, what its bands give by a bank's dual frame, less what they gave when they were made. */
  #changesByDuals({ gain }: Bank, branches: readonly Branch[]): StoredMap[] {
    const changes = branches.map(({ input }) => mapLike(input));
    const jobs = branches.map(({ source, bands, less }, i) => ({ source, bands, less, gain, out: changes[i].plane }));
    this.workspace.kernels.inverse(jobs);
    return changes;
  }
}
