import assert from "node:assert/strict";
import { KERNEL_CASES } from "../../bench/kernel_cases.ts";
import { ROOT, withKernels } from "../helpers.ts";

Deno.test("the benchmarks call every numerical kernel", () =>
  withKernels("wasm", (kernels) => {
    const unused = new Set(Object.keys(kernels));
    const watched = new Proxy(kernels, { get: (target, name) => (unused.delete(name), target[name]) });
    for (const prepare of Object.values(KERNEL_CASES)) prepare(watched)();
    assert.deepEqual([...unused].sort(), [
      "close",
      "lasting",
      "memoryLimit",
      "memoryUsed",
      "reset",
      "responseOf",
      "threads",
    ]);
  }));

async function deno(cwd, ...args) {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd,
    env: { NO_COLOR: "1", INIT_CWD: cwd },
  })
    .output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

Deno.test("deno bench needs no permission", async () => {
  assert.match(
    await deno(ROOT, "bench", "--no-check", "--filter", "/^(preview|spectra.*wasm.)$/"),
    /spectra[^]*preview|preview[^]*spectra/,
  );
});

Deno.test("deno task bench times a user's pipeline and its stages", async () => {
  const folder = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(`${folder}/my.json`, `{ "stages": ["marginal-match"] }`);
    const printed = await deno(folder, "task", "--config", `${ROOT}deno.json`, "bench", "--", "my.json");
    assert.match(printed, /one iteration[^]*my\.json[^]*marginal-match in my\.json/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
