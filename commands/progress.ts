import process from "node:process";
import type { Progress } from "../library/render.ts";
import { say } from "./terminal.ts";

/** Without a terminal, a line is printed at each phase and after this long. */
const LINE_SECONDS = 5;

/** Shows how a run is going. */
export interface ProgressDisplay {
  update(progress: Progress): void;
  /** Ends the display, so that other text can follow. A later update starts it again. */
  stop(): void;
}

function duration(seconds: number): string {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

/** Puts progress into words. The time left comes from the pace since the run began or resumed. */
function describer(): (progress: Progress) => string {
  let first = { done: Infinity, time: 0 };
  return ({ phase, phases, iteration, iterations, loss, done }) => {
    const time = performance.now() / 1000, losses = Object.values(loss);
    if (done <= first.done) first = { done, time };
    const parts = [`phase ${phase + 1}/${phases}`, `iteration ${iteration}/${iterations}`];
    if (losses.length) parts.push(`loss ${Number(Math.max(...losses).toPrecision(2))}`);
    if (done > first.done) parts.push(`${duration((time - first.time) * (1 - done) / (done - first.done))} left`);
    return parts.join(", ");
  };
}

/** A bar in a terminal, plain lines elsewhere, and nothing if `quiet`. */
export async function progressDisplay(quiet: boolean): Promise<ProgressDisplay> {
  const describe = describer();
  if (quiet) return { update: () => {}, stop: () => {} };
  if (process.stderr.isTTY) {
    const { SingleBar } = (await import("npm:cli-progress@3.12.0")).default;
    const bar = new SingleBar({
      format: "{bar} {text}",
      barsize: 20,
      barCompleteChar: "█",
      barIncompleteChar: "░",
      clearOnComplete: true,
      linewrap: true,
    });
    return {
      update(progress): void {
        if (!bar.isActive) bar.start(1000, 0, { text: "" });
        bar.update(Math.round(1000 * progress.done), { text: describe(progress) });
      },
      stop: () => bar.stop(),
    };
  }
  let last = { phase: -1, time: 0 };
  return {
    update(progress): void {
      const time = performance.now() / 1000;
      if (progress.phase === last.phase && time - last.time < LINE_SECONDS) return;
      last = { phase: progress.phase, time };
      say(describe(progress));
    },
    stop: () => last = { phase: -1, time: 0 },
  };
}
