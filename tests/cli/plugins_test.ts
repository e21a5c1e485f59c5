import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../helpers.ts";
import { startDeno, startWeft, succeeded, testInFolder, TINY, weft } from "./support.ts";

/** Writes a pipeline with one more stage, which does `action` in the third iteration. */
function withStage(at, action, imports = "") {
  const stage = `{ name: "mine", description: "Mine.", reads: ["pixels"], writes: ["pixels"], measure: () => ({}),
    project(state) { if (++calls === 3) { ${action} } } }`;
  writeFileSync(
    at("mine.ts"),
    `${imports}\nlet calls = 0;\nexport default ${imports ? `defineStage(${stage})` : stage};`,
  );
  writeFileSync(at("mine.json"), JSON.stringify({ ...TINY, plugins: ["./mine.ts"], stages: [...TINY.stages, "mine"] }));
  return [at("grey.png"), "-p", at("mine.json"), "-o", at("out.png"), "--quiet"];
}

const FAULTS = {
  "throws": ['throw new Error("out of cheese")', "out of cheese."],
  "throws what is no error": ["throw 42", "42."],
  "makes a NaN": ["state.pixels[0].write(state.pixels[0].read().fill(NaN, 5, 6))", "it wrote a NaN"],
  "is asynchronous": ["return Promise.reject()", "it returned a promise"],
};

for (const [name, [action, cause]] of Object.entries(FAULTS)) {
  testInFolder(`a plugin that ${name} is named, with the iteration`, async (at) => {
    const { code, stderr } = await weft(...withStage(at, action));
    assert.equal(code, 1);
    assert.ok(stderr.startsWith(`The stage "mine" failed at iteration 3: ${cause}`), stderr);
    assert.match(stderr, /^[^\n]+\n$/);
    assert.ok(!existsSync(at("out.png")));
  });
}

testInFolder("a plugin that is missing, remote, unparsable or no plugin is refused by name", async (at) => {
  writeFileSync(at("syntax.ts"), "export default {");
  writeFileSync(at("empty.ts"), "export const name = 1;");
  const cases = { [at("absent.ts")]: /is not at/, [at("syntax.ts")]: /does not load/, [at("empty.ts")]: /must export/ };
  for (const [plugin, reason] of Object.entries({ ...cases, "data:text/javascript,0": /--allow-remote-plugins/ })) {
    const { code, stderr } = await weft("check", at("tiny.json"), "--plugin", plugin, "--quiet");
    assert.equal(code, 2);
    assert.match(stderr, reason);
    assert.ok(stderr.includes(plugin) && stderr.trimEnd().split("\n").length === 1, stderr);
  }
});

testInFolder('outside the checkout, a plugin imports "weft", and a script imports mod.ts by its path', async (at) => {
  succeeded(await startWeft(at(), ...withStage(at, "", 'import { defineStage } from "weft";')).ended);
  const library = `import { readImage, synthesize, writeImage } from "${pathToFileURL(join(ROOT, "mod.ts"))}";`;
  const job = `const { image } = await synthesize(await readImage("grey.png"), { pipeline: "tiny.json" });`;
  writeFileSync(at("script.ts"), `${library}\n${job}\nawait writeImage("script.jpg", image);`);
  succeeded(await startDeno(at(), ["run", "-RW", "script.ts"]).ended);
  assert.ok(existsSync(at("out.png")) && existsSync(at("script.jpg")));

  writeFileSync(at("import.ts"), `${library}\nconsole.log(typeof synthesize);`);
  assert.equal(succeeded(await startDeno(at(), ["run", "import.ts"]).ended).stdout, "function\n", "with no permission");
});
