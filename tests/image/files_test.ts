import assert from "node:assert/strict";
import * as fs from "node:fs";
import process from "node:process";
import { checkWritable, readBytes, writeWhole } from "../../io/files.ts";
import { readImage, writeImage } from "../../io/pictures.ts";
import { assertRefused, noise } from "./support.ts";

const WINDOWS = Deno.build.os === "windows";
const FILES = JSON.stringify(import.meta.resolve("../../io/files.ts"));

function testInFolder(name: string, ignore: boolean, body: (folder: string) => Promise<void>): void {
  Deno.test(name, { ignore }, async () => {
    const folder = Deno.makeTempDirSync();
    try {
      await body(folder);
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
}

/** What a script prints when a shell runs it in the folder, after `setup`. */
async function runScript(folder: string, setup: string, permissions: string, body: string): Promise<string> {
  fs.writeFileSync(`${folder}/script.ts`, `import * as files from ${FILES};\n${body}`);
  const args = ["-c", `${setup}\nexec "$0" run --no-code-cache ${permissions} script.ts`, Deno.execPath()];
  const { stdout, stderr } = await new Deno.Command("sh", { args, cwd: folder, env: { NO_COLOR: "1" } }).output();
  return new TextDecoder().decode(stdout.length > 0 ? stdout : stderr).trim();
}

testInFolder("a picture is written by its extension and nothing else is left", false, async (folder) => {
  const image = noise(5, 4, 1, 16), long = `${"石".repeat(80)}.PNG`;
  for (const name of [long, "a.ppm"]) await writeImage(`${folder}/${name}`, image);
  assert.deepEqual(await readImage(`${folder}/${long}`), image);
  assert.equal((await readImage(`${folder}/a.ppm`)).planes.length, 3);
  assert.deepEqual(fs.readdirSync(folder).sort(), ["a.ppm", long]);
});

testInFolder("what cannot be read is refused", false, async (folder) => {
  fs.writeFileSync(`${folder}/four`, "1234");
  await assertRefused(readBytes(`${folder}/none`), `${folder}/none`, /no such file/);
  await assertRefused(readBytes(folder), folder, /folder/);
  await assertRefused(readBytes(`${folder}/four`, 3), `${folder}/four`, /4 bytes.* limit is 3/);
  assert.deepEqual(await readBytes(`${folder}/four`, 4), new TextEncoder().encode("1234"));
});

testInFolder("a pipe is not read, and is written without being replaced", WINDOWS, async (folder) => {
  const pipe = `${folder}/pipe`;
  await new Deno.Command("mkfifo", { args: [pipe] }).output();
  await assertRefused(readBytes(pipe), pipe, /pipe/);
  await checkWritable(pipe, []);
  const reader = new Deno.Command("cat", { args: [pipe] }).output();
  await writeWhole(pipe, "through");
  assert.equal(new TextDecoder().decode((await reader).stdout), "through");
  assert.ok(fs.statSync(pipe).isFIFO());
});

testInFolder("writing goes through links and keeps the mode", WINDOWS, async (folder) => {
  fs.symlinkSync("target", `${folder}/link`);
  await writeWhole(`${folder}/link`, "first");
  fs.chmodSync(`${folder}/target`, 0o660);
  await writeWhole(`${folder}/link`, "second");
  assert.ok(fs.lstatSync(`${folder}/link`).isSymbolicLink());
  assert.equal(fs.readFileSync(`${folder}/target`, "utf8"), "second");
  assert.equal(fs.statSync(`${folder}/target`).mode & 0o777, 0o660);
});

testInFolder("writers at once leave one whole file", false, async (folder) => {
  const contents = ["a", "b", "c", "d"].map((letter) => letter.repeat(300_000));
  await Promise.all(contents.map((content) => writeWhole(`${folder}/out`, content)));
  assert.ok(contents.includes(fs.readFileSync(`${folder}/out`, "utf8")));
  assert.deepEqual(fs.readdirSync(folder), ["out"]);
});

testInFolder("a write that fails half-way keeps the old file", WINDOWS, async (folder) => {
  fs.writeFileSync(`${folder}/out`, "old");
  const body = `await files.writeWhole("out", new Uint8Array(2e6)).catch((error) => console.log(String(error)));`;
  assert.match(await runScript(folder, "trap '' XFSZ; ulimit -f 1000", "-RW", body), /^InputError: out: .*not written/);
  assert.equal(fs.readFileSync(`${folder}/out`, "utf8"), "old");
  assert.deepEqual(fs.readdirSync(folder).sort(), ["out", "script.ts"]);
});

testInFolder("an output is checked before the work", WINDOWS, async (folder) => {
  const input = `${folder}/in.png`;
  fs.writeFileSync(input, "picture");
  fs.symlinkSync(input, `${folder}/soft`);
  fs.linkSync(input, `${folder}/hard`);
  fs.symlinkSync("loop", `${folder}/loop`);
  const reasons = {
    "./in.png": /the input/,
    "soft": /the input/,
    "hard": /the input/,
    "loop": /circle/,
    "none/out.png": /folder does not exist/,
    "in.png/out.png": /not a folder/,
    ".": /is a folder/,
    ["n".repeat(300)]: /too long/,
  };
  for (const [name, reason] of Object.entries(reasons)) {
    await assertRefused(checkWritable(`${folder}/${name}`, [`${folder}/absent`, input]), `${folder}/${name}`, reason);
  }
  await checkWritable(`${folder}/out.png`, [input]);
  assert.deepEqual(fs.readdirSync(folder).sort(), ["hard", "in.png", "loop", "soft"]);
});

testInFolder("protected files and folders are refused", WINDOWS || process.getuid?.() === 0, async (folder) => {
  fs.mkdirSync(`${folder}/shut`, 0o555);
  fs.writeFileSync(`${folder}/secret`, "", { mode: 0 });
  await assertRefused(checkWritable(`${folder}/shut/out`, []), `${folder}/shut/out`, /permission/);
  await assertRefused(writeWhole(`${folder}/secret`, ""), `${folder}/secret`, /read-only/);
  await assertRefused(readBytes(`${folder}/secret`), `${folder}/secret`, /permission/);
});

testInFolder("Deno's permission errors pass through", WINDOWS, async (folder) => {
  const body = `for (const work of [files.readBytes("a"), files.writeWhole("a", ""), files.checkWritable("a", [])]
    .map((work) => work.catch((error) => error.name))) console.log(await work);`;
  assert.equal(await runScript(folder, "", "", body), "NotCapable\nNotCapable\nNotCapable");
  assert.equal(await runScript(folder, "", "-R", body), "InputError\nNotCapable\nNotCapable");
});

testInFolder("every format works from outside the checkout with -RW alone", WINDOWS, async (folder) => {
  const body = `import * as pictures from ${JSON.stringify(import.meta.resolve("../../io/pictures.ts"))};
  for (const name of ["a.png", "a.jpg", "a.webp", "a.tif", "a.pgm", "a.tga", "a.exr", "a.npy"]) {
    await files.checkWritable(name, []);
    await pictures.writeImage(name, { width: 3, height: 1, planes: [new Float32Array(3)] });
    console.log((await pictures.readImage(name)).width);
  }`;
  assert.equal(await runScript(folder, "", "-RW", body), "3\n".repeat(8).trim());
});
