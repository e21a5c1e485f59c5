/**
 * Gathers jobs into dispatches, and those into batches. A job joins the first dispatch of its shader that comes after
 * all that it depends on. So calls that do the same to different planes share a dispatch, however they were interleaved.
 */
import { Divergence } from "../grams.ts";
import type { DeviceCounts } from "../kernels.ts";
import { NotFinite } from "../steps.ts";
import { type Block, Heap } from "./heap.ts";
import type { Link } from "./link.ts";
import { type Batch, type Dispatch, TABLE_WORDS } from "./protocol.ts";
import { Fault, type Fields, type Job, type Shader, type Table } from "./shader.ts";

/** A dispatch's header is bound by an offset, which must be a multiple of 256 bytes. */
const HEADER_WORDS = 64;

/** The most workgroups along one axis of a dispatch. */
const MOST_ACROSS = 65535;

/** The buffer grows by at least this factor, since growing copies it. */
const GROWTH = 1.25;

/** The tables, the outbox and its copy for the host. */
const FIXED_BUFFERS = 3;

/** A dispatch that can still take jobs. */
interface Open {
  readonly serial: number;
  readonly shader: Shader;
  /** For each job: its first group, and where its record is. */
  readonly index: number[];
  groups: number;
}

type Values = Readonly<Record<PropertyKey, unknown>>;

/** The work that has not been sent yet. */
export class Queue {
  readonly heap: Heap;
  readonly #words = new Uint32Array(TABLE_WORDS);
  readonly #floats = new Float32Array(this.#words.buffer);
  /** The words that are filled, and those that headers and indices will need after them. */
  #filled = 0;
  #reserved = HEADER_WORDS;
  #open: Open[] = [];
  #openByShader = new Map<Shader, Open[]>();
  #shaderNumbers = new Map<Shader, number>();
  #capacity = 0;
  #explainers: ((fault: Error) => Error)[] = [(fault) => fault];
  #counts = { readBacks: 0, dispatches: 0, buffers: FIXED_BUFFERS, bindGroups: 0 };

  constructor(readonly link: Link) {
    this.heap = new Heap(Math.floor(link.limits.memory / 4));
  }

  /** A dispatch counts from when it is opened. */
  counts(): DeviceCounts {
    return { ...this.#counts };
  }

  /** See `Device.blame`. */
  blame(explain: (fault: Error) => Error): void {
    this.#explainers.push(explain);
  }

  /** Whom a job that is added now should name if it raises a fault. */
  get culprit(): number {
    return this.#explainers.length - 1;
  }

  /** Adds jobs that do not depend on each other. They may write to different parts of one block. */
  add<F extends Fields>(shader: Shader<F>, ...jobs: NoInfer<Job<F>>[]): void {
    const { fields, perGroup } = shader as Shader;
    const reads: Block[] = [];
    const writes: Block[] = [];
    let words = jobs.length * (fields.length + 2) + HEADER_WORDS;
    for (const job of jobs as Values[]) {
      for (const [name, kind] of fields) {
        const value = job[name];
        if (kind === "reads" && value) reads.push(value as Block);
        if (kind === "writes" && value) writes.push(value as Block);
        if (kind !== "table") continue;
        const table = value as Table;
        words += table.words.length;
        if (table.reads) reads.push(...table.reads);
        if (table.writes) writes.push(...table.writes);
      }
    }
    if (this.#filled + this.#reserved + words > TABLE_WORDS) this.send();

    const dispatch = this.#place(shader as Shader, reads, writes);
    for (const job of jobs) {
      dispatch.index.push(dispatch.groups, this.#record(fields, job));
      dispatch.groups += Math.ceil(job.count / perGroup);
      this.#reserved += 2;
    }
  }

  /** Starts the work, and does not wait for it. */
  send(): void {
    if (this.#open.length) this.link.send(this.#takeBatch(0));
  }

  /** Waits for all the work. Gives the start of the outbox, and the first fault since the last time. */
  exchange(words: number): { outbox: Uint32Array; fault?: Error } {
    this.#counts.readBacks++;
    const outbox = this.link.exchange(this.#takeBatch(words));
    const explainers = this.#explainers;
    this.#explainers = explainers.slice(-1);
    if (!outbox[0]) return { outbox };
    const code = ~outbox[0];
    const fault = code % 2 === Fault.Diverged ? new Divergence() : new NotFinite();
    return { outbox, fault: explainers[code >> 1](fault) };
  }

  /** The dispatch for some work, which the next uses of its blocks then follow. */
  #place(shader: Shader, reads: readonly Block[], writes: readonly Block[]): Open {
    let after = -1;
    for (const block of reads) after = Math.max(after, block.writer);
    for (const block of writes) after = Math.max(after, block.user);
    const dispatch = this.#openByShader.get(shader)?.find(({ serial }) => serial > after) ?? this.#openFor(shader);
    for (const block of reads) block.user = Math.max(block.user, dispatch.serial);
    for (const block of writes) {
      block.writer = dispatch.serial;
      block.user = dispatch.serial;
    }
    return dispatch;
  }

  #openFor(shader: Shader): Open {
    const dispatch = { serial: this.#counts.dispatches, shader, index: [], groups: 0 };
    this.#counts.dispatches++;
    this.#reserved += HEADER_WORDS;
    this.#open.push(dispatch);
    this.#openByShader.set(shader, [...this.#openByShader.get(shader) ?? [], dispatch]);
    return dispatch;
  }

  /** Writes a job's fields, and then its tables. Returns where they start. */
  #record(fields: Shader["fields"], job: Values): number {
    const start = this.#filled;
    this.#filled += fields.length;
    fields.forEach(([name, kind], i) => {
      const value = job[name];
      if (kind === "f32") this.#floats[start + i] = value as number;
      else if (kind === "table") this.#words[start + i] = this.#append((value as Table).words);
      else if (kind === "u32" || kind === "bool") this.#words[start + i] = Number(value);
      else this.#words[start + i] = (value as Block | undefined)?.address ?? 0;
    });
    return start;
  }

  #append(words: ArrayLike<number>): number {
    const start = this.#filled;
    this.#words.set(words, start);
    this.#filled += words.length;
    return start;
  }

  /** The buffer's new length, if it has become too short. */
  #grow(): number | undefined {
    const { wanted, limit } = this.heap;
    if (wanted <= this.#capacity) return undefined;
    this.#capacity = Math.min(limit, Math.max(wanted, Math.ceil(GROWTH * this.#capacity)));
    this.#counts.buffers++;
    this.#counts.bindGroups++;
    return this.#capacity;
  }

  #takeBatch(readWords: number): Batch {
    const shaders: string[] = [];
    const indices = this.#open.map(({ index }) => this.#append(index));
    const dispatches = this.#open.map(({ shader, index, groups }, i): Dispatch => {
      if (!this.#shaderNumbers.has(shader)) {
        this.#shaderNumbers.set(shader, this.#shaderNumbers.size);
        shaders.push(shader.source);
      }
      const down = Math.max(1, Math.ceil(groups / MOST_ACROSS));
      const across = Math.ceil(groups / down);
      this.#filled = HEADER_WORDS * Math.ceil(this.#filled / HEADER_WORDS);
      const header = this.#append([indices[i], index.length / 2, groups, across]);
      return [this.#shaderNumbers.get(shader)!, header, across, down];
    });
    const tables = this.#words.slice(0, this.#filled);
    this.#filled = 0;
    this.#reserved = HEADER_WORDS;
    this.#open = [];
    this.#openByShader.clear();
    this.heap.wake();
    return { memoryWords: this.#grow(), shaders, tables, dispatches, readWords };
  }
}
