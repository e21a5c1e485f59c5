/** Responses that are sums of products f(x)·g(y). */
import type { Response } from "./plugin.ts";

/** A function of x, and one of y. */
export type SeparableTerm = readonly [(x: number) => number, (y: number) => number];

const known = new WeakMap<Response, readonly SeparableTerm[]>();

/** The response Σ f(x)·g(y). A bank samples it along its two axes alone, which is far faster than at every point. */
export function separable(terms: readonly SeparableTerm[]): Response {
  const response: Response = (x, y) => terms.reduce((sum, [across, down]) => sum + across(x) * down(y), 0);
  known.set(response, terms);
  return response;
}

/** The terms of a response that `separable` made. */
export function termsOf(response: Response): readonly SeparableTerm[] | undefined {
  return known.get(response);
}
