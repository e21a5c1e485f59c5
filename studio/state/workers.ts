/** The page's two workers: one for runs, and one for short errands, so that those never wait behind a run. */
import { type Remote, wrap } from "npm:comlink@4.4.2";
import type { Calls } from "../worker.ts";

const FAILURE = "Weft could not start, or stopped short. Check that the studio's server still runs, and try again.";

/** The reason that a call has no answer, when the user wanted none. */
export const STOPPED = new Error("Stopped.");

interface Started {
  readonly worker: Worker;
  readonly calls: Remote<Calls>;
  /** What rejects each call in hand. */
  readonly waiting: Set<(reason: Error) => void>;
}

/** A worker that starts when it is needed, and again after it has been ended. */
class Lane {
  #started?: Started;

  start(): Started {
    if (this.#started) return this.#started;
    const worker = new Worker("worker.js", { type: "module" });
    worker.onerror = () => this.end(new Error(FAILURE));
    this.#started = { worker, calls: wrap<Calls>(worker), waiting: new Set() };
    return this.#started;
  }

  ask<Answer>(call: (calls: Remote<Calls>) => Promise<Answer>): Promise<Answer> {
    const { calls, waiting } = this.start();
    return new Promise((resolve, reject) => {
      waiting.add(reject);
      call(calls).then(resolve, reject).finally(() => waiting.delete(reject));
    });
  }

  /** Ends the worker and its threads at once, whatever they are doing, and frees their memory. */
  end(reason: Error): void {
    this.#started?.worker.terminate();
    this.#started?.waiting.forEach((reject) => reject(reason));
    this.#started = undefined;
  }
}

/** Makes textures. */
export const runner: Lane = new Lane();

/** Opens files, checks pipelines and packs downloads. */
export const errands: Lane = new Lane();
