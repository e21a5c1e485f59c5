/** The engine's end of the line to the device. Only a thread that does not own the device can sleep until it is done. */
import { InputError, type Mention, WeftError } from "../../errors.ts";
import {
  type Batch,
  type Limits,
  type Order,
  OUTBOX_WORDS,
  type Setup,
  TABLE_WORDS,
  Trouble,
  type Welcome,
} from "./protocol.ts";
import { serve } from "./server.ts";

/** The engine runs ahead of the device by up to twice this many batches, so that its progress means something. */
const BATCHES_PER_TICKET = 4;

const REASON_BYTES = 2048;

/** The cure for everything that goes wrong with a device. */
export const ON_PROCESSOR: Mention = { option: "backend", value: "wasm" };

const WORKER_SOURCE = `onmessage = async ({ data }) => {
  try {
    const take = await (${serve})(data, (welcome) => postMessage(welcome));
    onmessage = ({ data }) => take(data);
  } catch (thrown) {
    postMessage({ refusal: String(thrown?.message ?? thrown) });
  }
};`;

function unavailable(why: string, cure: string): InputError {
  return new InputError([`WebGPU cannot be used: ${why}. ${cure}, or give `, ON_PROCESSOR, "."]);
}

function checkRuntime(): void {
  if (!globalThis.navigator?.gpu) {
    throw unavailable("this runtime does not have it", "Use Deno, or a browser with WebGPU on a secure page");
  }
  if ("document" in globalThis) throw unavailable("a page's main thread may not wait for it", "Run Weft in a worker");
  if (typeof SharedArrayBuffer === "undefined") {
    throw unavailable(
      "the page has no shared memory",
      "Serve it with Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp",
    );
  }
}

function errorFor(trouble: Trouble, reason: string): Error {
  if (trouble === Trouble.Memory) {
    const smaller = { option: "size" };
    const cure = ["Close other programs that use it, give a smaller ", smaller, ", or give ", ON_PROCESSOR, "."];
    return new InputError(["The GPU has too little free memory for this job. ", ...cure]);
  }
  if (trouble === Trouble.Lost) {
    return new InputError([
      `The GPU stopped working (${reason}). A driver does that when it restarts, or when one step takes too long. `,
      "Run again, from a checkpoint if there is one. If it stops again, give a smaller ",
      { option: "size" },
      " or ",
      ON_PROCESSOR,
      ".",
    ]);
  }
  return new WeftError([`The GPU refused Weft's work (${reason}). Update its driver, or give `, ON_PROCESSOR, "."]);
}

/** In a browser, a worker from a `data:` URL has an origin of its own, and so could not share memory. */
let workerUrl: string | undefined;

function startWorker(): Worker {
  workerUrl ??= "Deno" in globalThis
    ? `data:text/javascript,${encodeURIComponent(WORKER_SOURCE)}`
    : URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  return new Worker(workerUrl, { type: "module" });
}

/** A started worker, with a device. */
export class Link {
  #tickets = 0;
  #unticketed = 0;

  private constructor(
    private readonly worker: Worker,
    private readonly setup: Setup,
    readonly limits: Limits,
  ) {}

  /** Starts a worker, which asks for a device. */
  static async open(): Promise<Link> {
    checkRuntime();
    const setup: Setup = {
      served: new Int32Array(new SharedArrayBuffer(4)),
      closed: new Int32Array(new SharedArrayBuffer(4)),
      trouble: new Int32Array(new SharedArrayBuffer(4)),
      troubles: Trouble,
      reason: new Uint8Array(new SharedArrayBuffer(REASON_BYTES)),
      results: new Uint32Array(new SharedArrayBuffer(4 * OUTBOX_WORDS)),
      tableWords: TABLE_WORDS,
    };
    const worker = startWorker();
    const welcome = await new Promise<Welcome>((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        resolve({ refusal: event.message ?? "its worker could not start" });
      };
      worker.postMessage(setup);
    });
    if (!("refusal" in welcome)) return new Link(worker, setup, welcome);
    worker.terminate();
    throw unavailable(welcome.refusal, "Install your GPU's driver (on Linux, its Vulkan driver)");
  }

  /** Sends a batch that reads nothing back. It waits only if the device has fallen far behind. */
  send(batch: Batch): void {
    this.#unticketed++;
    if (this.#unticketed < BATCHES_PER_TICKET) return this.#post({ batch });
    this.#waitFor(this.#postWithTicket(batch) - 1);
  }

  /** Sends a batch, and waits for what it reads back. That is valid until the next. */
  exchange(batch: Batch): Uint32Array {
    this.#waitFor(this.#postWithTicket(batch));
    return this.setup.results;
  }

  /** Gives up the device and ends the worker, which must not be cut off in the middle of a call to the driver. */
  close(): void {
    if (Atomics.load(this.setup.closed, 0) === 0) {
      this.worker.postMessage({} satisfies Order);
      Atomics.wait(this.setup.closed, 0, 0);
    }
    this.worker.terminate();
  }

  #postWithTicket(batch: Batch): number {
    this.#unticketed = 0;
    this.#tickets++;
    this.#post({ batch, ticket: this.#tickets });
    return this.#tickets;
  }

  #post(order: Required<Pick<Order, "batch">> & Order): void {
    this.#throwTrouble();
    this.worker.postMessage(order, [order.batch.tables.buffer]);
  }

  #waitFor(ticket: number): void {
    const { served } = this.setup;
    for (let last = Atomics.load(served, 0); last < ticket; last = Atomics.load(served, 0)) {
      Atomics.wait(served, 0, last);
    }
    this.#throwTrouble();
  }

  #throwTrouble(): void {
    const trouble = Atomics.load(this.setup.trouble, 0);
    if (trouble === Trouble.None) return;
    const reason = new TextDecoder().decode(this.setup.reason.filter(Boolean));
    throw errorFor(trouble, reason.trim() || "it gave no reason");
  }
}
