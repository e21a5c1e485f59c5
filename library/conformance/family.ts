/** The rules that a filter family must keep. Each yields a sentence for what it finds. */
import type { Filters, Plan, Use } from "../../engine/pipeline/plan.ts";
import { entrySchema, pipelineSchema } from "../../engine/pipeline/schema.ts";
import type { Family, Response, Wavelet } from "../../engine/plugin.ts";
import { waveletsOf } from "../../engine/state/responses.ts";
import { Workspace } from "../../engine/state/workspace.ts";
import { messageOf } from "../../errors.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { BUILT_IN } from "../built_in.ts";
import { TRIAL_SCALES } from "./trial.ts";

/** A square of frequencies out to 3π, with the origin and the axes, where divisions go wrong. */
const FREQUENCIES = Array.from(
  { length: 49 * 49 },
  (_, at) => [at % 49 - 24, Math.floor(at / 49) - 24].map((step) => step * Math.PI / 8),
);

/** The share of a wavelet's energy that may lie beyond its reach, and outside its grid. */
const PAST_REACH = 0.01;
const PAST_GRID = 0.25;

function sampled(response?: Response, sign = 1): number[] {
  return FREQUENCIES.map(([x, y]) => response ? response(sign * x, sign * y) : 0);
}

function* responseFaults(what: string, response: Response | undefined, parity: 1 | -1): Generator<string> {
  const values = sampled(response);
  const broken = values.findIndex((value) => !Number.isFinite(value));
  if (broken >= 0) {
    const [x, y] = FREQUENCIES[broken].map((omega) => omega.toFixed(2));
    return yield `${what} is ${values[broken]} at ω = (${x}, ${y}). Return a finite number everywhere.`;
  }
  const slack = 1e-6 * Math.max(...values.map(Math.abs));
  if (sampled(response, -1).some((mirrored, at) => Math.abs(mirrored - parity * values[at]) > slack)) {
    yield `${what} is not ${parity > 0 ? "even" : "odd"}. A real filter has re(−ω) = re(ω) and im(−ω) = −im(ω).`;
  }
}

/** `limit` is the highest frequency that its grid holds along an axis, if that is coarser than the picture's. */
function* waveletFaults(what: string, wavelet: Wavelet, twin: Wavelet, limit: number): Generator<string> {
  const { re, im, reach = 3 * Math.PI } = wavelet;
  const faults = [...responseFaults(`"re" of ${what}`, re, 1), ...responseFaults(`"im" of ${what}`, im, -1)];
  if (faults.length) return yield* faults;
  const powerOf = ({ re, im }: Wavelet): number[] => {
    const odd = sampled(im);
    return sampled(re).map((even, at) => even ** 2 + odd[at] ** 2);
  };
  const power = powerOf(wavelet);
  const total = power.reduce((a, b) => a + b);
  const shareWhere = (test: (x: number, y: number) => boolean): number =>
    FREQUENCIES.reduce((sum, [x, y], at) => test(x, y) ? sum + power[at] : sum, 0) / total;
  if (!total) yield `${what} is zero. Give it an "re" or an "im" that peaks between π/4 and π.`;
  if (powerOf(twin).some((value, at) => value !== power[at])) {
    yield `${what} differs from call to call. Fix any random numbers by an option.`;
  }
  if (shareWhere((x, y) => Math.hypot(x, y) > reach) > PAST_REACH) {
    yield `${what} is not negligible beyond its "reach", where it is cut off. Raise that.`;
  }
  if (shareWhere((x, y) => Math.max(Math.abs(x), Math.abs(y)) > limit) > PAST_GRID) {
    yield `${what} has frequencies that its grid cannot hold. Return less from "halvings".`;
  }
}

/** Why some filters are no frame, if they are not. */
function frameFault(kernels: Kernels, filters: Filters): string | undefined {
  try {
    new Workspace(kernels, filters, TRIAL_SCALES, new Float64Array()).bank({ width: 64, height: 64 }, TRIAL_SCALES);
  } catch (thrown) {
    return messageOf(thrown);
  }
}

function defaultFamilies(): Use<Family>[] {
  return (pipelineSchema.shape.filters.parse({}).families as string[]).map((id) => {
    const plugin = BUILT_IN.families.get(id)!;
    return { id, plugin, options: entrySchema(plugin).parse({ use: id }) };
  });
}

function* faultsOf(kernels: Kernels, { filters }: Plan, use: Use<Family>): Generator<string> {
  const { plugin, options } = use;
  const alone = { ...filters, families: [use] };
  const [wavelets, twins] = [waveletsOf(alone, TRIAL_SCALES), waveletsOf(alone, TRIAL_SCALES)];
  if (!wavelets.length) yield `"wavelets" returns none. Return at least one.`;
  yield* responseFaults("its lowpass", plugin.lowpass?.(options, TRIAL_SCALES), 1);
  yield* responseFaults("its highpass", plugin.highpass?.(options), 1);
  for (const [i, { label: { angle, scale }, level, wavelet }] of wavelets.entries()) {
    const limit = level ? Math.PI * 2 ** (scale - level) : Infinity;
    const faults = [...waveletFaults(`wavelet ${angle} at scale ${scale}`, wavelet, twins[i].wavelet, limit)];
    // Its other wavelets most likely have the same faults.
    if (faults.length) return yield* faults;
  }
  const fault = frameFault(kernels, filters);
  if (fault && frameFault(kernels, { ...filters, families: [...defaultFamilies(), use] })) {
    yield `neither in its pipeline nor beside the default families does it work. ${fault}`;
  }
}

/** What is wrong with a family of a plan. */
export function familyFaults(kernels: Kernels, plan: Plan, use: Use<Family>): string[] {
  try {
    return [...faultsOf(kernels, plan, use)];
  } catch (thrown) {
    return [`it failed: ${messageOf(thrown).replace(/\.?$/, ".")}`];
  }
}
