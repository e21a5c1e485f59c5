// Type-checks the source: every TypeScript file but the tests, which have no annotations, and the AssemblyScript.
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SKIPPED = /^(\..*|tests|assembly|dist|out|node_modules)$/;

function sourcesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)].filter(({ name }) => !SKIPPED.test(name)).flatMap(({ name, isDirectory }) =>
    isDirectory ? sourcesIn(join(folder, name)) : name.endsWith(".ts") ? [join(folder, name)] : []
  );
}

const args = ["check", "--quiet", ...sourcesIn(ROOT)];
Deno.exit((await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status).code);
