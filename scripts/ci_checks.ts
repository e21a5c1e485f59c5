// Runs every check and then the tests, whatever fails, and ends with the counts. Each check counts as one test.
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const CHECKS = [
  "fmt --check",
  "lint",
  "task --quiet check",
  "check --quiet studio",
  "run -A scripts/build_wasm.ts --check",
  "publish --dry-run --allow-dirty --quiet",
];

async function deno(words: readonly string[]): Promise<boolean> {
  const started = performance.now(), name = `deno ${words.join(" ")}`;
  console.log(`\n$ ${name}`);
  const { success } = await new Deno.Command(Deno.execPath(), { args: [...words], cwd: ROOT, stdin: "null" }).spawn()
    .status;
  console.log(`${success ? "ok" : "FAILED"}: ${name} (${Math.round((performance.now() - started) / 1000)} s)`);
  return success;
}

/** The tests' counts, from their JUnit report. A run that fails before any test does counts as one failure. */
async function test(): Promise<{ passed: number; failed: number }> {
  const path = await Deno.makeTempFile({ suffix: ".xml" });
  const success = await deno(["task", "--quiet", "test", `--junit-path=${path}`]);
  const cases = (await Deno.readTextFile(path)).split("<testcase ").slice(1).filter((text) =>
    !text.includes("<skipped")
  );
  await Deno.remove(path);
  const failed = cases.filter((text) => /<(failure|error)\b/.test(text)).length;
  return { passed: cases.length - failed, failed: failed || Number(!success) };
}

const outcomes: boolean[] = [];
for (const check of CHECKS) outcomes.push(await deno(check.split(" ")));
const tests = await test(), failed = tests.failed + outcomes.filter((success) => !success).length;
console.log(`\n${tests.passed + outcomes.filter(Boolean).length} passed, ${failed} failed`);
Deno.exit(failed ? 1 : 0);
