/** Fingerprints of what a cell is made from. They hold no path, so they agree between machines. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readBytes } from "../../io/files.ts";
import type { LoadedPipeline } from "../../library/pipeline.ts";

const MODULE = /\.[cm]?[jt]sx?$/, RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"'\n]+)["']/g;

/** SHA-256, in hexadecimal. */
export function digest(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** The digests of a pipeline's local plugins, and of the files that they import by relative paths. */
async function codeDigests({ files }: LoadedPipeline): Promise<string[]> {
  const paths = new Set(files.filter((path) => MODULE.test(path))), digests: string[] = [];
  for (const path of paths) {
    if (!existsSync(path)) continue;
    const bytes = await readBytes(path);
    digests.push(digest(bytes));
    for (const [, imported] of new TextDecoder().decode(bytes).matchAll(RELATIVE_IMPORT)) {
      if (MODULE.test(imported) || imported.endsWith(".json")) paths.add(resolve(dirname(path), imported));
    }
  }
  return digests;
}

/** The digest of all that a pipeline does. Its description changes no picture, so it is left out. */
export async function pipelineDigest(pipeline: LoadedPipeline): Promise<string> {
  return digest(JSON.stringify([{ ...pipeline.resolved, description: "" }, await codeDigests(pipeline)]));
}
