/** Models as files. */
import { dirname } from "node:path";
import type { Model, StoredModel } from "../library/model.ts";
import { encodeModel, modelOf, type ModelOptions, unpackModel } from "../library/model_file.ts";
import { checkOptions } from "../library/options.ts";
import { readBytes, writeWhole } from "./files.ts";
import { mergeDocument, planWithPlugins } from "./pipelines.ts";
import type { Consent } from "./plugins.ts";

/** Writes a model as a safetensors file, whole or not at all. */
export async function writeModel(path: string, model: Model): Promise<void> {
  await writeWhole(path, encodeModel(model));
}

/** `readModel`, for the command line. */
export async function openModel(path: string, options: ModelOptions & Consent): Promise<StoredModel> {
  const unpacked = unpackModel(await readBytes(path), path, options);
  const place = { source: path, folders: [dirname(path), "."], isStored: true };
  const found = await mergeDocument(unpacked.record.pipeline, place);
  return modelOf(unpacked, await planWithPlugins(found, { ...options, set: undefined, iterations: undefined }));
}

/** Reads a model. If its pipeline names plugins, they are looked for beside it and then in the working folder, and run. */
export async function readModel(path: string, options: ModelOptions = {}): Promise<Model> {
  checkOptions(options);
  return await openModel(path, options);
}
