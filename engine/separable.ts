/** Responses that are sums of products f(x)·g(y). A bank samples them along its two axes alone, which is far faster. */
import type { Response } from "./plugin.ts";

/** A function of x, and one of y. */
export type Term = readonly [(x: number) => number, (y: number) => number];

const known = new WeakMap<Response, readonly Term[]>();

/** The response that is the sum of some terms. */
export function separable(terms: readonly Term[]): Response {
  const response: Response = (x, y) => terms.reduce((sum, [across, down]) => sum + across(x) * down(y), 0);
  known.set(response, terms);
  return response;
}

/** The terms of a response that `separable` made. */
export function termsOf(response: Response): readonly Term[] | undefined {
  return known.get(response);
}

/** The spectrum of a Gaussian window of deviation σ along one axis, moved to `centre` and `height` high. */
export function bell(sigma: number, centre = 0, height = 1): (frequency: number) => number {
  return (frequency) => height * Math.exp(-((sigma * (frequency - centre)) ** 2) / 2);
}
