/** One step of a heavy pipeline can hold the main thread for minutes. A worker says meanwhile that the work goes on. */
import process from "node:process";
import { preparationText, type ProgressDisplay, progressDisplay } from "./progress.ts";

/** The silence after which the worker speaks, and speaks again. */
const SILENCE_MS = 5000;

/** What the worker runs, given how to write. It is text, so that starting it needs no permission. */
const BEAT = `(write) => {
  let timer;
  return ({ doing, isTerminal }) => {
    const since = Date.now();
    clearInterval(timer);
    timer = setInterval(() => {
      const text = doing + ", " + Math.round((Date.now() - since) / 1000) + " s into this step";
      write(isTerminal ? "\\r" + text + "\\x1b[K" : text + "\\n");
    }, ${SILENCE_MS});
  };
}`;

interface Beater {
  postMessage(message: { doing: string; isTerminal: boolean }): void;
  terminate(): unknown;
}

function startBeater(): Beater {
  if (typeof Worker === "undefined") {
    const source = `const { parentPort } = process.getBuiltinModule("node:worker_threads");
      parentPort.on("message", (${BEAT})((text) => process.getBuiltinModule("node:fs").writeSync(2, text)));`;
    const { Worker: NodeWorker } = process.getBuiltinModule("node:worker_threads");
    return new NodeWorker(source, { eval: true }).on("error", () => {});
  }
  const source = `const hear = (${BEAT})((text) => Deno.stderr.writeSync(new TextEncoder().encode(text)));
    onmessage = ({ data }) => hear(data);`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
  worker.onerror = (event) => event.preventDefault();
  return worker;
}

/** Runs `work` with a display that is never silent for long, and ends that display. */
export async function withProgress<T>(quiet: boolean, work: (display: ProgressDisplay) => Promise<T>): Promise<T> {
  const display = await progressDisplay(quiet);
  if (quiet) return await work(display);
  let beater: Beater | undefined;
  try {
    beater = startBeater();
  } catch {
    // Where workers cannot start, the display does without.
  }
  const isTerminal = Boolean(process.stderr.isTTY);
  const tell = (doing: string): void => beater?.postMessage({ doing, isTerminal });
  const stop = (): void => {
    display.stop();
    if (isTerminal) process.stderr.write("\r\x1b[K");
  };
  tell("getting ready");
  try {
    return await work({
      prepare(preparation): void {
        tell(preparationText(preparation));
        display.prepare(preparation);
      },
      update(progress): void {
        tell(`iteration ${progress.iteration}/${progress.iterations}`);
        display.update(progress);
      },
      stop,
    });
  } finally {
    beater?.terminate();
    stop();
  }
}
