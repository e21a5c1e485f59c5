// Writes the studio's page as a static folder: dist/studio, or the folder that is named.
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pageFiles } from "../commands/studio/page_files.ts";
import { shippedPath } from "../io/shipped.ts";

/** Writes the page's files into a folder, and leaves whatever else is there. */
export async function writeStudio(folder: string): Promise<void> {
  const files = await pageFiles();
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of files) writeFileSync(join(folder, name), bytes);
}

if (import.meta.main) {
  // A task runs in the clone, and INIT_CWD is where it was called from.
  const [named = shippedPath("dist/studio")] = Deno.args;
  const folder = resolve(Deno.env.get("INIT_CWD") ?? ".", named);
  await writeStudio(folder);
  console.log(`Wrote ${folder}`);
}
