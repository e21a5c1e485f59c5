import type { Grid, Kernels } from "../../kernels/kernels.ts";
import type { Filters } from "../pipeline/plan.ts";
import { Bank } from "./bank.ts";
import type { Domain } from "./domain.ts";
import { paddedDomain, paddedGrid } from "./padding.ts";
import { sampleBank, type SampledFilter, waveletsOf } from "./responses.ts";

/** Sampled banks up to this many pixels are kept from analysis for synthesis. Larger ones would double the memory. */
const MOST_KEPT_PIXELS = 512 * 512;

/** The samples of the maps that a stage should hold at once when it can work in batches: about a last-level cache. */
const BATCH_SAMPLES = 1 << 21;

/** That number on a backend. A device wants much work at once. */
export function batchSamplesOf({ device }: Kernels): number {
  return device?.batchSamples ?? BATCH_SAMPLES;
}

/** The most sampled banks that are kept for one set of filters. */
const MOST_KEPT_BANKS = 16;

const sampledBanks = new WeakMap<Filters, Map<string, SampledFilter[]>>();

function sampled(filters: Filters, scales: number, grid: Grid): Iterable<SampledFilter> {
  if (grid.width * grid.height > MOST_KEPT_PIXELS) return sampleBank(filters, scales, grid);
  const banks = sampledBanks.get(filters) ?? new Map();
  sampledBanks.set(filters, banks);
  if (banks.size > MOST_KEPT_BANKS) banks.clear();
  const key = `${grid.width} ${grid.height} ${scales}`;
  if (!banks.has(key)) banks.set(key, [...sampleBank(filters, scales, grid)]);
  return banks.get(key);
}

/** What lasts while the size stays the same: banks, domains and whatever else is worth making once. */
export class Workspace {
  #cache = new Map<unknown, unknown>();

  /** Takes over the backend's memory. `basis` has a principal component of the channels in each row. */
  constructor(
    readonly kernels: Kernels,
    readonly filters: Filters,
    readonly scales: number,
    readonly basis: Float64Array,
    readonly batchSamples: number = batchSamplesOf(kernels),
  ) {
    kernels.reset();
  }

  /** The value for a key, made on first use. */
  cached<T>(key: unknown, make: () => T): T {
    if (!this.#cache.has(key)) this.#cache.set(key, this.kernels.lasting(make));
    return this.#cache.get(key) as T;
  }

  /** The principal components of some channels, unless there is only one. */
  basisFor(channels: number): Float64Array | undefined {
    if (channels === 1) return undefined;
    if (this.basis.length === channels ** 2) return this.basis;
    throw new Error("it asked for the principal components of maps that are not the picture's channels");
  }

  /** The bank for a grid. */
  bank(grid: Grid, scales: number): Bank {
    const key = `bank ${grid.width} ${grid.height} ${scales}`;
    return this.cached(key, () => new Bank(this.kernels, grid, sampled(this.filters, scales, grid)));
  }

  /** The domain on which the bands of a domain's maps lie. */
  pyramidOf(domain: Domain): Domain {
    return this.cached(domain, () => {
      const halvings = Math.max(0, ...waveletsOf(this.filters, this.scales).map(({ level }) => level));
      // Across this gap even the coarsest wavelet does not see the two sides of the seam at once.
      const gap = 2 << this.scales;
      return paddedDomain(domain, paddedGrid(domain.grid, halvings, gap));
    });
  }
}
