import type { Kernels } from "./kernels.ts";

/** The members that keep the books, and do no numerical work. */
const UNTIMED: readonly string[] = [
  "device",
  "threads",
  "memoryLimit",
  "memoryUsed",
  "plane",
  "matrix",
  "indices",
  "filter",
  "responseOf",
  "power",
  "scope",
  "lasting",
  "finish",
  "reset",
  "close",
] satisfies (keyof Kernels)[];

type Call = (...given: unknown[]) => unknown;

/**
 * The same kernels, adding the time of each to `seconds`. Each finishes before the next starts, which is slower. A
 * device is not waited for, since that would change what it does: its times are those of queueing the work.
 */
export function timed(kernels: Kernels, seconds: Record<string, number>): Kernels {
  const { device } = kernels;
  const withClock = (name: string, call: Call): Call => (...given) => {
    const started = performance.now();
    const result = call(...given);
    if (!device) kernels.finish();
    seconds[name] = (seconds[name] ?? 0) + (performance.now() - started) / 1000;
    return result;
  };
  const numerical = Object.entries(kernels).filter(([name]) => !UNTIMED.includes(name));
  return {
    ...kernels,
    ...Object.fromEntries(numerical.map(([name, call]) => [name, withClock(name, call)])),
    device: device && { ...device, host: timed(device.host, seconds) },
  };
}
