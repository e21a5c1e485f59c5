/** What models and checkpoints share: a safetensors file whose metadata has a format, a version and a JSON record. */
import { parse } from "../engine/pipeline/faults.ts";
import type { z } from "../engine/zod.ts";
import { InputError } from "../errors.ts";
import { type Container, packTensors, unpackTensors } from "./safetensors.ts";

/** A kind of stored file. */
export interface StoredFormat<Record> {
  readonly kind: "model" | "checkpoint";
  /** The newest version, which is the one written. */
  readonly version: number;
  readonly schema: z.ZodType<Record>;
  /** What to do about a damaged file. */
  readonly cure: string;
}

/** The error for a damaged file. */
export function damaged({ kind, cure }: StoredFormat<unknown>, name: string, fault: string): InputError {
  return new InputError(`${name}: this is not a ${kind}, or it is damaged: ${fault.replace(/\.$/, "")}. ${cure}`);
}

/** Parses some of a stored file's JSON. */
export function jsonOf(format: StoredFormat<unknown>, name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw damaged(format, name, "its record is not JSON");
  }
}

/** A stored file as bytes. */
export function packStored<Record>(
  { kind, version }: StoredFormat<Record>,
  record: Record,
  tensors: Container["tensors"],
  moreMetadata: Container["metadata"] = {},
): Uint8Array {
  return packTensors({
    tensors,
    metadata: { format: `weft-${kind}`, version: `${version}`, weft: JSON.stringify(record), ...moreMetadata },
  });
}

/** Reads a stored file, and checks its record. */
export function unpackStored<Record>(
  format: StoredFormat<Record>,
  bytes: Uint8Array,
  name: string,
): Container & { record: Record } {
  const container = unpackTensors(bytes);
  if (typeof container === "string") throw damaged(format, name, container);
  const { metadata } = container;
  const version = Number(metadata.version);
  if (metadata.format !== `weft-${format.kind}`) {
    throw damaged(format, name, `its format is "${metadata.format ?? "not given"}"`);
  }
  if (version > format.version) {
    throw new InputError(
      `${name}: a newer Weft wrote this ${format.kind}, in format version ${version}; this one reads up to ${format.version}. Upgrade Weft.`,
    );
  }
  const faults: string[] = [];
  const record = parse(format.schema, jsonOf(format, name, metadata.weft), ["record"], faults);
  if (!record || !(version >= 1)) throw damaged(format, name, faults[0] ?? "it has no version");
  return { ...container, record };
}
