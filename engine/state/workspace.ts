import type { Grid, Kernels } from "../../kernels/kernels.ts";
import type { Filters } from "../pipeline/plan.ts";
import { Bank } from "./bank.ts";
import type { Domain } from "./domain.ts";
import { paddedDomain, paddedGrid } from "./padding.ts";
import { sampleBank, type SampledFilter, waveletsOf } from "./responses.ts";

/** Sampled banks up to this many pixels are kept from analysis for synthesis. Larger ones would double the memory. */
const MOST_KEPT_PIXELS = 512 * 512;

/** The samples of the maps that a stage should hold at once when it can work in batches: about a last-level cache. */
export const BATCH_SAMPLES = 1 << 21;

const sampledBanks = new WeakMap<Filters, Map<string, SampledFilter[]>>();

function sampled(filters: Filters, scales: number, grid: Grid): Iterable<SampledFilter> {
  if (grid.width * grid.height > MOST_KEPT_PIXELS) return sampleBank(filters, scales, grid);
  const banks = sampledBanks.get(filters) ?? new Map(), key = `${grid.width} ${grid.height} ${scales}`;
  sampledBanks.set(filters, banks);
  if (banks.size > 16) banks.clear();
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
    readonly batchSamples: number = BATCH_SAMPLES,
  ) {
    kernels.reset();
  }

  /** The value for a key, made on first use. */
  cached<T>(key: unknown, make: () => T): T {
    if (!this.#cache.has(key)) this.#cache.set(key, this.kernels.lasting(make));
    return this.#cache.get(key) as T;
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
      return paddedDomain(domain, paddedGrid(domain.grid, halvings, 2 << this.scales));
    });
  }
}
