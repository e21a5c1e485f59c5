// Follows docs/install.md, in a clone of a local git URL, with everything installed into a scratch folder.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readImage } from "../../mod.ts";
import { isMissing, testInFolder, TINY } from "../cli/support.ts";
import { blocksOf, copyTree, runShell, saveBlock } from "../docs/support.ts";
import { startServer } from "../studio/support.ts";

const BLOCKS = blocksOf("docs/install.md").filter(({ language, file }) => file || language === "sh");
const HEADINGS = ["With Deno", "With npm", "In a Node project"];

const PLUGIN = `import { defineStage } from "weft";
export default defineStage({ name: "idle", description: "Rests.", reads: ["pixels"], writes: [], apply() {} });`;

/** Clones the working tree to weft/, and returns ways to run a script, or a heading's blocks, in a folder. */
async function cloned(at) {
  const env = { DENO_INSTALL_ROOT: at("tools"), npm_config_prefix: at("tools"), PATH: at("tools/bin") };
  const shell = (folder, script, place = "The script") => runShell(at(folder), script, place, env);
  copyTree(at("origin"));
  const git = "git -c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false";
  await shell("origin", `git init -q && git add -A && ${git} commit -qm Weft`);
  await shell("", `git clone -q '${pathToFileURL(at("origin"))}' weft`);
  writeFileSync(at("idle.mjs"), PLUGIN);
  writeFileSync(
    at("idle.json"),
    JSON.stringify({ ...TINY, plugins: ["./idle.mjs"], stages: ["idle", ...TINY.stages] }),
  );
  async function follow(title, folder) {
    for (const block of BLOCKS.filter(({ heading }) => heading === title)) {
      if (block.file) saveBlock(at(folder), block);
      else await shell(folder, block.code, block.place);
    }
  }
  return { shell, follow };
}

/** Outside the checkout: the main job, the codecs that have WebAssembly of their own, and a plugin that imports "weft". */
async function assertCommandWorks(at, shell) {
  const json = await shell("", "weft --pipeline two-layer.json --reference-size 32 --threads 2 --json -o a.jpg");
  const { backend, threads, loss } = JSON.parse(json);
  assert.deepEqual([backend, threads, loss["layer2-gram"] > 0], ["wasm", 2, true]);
  await shell(
    "",
    "weft a.jpg -p idle.json -o b.webp --animation b.gif --report b.html && weft prepare b.webp -o c.png",
  );
  assert.equal((await readImage(at("c.png"))).width, 32);
}

/** The installed command serves the page with its scripts, its kernels and its samples, even in a Node project. */
async function assertStudioIsServed(at) {
  mkdirSync(at("theirs"));
  writeFileSync(at("theirs/package.json"), "{}");
  await using server = await startServer([at("tools/bin/weft"), "studio", "--port", "0"], at("theirs"));
  for (const name of ["", "main.js", "worker.js", "kernels.wasm", "mozjpeg_dec.wasm", "shingle_Normal.png"]) {
    const response = await fetch(server.address + name);
    assert.ok((await response.bytes()).length > 500 && response.ok, name);
  }
}

Deno.test("every example of docs/install.md is under a heading that is followed here", () => {
  assert.deepEqual([...new Set(BLOCKS.map(({ heading }) => heading))], HEADINGS);
});

testInFolder("deno install -g from a clone gives a command that needs only read and write", async (at) => {
  const { shell, follow } = await cloned(at);
  await follow("With Deno", "weft");
  assert.deepEqual(readFileSync(at("tools/bin/weft"), "utf8").match(/--allow-\w+/g), ["--allow-read", "--allow-write"]);
  await assertCommandWorks(at, shell);

  await shell("weft", blocksOf("docs/studio.md").find(({ code }) => code.startsWith("deno install")).code);
  await assertStudioIsServed(at);
}, { ignore: ["bash", "git"].some(isMissing) });

testInFolder("the npm package gives a command and a typed import, under Node", async (at) => {
  const { shell, follow } = await cloned(at);
  await follow("With npm", "weft");
  assert.match(readFileSync(at("tools/bin/weft"), "utf8"), /^#!.* node\n/);
  await assertCommandWorks(at, shell);
  await assertStudioIsServed(at);
  // More threads than cores put some to sleep, which Node's baseline compiler can get wrong: see assembly/main.ts.
  for (const threads of [1, 8]) {
    await shell(
      "",
      `node --liftoff-only tools/bin/weft a.jpg -p idle.json --seed 1 --threads ${threads} -o ${threads}.png`,
    );
  }
  assert.deepEqual(await readImage(at("8.png")), await readImage(at("1.png")));

  mkdirSync(at("project"));
  await follow("In a Node project", "project");
  assert.ok(existsSync(at("project/new.png")));
  writeFileSync(
    at("project/core.mjs"),
    `import { synthesize } from "weft/core";
    const planes = [Float32Array.from({ length: 32 * 32 }, Math.random)];
    console.log((await synthesize({ width: 32, height: 32, planes }, { iterations: 2, threads: 2 })).threads);`,
  );
  assert.equal(await shell("project", "node core.mjs"), "2\n");
  const typed = `import { defineStage, readImage, synthesize, z } from "weft";
    import type { Pipeline } from "weft/core";
    // @ts-expect-error: a pipeline has more than a name.
    const pipeline: Pipeline = { source: "mine" };
    const { seed } = await synthesize(await readImage("new.png"), { size: { width: 64, height: 64 } });
    // @ts-expect-error: a seed is a number.
    seed.toUpperCase();
    defineStage({ name: "a", description: "A.", reads: [], writes: [], options: { weight: z.number() },
      // @ts-expect-error: so is this option.
      apply: (_, { weight }) => void weight.toUpperCase() });`;
  writeFileSync(join(at("project"), "typed.mts"), typed);
  await shell(
    "project",
    "npm install --no-audit typescript@7.1.2 && npx tsc --strict --noEmit --module nodenext typed.mts",
  );
}, { ignore: ["bash", "git", "tar", "node", "npm"].some(isMissing) });
