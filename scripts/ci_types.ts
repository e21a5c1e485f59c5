// Type-checks the source: every TypeScript file but the tests, which have no annotations, and the AssemblyScript.
// The programs in tests/released are checked too, since the types that they use are promised.
// The studio is checked apart, in ci_checks.ts, so that a browser's globals are not known to the rest.
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SKIPPED = /^(\..*|tests|assembly|studio|dist|out|node_modules)$/;

function sourcesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)].filter(({ name }) => !SKIPPED.test(name)).flatMap(({ name, isDirectory }) =>
    isDirectory ? sourcesIn(join(folder, name)) : name.endsWith(".ts") ? [join(folder, name)] : []
  );
}

const args = ["check", "--quiet", ...sourcesIn(ROOT), ...sourcesIn(join(ROOT, "tests", "released"))];
Deno.exit((await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status).code);
