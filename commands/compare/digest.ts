/** Fingerprints of what a cell is made from. They hold no path, so they agree between machines. */
import { createHash } from "node:crypto";
import type { LoadedPipeline } from "../../library/pipeline.ts";

/** SHA-256, in hexadecimal. */
export function digest(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** The digest of all that a pipeline and its plugins do. Its description changes no picture, so it is left out. */
export function pipelineDigest({ resolved, code }: LoadedPipeline): string {
  return digest(JSON.stringify([{ ...resolved, description: "" }, code]));
}
