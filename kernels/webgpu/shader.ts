/**
 * A shader does a list of jobs in one dispatch. It declares a job's fields, from which come the WGSL that reads them,
 * the type that the host must give, and the blocks that order one job after another.
 */
import type { Block } from "./heap.ts";

/** Some words that go with a job, and the blocks whose addresses are among them. */
export interface Table {
  readonly words: ArrayLike<number>;
  readonly reads?: readonly Block[];
  readonly writes?: readonly Block[];
}

/** What the host gives for each kind of field. The shader gets a block's address, or 0, and a table's first word. */
interface FieldValues {
  u32: number;
  f32: number;
  bool: boolean;
  reads: Block | undefined;
  /** It may be read too. */
  writes: Block | undefined;
  table: Table;
}

/** The kinds of a job's fields, by name. */
export type Fields = Readonly<Record<string, keyof FieldValues>>;

/** A job. Its `count` is of the workgroups, or of the items for a shader that `itemShader` made. */
export type Job<F extends Fields> = { readonly count: number } & { readonly [Name in keyof F]: FieldValues[F[Name]] };

/** The source of a shader, and what the host must know to fill in its jobs. */
export interface Shader<F extends Fields = Fields> {
  readonly fields: readonly (readonly [name: keyof F, kind: keyof FieldValues])[];
  /** How much of a job's count one workgroup does. */
  readonly perGroup: number;
  readonly source: string;
}

/** The faults that a shader can raise. */
export enum Fault {
  Diverged,
  NotFinite,
}

/** The threads of a workgroup, unless a shader needs more. It is a whole number of waves on every GPU. */
export const THREADS = 64;

const ITEMS_PER_THREAD = 8;

/** The memory holds words, not floats, since a GPU may flush a whole number that looks like a tiny float. */
const PRELUDE = /* wgsl */ `
  struct Header { index: u32, jobs: u32, groups: u32, across: u32 }
  @group(0) @binding(0) var<storage, read_write> memory: array<u32>;
  @group(0) @binding(1) var<storage, read> tables: array<u32>;
  @group(0) @binding(2) var<uniform> header: Header;
  @group(0) @binding(3) var<storage, read_write> outbox: array<atomic<u32>>;

  fn at(address: u32) -> f32 { return bitcast<f32>(memory[address]); }
  fn put(address: u32, value: f32) { memory[address] = bitcast<u32>(value); }
  fn listed(word: u32) -> f32 { return bitcast<f32>(tables[word]); }

  // A sample of a block that may be absent.
  fn atOr(block: u32, i: u32, absent: f32) -> f32 {
    if (block == 0) { return absent; }
    return at(block + i);
  }

  // By the exponent's bits, since a compiler may assume that every float is finite.
  fn isFinite(value: f32) -> bool { return (bitcast<u32>(value) & 0x7f800000) != 0x7f800000; }

  // The outbox's first word keeps the fault of the earliest culprit.
  fn raise(culprit: u32, fault: u32) { atomicMax(&outbox[0], ~(2 * culprit + fault)); }
`;

function fieldType(kind: keyof FieldValues): string {
  return kind === "f32" || kind === "bool" ? kind : "u32";
}

function fieldValue(kind: keyof FieldValues, index: number): string {
  if (kind === "f32") return `listed(record + ${index})`;
  return kind === "bool" ? `tables[record + ${index}] != 0` : `tables[record + ${index}]`;
}

/** A shader whose code has `fn run(job: Job, group: u32, thread: u32)`. Groups count from 0 in each job. */
export function groupShader<const F extends Fields>(own: F, code: string, threads: number = THREADS): Shader<F> {
  const fields = Object.entries({ count: "u32", ...own } satisfies Fields);
  const source = /* wgsl */ `${PRELUDE}
    const THREADS = ${threads}u;
    struct Job { ${fields.map(([name, kind]) => `${name}: ${fieldType(kind)}`).join(", ")} }
    ${code}

    @compute @workgroup_size(THREADS)
    fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
      let group = id.y * header.across + id.x;
      if (group >= header.groups) { return; }
      // The index has two words for each job: its first group, and where its record is.
      var low = 0u;
      var high = header.jobs;
      while (high - low > 1) {
        let middle = (low + high) / 2;
        if (tables[header.index + 2 * middle] <= group) { low = middle; } else { high = middle; }
      }
      let record = tables[header.index + 2 * low + 1];
      let job = Job(${fields.map(([_, kind], i) => fieldValue(kind, i)).join(", ")});
      run(job, group - tables[header.index + 2 * low], thread);
    }`;
  return { fields, perGroup: 1, source };
}

/** A shader whose code has `fn item(job: Job, i: u32)`, for items that do not depend on each other. */
export function itemShader<const F extends Fields>(
  fields: F,
  code: string,
  perThread: number = ITEMS_PER_THREAD,
): Shader<F> {
  const perGroup = THREADS * perThread;
  const loop = /* wgsl */ `
    fn run(job: Job, group: u32, thread: u32) {
      let end = min(job.count, (group + 1) * ${perGroup});
      for (var i = group * ${perGroup} + thread; i < end; i += THREADS) { item(job, i); }
    }`;
  return { ...groupShader(fields, code + loop), perGroup };
}

/** Some numbers as the words of their floats. */
export function bitsOf(values: ArrayLike<number>): Uint32Array {
  const floats = values instanceof Float32Array ? values : new Float32Array(values);
  return new Uint32Array(floats.buffer, floats.byteOffset, floats.length);
}
