import type { BigIntStats } from "node:fs";
import {
  chmod,
  mkdir,
  open,
  readdir,
  readFile,
  readlink,
  realpath,
  rename,
  stat,
  unlink,
  writeFile,
} from "node:fs/promises";
import { dirname, extname, isAbsolute, join, sep } from "node:path";
import { InputError } from "../errors.ts";
import { MAX_FILE_BYTES } from "../image/codecs/faults.ts";

type Causes = Record<string, string | undefined>;

const PATH_CAUSES: Causes = {
  ENOTDIR: "a part of this path is a file, not a folder. Check the path.",
  ELOOP: "its links go round in a circle. Check where they point.",
  ENAMETOOLONG: "the name is too long. Use a shorter one.",
  EISDIR: "this is a folder. Name a file in it.",
  EIO: "the disk reported an error. Check the disk, or use another.",
};

const READ_CAUSES: Causes = {
  ...PATH_CAUSES,
  ENOENT: "there is no such file. Check the name and the folder.",
  EACCES: "you have no permission to read it. Change its permissions, or use a copy.",
  EPERM: "the system does not allow reading it. Change its permissions, or use a copy.",
};

const WRITE_CAUSES: Causes = {
  ...PATH_CAUSES,
  ENOENT: "its folder does not exist. Make the folder, or choose another.",
  EACCES: "you have no permission to write there. Choose another folder.",
  EPERM: "the system does not allow writing there. Choose another name or folder.",
  EROFS: "its disk is read-only. Choose another folder.",
  ENOSPC: "the disk is full, so it was not written. Free some space, or choose another disk.",
  EDQUOT: "your disk quota is used up, so it was not written. Free some space, or choose another disk.",
  EFBIG: "it is larger than a file may be there, so it was not written. Choose another disk.",
};

/** The links that are followed before they count as a circle. */
const MAX_LINKS = 40;

/** Reads a whole file of at most `limit` bytes. Pipes and devices are refused, since they may never end. */
export async function readBytes(path: string, limit: number = MAX_FILE_BYTES): Promise<Uint8Array> {
  try {
    checkName(path);
    const info = await stat(path);
    if (info.isDirectory()) throw new InputError(`${path}: ${READ_CAUSES.EISDIR}`);
    if (!info.isFile()) throw new InputError(`${path}: this is a pipe or a device. Save its content to a file first.`);
    if (info.size > limit) {
      throw new InputError(
        `${path}: this file has ${sizeText(info.size)}, and the limit is ${sizeText(limit)}. Use a smaller one.`,
      );
    }
    const content = await readFile(path);
    return new Uint8Array(content.buffer, content.byteOffset, content.length);
  } catch (thrown) {
    throw explain(thrown, path, READ_CAUSES);
  }
}

/** The names in a folder. */
export async function listFolder(path: string): Promise<string[]> {
  try {
    return await readdir(path);
  } catch (thrown) {
    throw explain(thrown, path, READ_CAUSES);
  }
}

/** Makes a folder and those above it, unless they are there, and refuses one that cannot be written in. */
export async function makeFolder(path: string): Promise<void> {
  try {
    checkName(path);
    await mkdir(path, { recursive: true });
    await tryWriting(temporaryBeside(join(path, "any")));
  } catch (thrown) {
    throw explain(thrown, path, { ...WRITE_CAUSES, EEXIST: "this is a file. Name a folder." });
  }
}

/** Only trying tells whether a file can be made: modes say nothing of access lists, read-only disks or who we are. */
async function tryWriting(probe: string): Promise<void> {
  const file = await open(probe, "wx");
  try {
    await file.writeFile(new Uint8Array(1));
  } finally {
    await file.close();
    await unlink(probe);
  }
}

/** Writes a file whole or not at all: until the new content is on the disk, the path keeps what it had. */
export async function writeWhole(path: string, data: Uint8Array | string): Promise<void> {
  try {
    const existing = await inspectOutput(path);
    // Renaming over a device or a pipe would replace it with a file.
    if (existing && !existing.isFile()) return await writeFile(path, data);
    const target = await followLinks(path);
    const temporary = temporaryBeside(target);
    const mode = existing ? Number(existing.mode) & 0o777 : 0o666;
    const file = await open(temporary, "wx", mode);
    try {
      try {
        await file.writeFile(data);
        await file.sync();
      } finally {
        await file.close();
      }
      // The umask may have narrowed the mode. Some disks have no modes, which is no reason to lose the file.
      if (existing) await chmod(temporary, mode).catch(() => {});
      await rename(temporary, target);
    } catch (thrown) {
      await unlink(temporary).catch(() => {});
      throw thrown;
    }
  } catch (thrown) {
    throw explain(thrown, path, WRITE_CAUSES);
  }
}

