// Builds the npm package, dist/weft.tgz, which runs under Node with no Deno. `deno pack` compiles each module and its
// types in place, so files are found as in the checkout; this adds the name, the command, the exact dependencies
// and the studio's page, which Node could not bundle.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BUILT_PAGE } from "../commands/studio/page_files.ts";
import { writeStudio } from "./write_studio.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const OUTPUT = join(ROOT, "dist", "weft.tgz");

/** What `deno pack` copies that Node has no use for. */
const UNUSED = /^(deno\.(json|lock)|examples|studio)$|(?<!\.d)\.ts$/;

function run(program: string, ...args: string[]): void {
  const { success, stderr } = new Deno.Command(program, { args, cwd: ROOT }).outputSync();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);
}

function rewrite(path: string, change: (text: string) => string): void {
  writeFileSync(path, change(readFileSync(path, "utf8")));
}

function manifestFrom(text: string): string {
  const { dependencies, exports, ...rest } = JSON.parse(text);
  const pinned = Object.entries<string>(dependencies).map(([name, range]) => [name, range.replace("^", "")]);
  const manifest = {
    ...rest,
    name: "weft",
    description: "Makes new, seamless textures from a picture of one.",
    engines: { node: ">=20.16" },
    bin: { weft: "cli.js" },
    exports: { ".": exports["."], "./core": exports["./core"], "./package.json": "./package.json" },
    dependencies: Object.fromEntries(pinned),
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

const scratch = mkdtempSync(join(tmpdir(), "weft-pack-"));
const folder = join(scratch, "package");
try {
  run(Deno.execPath(), "pack", "--allow-dirty", "--no-source-maps", "--output", join(scratch, "plain.tgz"));
  run("tar", "-xzf", join(scratch, "plain.tgz"), "-C", scratch);
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (UNUSED.test(name)) rmSync(join(folder, name), { recursive: true, force: true });
  }
  await writeStudio(join(folder, BUILT_PAGE));
  rewrite(join(folder, "package.json"), manifestFrom);
  rewrite(join(folder, "cli.js"), (text) => text.replace(/^#!.*/, "#!/usr/bin/env node"));
  mkdirSync(join(ROOT, "dist"), { recursive: true });
  run("tar", "-czf", OUTPUT, "-C", scratch, "package");
  console.log(`Wrote ${OUTPUT}`);
} finally {
  rmSync(scratch, { recursive: true });
}
