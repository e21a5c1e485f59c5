import { decodeText, parseJson } from "../engine/pipeline/text.ts";
import { takeApart } from "./documents.ts";

/**
 * The data in a pipeline file, for `loadPipeline` to check. The file is JSON in any usual encoding, and may have
 * comments and trailing commas. A refusal starts with `name`.
 *
 * ```ts
 * const pipeline = await loadPipeline(decodePipeline(new TextEncoder().encode('{ "extends": "preview" }')));
 * ```
 */
export function decodePipeline(bytes: Uint8Array, name: string = "pipeline"): Record<string, unknown> {
  const data = parseJson(decodeText(bytes), name);
  takeApart(data, name);
  return data as Record<string, unknown>;
}