/**
 * Writes a file under the first of some names that nothing else has taken by then, and returns that name. `write` gets a
 * temporary path with the same extension. Taking a name is one step of the system's, so two runs never take the same.
 */
export async function writeNew(
  names: Iterator<string, never>,
  write: (path: string) => Promise<void>,
): Promise<string> {
  let name = names.next().value;
  const temporary = temporaryBeside(name) + extname(name);
  try {
    await write(temporary);
    while (!await takeName(name)) name = names.next().value;
    await rename(temporary, name);
    return name;
  } catch (thrown) {
    await unlink(temporary).catch(() => {});
    if (thrown instanceof InputError) throw new InputError(thrown.message.replace(temporary, () => name));
    throw explain(thrown, name, WRITE_CAUSES);
  }
}

/** Makes an empty file, and tells whether it could: not if the name is taken. */
async function takeName(path: string): Promise<boolean> {
  const file = await open(path, "wx").catch(unless("EEXIST"));
  await file?.close();
  return file !== undefined;
}

/** Refuses an output that `writeWhole` could not write, or that is one of the inputs under any name. */
export async function checkWritable(path: string, inputs: readonly string[]): Promise<void> {
  try {
    const existing = await inspectOutput(path);
    if (existing && !existing.isFile()) return;
    for (const input of inputs) {
      if (existing && await isSameFile(path, existing, input)) {
        throw new InputError(`${path}: writing it would replace the input ${input}. Choose another name.`);
      }
    }
    await tryWriting(temporaryBeside(await followLinks(path)));
  } catch (thrown) {
    throw explain(thrown, path, WRITE_CAUSES);
  }
}

function checkName(path: string): void {
  if (path === "" || path.includes("\0")) {
    throw new InputError(`${JSON.stringify(path)} is not a file's name. Give one.`);
  }
}

/** What is at an output's path now, if anything. */
async function inspectOutput(path: string): Promise<BigIntStats | undefined> {
  checkName(path);
  const info = await stat(path, { bigint: true }).catch(unless("ENOENT"));
  if (info?.isDirectory() || path.endsWith("/") || path.endsWith(sep)) {
    throw new InputError(`${path}: ${WRITE_CAUSES.EISDIR}`);
  }
  // A rename would get round the protection, so ask whether the file itself may be written.
  if (info?.isFile()) {
    const file = await open(path, "r+").catch(unless("EACCES"));
    if (!file) throw new InputError(`${path}: this file is read-only. Change its permissions, or choose another name.`);
    await file.close();
  }
  return info;
}

async function isSameFile(path: string, info: BigIntStats, other: string): Promise<boolean> {
  const otherInfo = await stat(other, { bigint: true }).catch(unless(...Object.keys(READ_CAUSES)));
  if (!otherInfo) return false;
  // Some disks have no inode numbers.
  return info.ino
    ? info.ino === otherInfo.ino && info.dev === otherInfo.dev
    : await realpath(path) === await realpath(other);
}

/** Where a chain of symbolic links ends, whether or not a file is there yet. */
async function followLinks(path: string): Promise<string> {
  for (let i = 0; i < MAX_LINKS; i++) {
    const link = await readlink(path).catch(unless("ENOENT", "EINVAL", "UNKNOWN"));
    if (link === undefined) break;
    path = isAbsolute(link) ? link : await realpath(dirname(path)) + sep + link;
  }
  return path;
}

/** The name is short whatever the target's length, and differs between runs that share a folder. */
function temporaryBeside(target: string): string {
  return `${dirname(target)}${sep}.weft-${crypto.randomUUID().slice(0, 13)}.tmp`;
}

function sizeText(bytes: number): string {
  return bytes < 2 ** 20 ? `${bytes} bytes` : `${Math.ceil(bytes / 2 ** 20)} MiB`;
}

/** The system's name for a failure, such as "ENOENT". Deno's own permission errors have none. */
function codeOf(thrown: unknown): string | undefined {
  if (!(thrown instanceof Error) || thrown.name === "NotCapable" || !("code" in thrown)) return undefined;
  return /^(E[A-Z]+|UNKNOWN)$/.exec(String(thrown.code))?.[0];
}

/** A handler that lets the given failures count as no result. */
function unless(...codes: string[]): (thrown: unknown) => undefined {
  return (thrown) => {
    if (!codes.includes(codeOf(thrown) ?? "")) throw thrown;
  };
}

function explain(thrown: unknown, path: string, causes: Causes): unknown {
  const code = codeOf(thrown);
  if (!code) return thrown;
  const cause = causes[code] ?? `the system refused it with ${code}. Check the path and its disk.`;
  return new InputError(`${path}: ${cause}`, { cause: thrown });
}
