/** One job for each of many pictures: which they are, where their results go, and what became of each. */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError, messageOf, type Spelling } from "../errors.ts";
import { type NoticeOptions, notify } from "../library/notices.ts";
import { atlasPath } from "./atlas.ts";
import { makeFolder } from "./files.ts";
import { isFolder, picturesIn } from "./folders.ts";
import { findMaterial, lonePicture, type MaterialFiles, resultPaths } from "./materials.ts";
import { keptExtension, numbered, stemOf } from "./names.ts";
import { type Shard, shareOf } from "./shards.ts";

/** What a result's name has after its picture's. */
const MARK = "-weft";

/** Which pictures to take, and where their results go. */
export interface BatchOptions extends NoticeOptions {
  /** The folder for the results, which is made if need be. Default: the working folder. */
  readonly output?: string;
  /** Take the maps of one material, known by their names, as one job. */
  readonly material?: boolean;
  /** Do only this share of the jobs. */
  readonly shard?: Shard;
  /** Make this many variations of each. */
  readonly count?: number;
  /** Make a tile set of this many from each, and its atlas. */
  readonly tileSet?: number;
}

/** One job of a batch. */
export interface Task extends MaterialFiles {
  /** The name that its files are named after. */
  readonly output: string;
  /** For each result, and then for a tile set's atlas: its own file and then each map's. */
  readonly paths: readonly (readonly string[])[];
}

/** What became of one picture, or of one material. */
export interface EachOutcome {
  readonly reference: string;
  /** A job is skipped if all of its files are there. */
  readonly status: "made" | "skipped" | "failed";
  /** Its files. A job that failed has none. */
  readonly outputs: readonly string[];
  /** What a job that failed threw. */
  readonly error?: unknown;
}

function isSameFolder(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
}

/** The pictures that some paths name, each once. Results that lie among their references are not taken for more. */
async function picturesOf(paths: readonly string[], options: BatchOptions): Promise<string[]> {
  const pictures = new Map<string, string>();
  let results = 0;
  for (const path of paths) {
    const found = isFolder(path) ? await picturesIn(path) : [path];
    if (!found.length) notify(options, `${path} has no picture in it. The folders inside it are not searched.`);
    for (const picture of found) {
      const isResult = stemOf(picture).includes(MARK) && isSameFolder(dirname(picture), options.output ?? ".");
      if (isResult) results++;
      else pictures.set(resolve(picture), picture);
    }
  }
  if (results) {
    notify(options, `Pictures with "${MARK}" in their names are results, so ${results} of these are left out.`);
  }
  if (pictures.size) return [...pictures.values()];
  throw new InputError("There is no picture to make a result from. Name some, or the folders that they are in.");
}

/** The materials that some pictures belong to, each once. */
export async function materialsOf(pictures: readonly string[]): Promise<MaterialFiles[]> {
  const folders = new Map<string, string[]>();
  const materials = new Map<string, MaterialFiles>();
  for (const picture of pictures) {
    const folder = dirname(picture);
    if (!folders.has(folder)) folders.set(folder, isFolder(folder) ? await picturesIn(folder) : []);
    const material = await findMaterial(picture, folders.get(folder));
    const { path } = material.reference;
    // A material that is there in two formats is one job.
    const key = material.maps.length ? resolve(dirname(path), stemOf(path)) : resolve(path);
    if (!materials.has(key)) materials.set(key, material);
  }
  return [...materials.values()];
}

/** For each material, the shortest of its names that no other has. Some disks ignore case, so that tells none apart. */
function distinctNames(materials: readonly MaterialFiles[]): string[] {
  const choices = materials.map(({ reference: { path, base, ending } }, i) => {
    const folder = basename(dirname(resolve(path)));
    const format = extname(path).slice(1);
    return {
      ending,
      names: [base, `${base}-${format}`, `${folder}-${base}`, `${folder}-${base}-${format}`, `${base}-${i + 1}`],
    };
  });
  const keyOf = (name: string, ending: string): string => `${name}${MARK}${ending}`.toLowerCase();
  const uses = new Map<string, number>();
  for (const { names, ending } of choices) {
    for (const key of new Set(names.map((name) => keyOf(name, ending)))) uses.set(key, (uses.get(key) ?? 0) + 1);
  }
  return choices.map(({ names, ending }) => names.find((name) => uses.get(keyOf(name, ending)) === 1) ?? names.at(-1)!);
}

function checkShard({ index, count }: Shard): void {
  if (Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count) return;
  throw new InputError(`The shard is ${index} of ${count}. Give { index, count }, with an index from 1 to the count.`);
}

/** Lists a batch's jobs, and makes its folder. */
export async function planBatch(paths: readonly string[], options: BatchOptions): Promise<Task[]> {
  const { output: folder = ".", shard = { index: 1, count: 1 }, tileSet } = options;
  const count = tileSet ?? options.count ?? 1;
  checkShard(shard);
  const pictures = await picturesOf(paths, options);
  const materials = options.material ? await materialsOf(pictures) : pictures.map(lonePicture);
  await makeFolder(folder);
  const tasks = distinctNames(materials).map((name, i) => {
    const material = materials[i];
    const output = join(folder, `${name}${MARK}${keptExtension(material.reference.path) ?? ".png"}`);
    const names = Array.from({ length: count }, (_, index) => numbered(output, index, count));
    const paths = (tileSet ? [...names, atlasPath(output)] : names).map((name) => resultPaths(name, material));
    return { ...material, output, paths };
  });
  return shareOf(tasks, shard);
}

/** How to run the jobs of a batch. */
export interface BatchRunner {
  make(task: Task, index: number): Promise<void>;
  /** Whether something thrown ends the batch, and not only its job. */
  isFatal(thrown: unknown): boolean;
  onFailure(task: Task, thrown: unknown): void;
}

/** What to say of a job that failed. */
export function failureText({ reference: { path } }: Task, thrown: unknown, spell?: Spelling): string {
  const message = messageOf(thrown, spell);
  return message.startsWith(path) ? message : `${path}: ${message}`;
}

/** Runs each job that is not done, and goes on past one that fails. */
export async function runBatch(
  tasks: readonly Task[],
  { make, isFatal, onFailure }: BatchRunner,
): Promise<EachOutcome[]> {
  const outcomes: EachOutcome[] = [];
  for (const [index, task] of tasks.entries()) {
    const reference = task.reference.path;
    const outputs = task.paths.flat();
    if (outputs.every(existsSync)) {
      outcomes.push({ reference, status: "skipped", outputs });
      continue;
    }
    try {
      await make(task, index);
      outcomes.push({ reference, status: "made", outputs });
    } catch (error) {
      // A missing permission is no fault of one picture's.
      if (isFatal(error) || (error instanceof Error && error.name === "NotCapable")) throw error;
      onFailure(task, error);
      outcomes.push({ reference, status: "failed", outputs: [], error });
    }
  }
  return outcomes;
}
