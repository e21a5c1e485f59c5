import type { Filter, Grid, Kernels } from "../../kernels/kernels.ts";
import { addResponse } from "../../kernels/responses.ts";
import { frameBounds } from "./frame.ts";
import type { SampledFilter } from "./responses.ts";

/** A filter bank in a backend's memory, with what its dual frame needs. It lasts for a phase. */
export class Bank {
  /** The wavelets, scale by scale. */
  readonly wavelets: readonly SampledFilter[];
  readonly lowpass: SampledFilter;
  readonly highpass: SampledFilter;
  /** 1 / Σ|filter|², over the whole bank: a filter's dual is its conjugate times this. */
  readonly gain: Filter;
  #energy: Float32Array;
  #derived = new Map<string, Filter>();

  /** `filters` ends with the lowpass and the highpass. */
  constructor(readonly kernels: Kernels, readonly grid: Grid, filters: Iterable<SampledFilter>) {
    const all = Array.from(
      filters,
      ({ label, level, response }) => ({ label, level, response: kernels.filter(response) }),
    );
    const energy = kernels.power(all.map(({ response }) => response), grid);
    frameBounds(energy, grid, "The filters");
    [this.lowpass, this.highpass] = all.splice(-2);
    this.wavelets = all;
    this.#energy = energy;
    this.gain = this.kernels.filter({ ...grid, re: energy.map((value) => 1 / value) });
  }

  /** The share of the bank's energy that some filters hold. `key` names the set. */
  share(key: string, filters: readonly SampledFilter[]): Filter {
    return this.#derive(`share ${key}`, filters, (part, whole) => part / whole);
  }

  /** The filter that has one response at every frequency. */
  constant(response: number): Filter {
    return this.#derive(`constant ${response}`, [], () => response);
  }

  /** The filter that holds the energy which some filters leave. `key` names the set. */
  residual(key: string, filters: readonly SampledFilter[]): SampledFilter {
    const response = this.#derive(`residual ${key}`, filters, (part, whole) => Math.sqrt(Math.max(0, whole - part)));
    return { label: { family: "residual" }, level: 0, response };
  }

  /** The bank of Theorem 2: each wavelet summed over its scales, with the same lowpass and highpass. */
  summed(): Bank {
    const { grid, kernels } = this;
    const zeros = (): Float32Array => new Float32Array(grid.width * grid.height);
    const sums = new Map<string, SampledFilter>();
    for (const { label: { family, angle, direction }, response } of this.wavelets) {
      const key = `${family} ${angle}`;
      const sum = sums.get(key) ??
        { label: { family, angle, direction }, level: 0, response: { ...grid, re: zeros(), im: zeros() } };
      sums.set(key, sum);
      const { re, im } = kernels.responseOf(response);
      if (re) addResponse(sum.response.re!, grid, re, response);
      if (im) addResponse(sum.response.im!, grid, im, response);
    }
    const passes = [this.lowpass, this.highpass].map((pass) => ({
      ...pass,
      response: kernels.responseOf(pass.response),
    }));
    return new Bank(kernels, grid, [...sums.values(), ...passes]);
  }

  /** A real filter, made once, from the energy of some filters and that of the whole bank. */
  #derive(key: string, filters: readonly SampledFilter[], response: (part: number, whole: number) => number): Filter {
    if (!this.#derived.has(key)) {
      const part = this.kernels.power(filters.map((filter) => filter.response), this.grid);
      const re = part.map((energy, at) => response(energy, this.#energy[at]));
      this.#derived.set(key, this.kernels.filter({ ...this.grid, re }));
    }
    return this.#derived.get(key)!;
  }
}
