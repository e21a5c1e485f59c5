import process from "node:process";
import type { Preparation } from "../library/pauses.ts";
import type { Progress } from "../library/render.ts";
import { say } from "./terminal.ts";

/** Without a terminal, a line is printed at each phase and after this long. */
const LINE_SECONDS = 5;

/** Without a terminal, the work before a run gets no line until it has taken this long. */
const QUICK_SECONDS = 1;

/** The steps of the bar. */
const BAR_STEPS = 1000;

const TASK_WORDS: Record<Preparation["task"], string> = {
  "analysis": "measuring the reference",
  "earlier frames": "making the earlier frames",
};

/** Shows how a run is going. */
export interface ProgressDisplay {
  prepare(preparation: Preparation): void;
  update(progress: Progress): void;
  /** Ends the display, so that other text can follow. A later update starts it again. */
  stop(): void;
}

/** Where progress is shown. `part` names a stretch of the work, such as a phase. */
interface Screen {
  show(part: string, done: number, text: string): void;
  stop(): void;
}

function now(): number {
  return performance.now() / 1000;
}

function duration(seconds: number): string {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

/** Puts the work before a run into words. */
export function preparationText({ task, done }: Preparation): string {
  return `${TASK_WORDS[task]}, ${Math.floor(100 * done)}%`;
}

/** Puts progress into words. The time left comes from the pace since the run began or resumed. */
function describer(): (progress: Progress) => string {
  let first = { done: Infinity, time: 0 };
  let opening: Pick<Progress, "phase" | "loss"> | undefined;
  return ({ phase, phases, iteration, iterations, loss, done }) => {
    const isNewRun = done <= first.done || iteration === 0;
    if (isNewRun) first = { done, time: now() };
    // A phase's first loss is of a picture that has none of its finest detail yet, so it is always about 1.
    if (isNewRun || phase !== opening?.phase) opening = { phase, loss };
    const losses = loss === opening!.loss ? [] : Object.values(loss);
    const parts = [`phase ${phase + 1}/${phases}`, `iteration ${iteration}/${iterations}`];
    if (losses.length) parts.push(`loss ${Number(Math.max(...losses).toPrecision(2))}`);
    if (done > first.done) parts.push(`${duration((now() - first.time) * (1 - done) / (done - first.done))} left`);
    return parts.join(", ");
  };
}

async function barScreen(): Promise<Screen> {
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
    show(_part, done, text): void {
      if (bar.isActive) bar.update(Math.round(BAR_STEPS * done), { text });
      else bar.start(BAR_STEPS, Math.round(BAR_STEPS * done), { text });
    },
    stop: () => bar.stop(),
  };
}

function lineScreen(): Screen {
  let last: { part: string; time: number } | undefined;
  return {
    show(part, _done, text): void {
      if (last?.part === part && now() - last.time < LINE_SECONDS) return;
      last = { part, time: now() };
      say(text);
    },
    stop(): void {
      last = undefined;
    },
  };
}

/** A bar in a terminal, plain lines elsewhere, and nothing if `quiet`. */
export async function progressDisplay(quiet: boolean): Promise<ProgressDisplay> {
  if (quiet) return { prepare: () => {}, update: () => {}, stop: () => {} };
  const screen = process.stderr.isTTY ? await barScreen() : lineScreen();
  const describe = describer();
  let lastIteration = now();
  return {
    prepare(preparation): void {
      // A bar leaves no trace, but a line is worth printing only for work that takes a while.
      if (!process.stderr.isTTY && now() - lastIteration < QUICK_SECONDS) return;
      screen.show(preparation.task, preparation.done, preparationText(preparation));
    },
    update(progress): void {
      lastIteration = now();
      screen.show(`phase ${progress.phase}`, progress.done, describe(progress));
    },
    stop: screen.stop,
  };
}
