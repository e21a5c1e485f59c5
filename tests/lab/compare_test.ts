import assert from "node:assert/strict";
import { readdir, rename, rm } from "node:fs/promises";
import { readImage, writeImage } from "../../io/pictures.ts";
import { scorePicture } from "../../library/scores/picture.ts";
import { IMPORTS, labTest, pipelineWith, QUICK, WEFT } from "./support.ts";

labTest("compare crosses its axes, and each cell is the run that its PNG repeats", async (lab) => {
  const vary = ["--vary", "filters.scales=2,3", "--vary", 'filters.families=["odd"],["even","odd"]'];
  const sweep = ["grey.png", "-p", "one-layer", ...vary, "--seeds", "4,5", "--size", "48x32", "-o", "out/deep"];
  assert.deepEqual(await lab.compare(sweep), [8, 0, 0, 0]);
  const runs = await lab.runs("out/deep"), last = runs[7];
  const settings = runs.map(({ resolved, seed }) => {
    const { scales, families } = resolved.filters as { scales: number; families: unknown[] };
    return `${scales}${families.length}${seed}`;
  });
  assert.deepEqual(settings, ["214", "215", "224", "225", "314", "315", "324", "325"]);
  assert.equal(last.pipeline, 'one-layer filters.scales=3 filters.families=["even","odd"]');

  const picture = `out/deep/${last.picture}`, image = await readImage(lab.path(picture));
  assert.deepEqual([image.width, image.height], [48, 32]);
  assert.ok(Math.abs(scorePicture(await readImage(lab.path("grey.png")), image).patches - last.scores!.patches) < 0.01);
  await lab.weft(["grey.png", "--pipeline", picture, "-o", "again.png", "--threads", "1"]);
  assert.deepEqual(await lab.read("again.png"), await lab.read(picture));

  const lines = (await lab.text("out/deep/results.csv")).trimEnd().split("\r\n");
  assert.equal(lines.length, 9);
  assert.ok(lines[8].includes(`,5,${last.scores!.patches},`) && lines[8].endsWith(`"${last.picture}"`));
  const sheet = await readImage(lab.path("out/deep/sheet.png"));
  assert.ok(sheet.width > 5 * 48 && sheet.height > 2 * 32);
});

labTest("compare skips only the cells that are whole", async (lab) => {
  const sweep = ["grey.png", "-p", "one-layer", "--seeds", "1,2,3,4,5", "-o", "out"];
  await lab.compare(sweep);
  const before = await lab.runs("out"), pictures = before.map((run) => `out/${run.picture}`);
  const first = await lab.read(pictures[0]);
  assert.deepEqual(await lab.compare(sweep), [0, 5, 0, 0]);
  assert.deepEqual(await lab.runs("out"), before);

  await lab.write(pictures[0], first.subarray(0, 200));
  await rm(lab.path(pictures[1]));
  await lab.write(pictures[2].replace(/png$/, "json"), '{"key":');
  await lab.write(pictures[3].replace(/png$/, "json"), "null");
  assert.deepEqual(await lab.compare(sweep), [4, 1, 0, 0]);
  assert.deepEqual(await lab.read(pictures[0]), first);
});

labTest("compare redoes a cell when what makes it changes, and not when a name does", async (lab) => {
  const stage =
    'export default defineStage({ name: "own", description: "Nothing.", reads: [], writes: [], apply() {} });';
  await lab.write("own.ts", `${IMPORTS}import "./helper.ts";\n${stage}`);
  await lab.write("table.bin", "1");
  await lab.write("helper.ts", 'export const table = new URL("table.bin", import.meta.url);\n// import "./notes.txt";');
  await lab.write("own.json", pipelineWith("./own.ts"));
  const ran = async (texture: string, ...more: string[]): Promise<number> =>
    (await lab.compare([texture, "-p", "own.json", "-o", "out", ...more]))[0];
  assert.equal(await ran("grey.png"), 1);
  await rename(lab.path("grey.png"), lab.path("renamed.png"));
  assert.equal(await ran("renamed.png"), 0);

  const edits = {
    "own.json": pipelineWith("./own.ts").replace("{", '{"momentum":0.5,'),
    "own.ts": `${await lab.text("own.ts")}\n// Edited.`,
    "table.bin": "2",
    "notes.txt": "An import of any kind counts.",
    "helper.ts": "export const a = 2;",
    "renamed.png": await lab.read("colour.png"),
  };
  for (const [file, content] of Object.entries(edits)) {
    await lab.write(file, content);
    assert.equal(await ran("renamed.png"), 1, file);
  }
  for (
    const flags of [["--size", "40"], ["--reference-size", "24"], ["--even-lighting"], ["--grey"], ["--backend", "js"]]
  ) {
    assert.equal(await ran("renamed.png", ...flags), 1, flags[0]);
  }
});

labTest("a failed cell stops no other, shows in the outputs, and is tried again", async (lab) => {
  await lab.write("broken.png", "no picture");
  await lab.write(
    "own.ts",
    `${IMPORTS}import { existsSync } from "node:fs";
    export default defineStage({ name: "own", description: "Throws.", reads: [], writes: [],
      apply() { if (!existsSync("mended")) throw new Error("out of order"); } });`,
  );
  await lab.write("throws.json", pipelineWith("./own.ts"));
  await lab.write("gap.json", '{ "extends": "one-layer", "filters": { "families": [{ "use": "odd", "angles": 1 }] } }');
  const pipelines = ["throws.json", "gap.json", "absent.json", "one-layer"].flatMap((name) => ["-p", name]);
  const sweep = ["compare", "broken.png", "grey.png", ...pipelines, ...QUICK, "-o", "out", "--quiet"];
  const { code, stderr } = await lab.spawn([...WEFT, ...sweep]);
  assert.notEqual(code, 0);
  const errors = (await lab.runs("out")).map((run) => run.error);
  assert.deepEqual(errors.map(Boolean), [true, true, true, true, true, true, true, false]);
  for (const text of [stderr, errors.join(), await lab.text("out/results.csv"), await lab.text("out/index.html")]) {
    for (const cause of [/broken\.png: /, /out of order/, /no frame/, /no such file/]) assert.match(text, cause);
  }

  await lab.write("mended", "");
  assert.deepEqual(await lab.compare(sweep.slice(1), 2), [1, 1, 6, 0]);
  assert.equal((await lab.runs("out"))[1].error, undefined);
});

labTest("files with one base name stay apart, and no name leaves the folder or runs", async (lab) => {
  const hostile = `=1+1 <script>"'$(x)${"é".repeat(100)}.png`;
  await lab.write("other/grey.png", await lab.read("colour.png"));
  await lab.write(hostile, await lab.read("grey.png"));
  await lab.write("a/mine.json", '{ "extends": "one-layer" }');
  await lab.write("b/mine.json", '{ "extends": "one-layer", "momentum": 0 }');
  const before = await readdir(lab.folder), pipelines = ["-p", "a/mine.json", "-p", "b/mine.json"];
  await lab.compare([
    hostile,
    "grey.png",
    "other/grey.png",
    ...pipelines,
    "--vary",
    "description=/../../up",
    "-o",
    "out",
  ]);

  const runs = await lab.runs("out");
  assert.deepEqual(runs.slice(0, 3).map((run) => run.texture), [hostile, "grey.png", "other/grey.png"]);
  assert.deepEqual([runs[0], runs[3]].map((run) => run.pipeline.split(" ")[0]), ["a/mine.json", "b/mine.json"]);
  assert.equal(new Set(runs.map((run) => run.picture)).size, 4);
  for (const { picture } of runs) assert.match(picture!, /^cells\/[\w=][\w.=-]+\.png$/);
  assert.deepEqual((await readdir(lab.folder)).sort(), [...before, "out"].sort());
  assert.match(await lab.text("out/results.csv"), /\r\n"'=1\+1 /);
  assert.equal((await lab.text("out/index.html")).match(/<script/g)?.length, 1);
});

labTest("compare refuses a bad call before any work", async (lab) => {
  await lab.write("out/sheet.png", await lab.read("grey.png"));
  const many = Array.from({ length: 400 }, (_, i) => i).join();
  const calls: [string[], RegExp][] = [
    [["--shard", "0/2"], /from 1\/n to n\/n/],
    [["--vary", "filters.scales"], /key path and its values/],
    [["--vary", "momentum=0", "--vary", "momentum=0.5"], /twice/],
    [["--vary", `momentum=${many}`, "--seeds", many], /160000 cells/],
    [["-o", "colour.png"], /a file is in its way/],
    [["out/sheet.png", "-o", "out"], /would replace the input/],
  ];
  for (const [words, message] of calls) {
    assert.match((await lab.weft(["compare", "grey.png", ...words], 2)).stderr, message);
  }
});

/** A plugin whose stage "own" runs some code at each iteration. */
function stageThat(code) {
  return `${IMPORTS}export default defineStage({ name: "own", description: "Meddles.", reads: [], writes: [],
    measure: () => ({}), project() { ${code} } });`;
}

labTest("a texture that is edited during a sweep poisons no cell", async (lab) => {
  const original = await lab.read("grey.png");
  await lab.write("later.png", original.with(-1, 0));
  await lab.write("own.json", pipelineWith("./own.ts"));
  await lab.write(
    "own.ts",
    stageThat('for (const name of ["grey", "later"]) Deno.copyFileSync("colour.png", `${name}.png`);'),
  );
  const sweep = ["grey.png", "later.png", "-p", "own.json", "--seeds", "1,2", "-o", "out"];
  assert.deepEqual(await lab.compare(sweep, 2), [2, 0, 2, 0]);
  const [, second, third] = await lab.runs("out");
  assert.equal((await readImage(lab.path(`out/${second.picture}`))).planes.length, 1);
  assert.match(third.error, /later\.png: it changed after the sweep began/);
  assert.deepEqual((await lab.compare(sweep))[2], 0);
});

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  labTest(`${signal} stops a sweep within an iteration, and keeps its finished cells`, async (lab) => {
    await lab.write("own.json", pipelineWith("./own.ts"));
    await lab.write(
      "own.ts",
      stageThat(`Deno.writeTextFileSync("count", "x", { append: true });
        if (Deno.statSync("count").size === 14) Deno.kill(Deno.pid, "${signal}");
        for (const start = Date.now(); Date.now() - start < 50;);`),
    );
    const sweep = ["grey.png", "-p", "own.json", "--seeds", "1,2", "-o", "out", "--iterations", "10"];
    const { stderr } = await lab.weft(["compare", ...sweep, "--threads", "1", "--quiet"], 1);
    assert.equal(stderr, "Interrupted, with 1 of 2 cells finished and saved. To go on, repeat the command.\n");
    assert.ok((await lab.text("count")).length <= 15);
    assert.deepEqual(await lab.compare(sweep), [1, 1, 0, 0]);
  });
}

labTest("each pipeline has its own size of reference, and scores at different sizes are not paired", async (lab) => {
  await lab.write("small.json", '{ "extends": "one-layer", "reference": { "size": 16 } }');
  const sweep = ["compare", "grey.png", "-p", "small.json", "-p", "one-layer", "--seeds", "1,2", ...QUICK, "-o", "out"];
  assert.match((await lab.weft(sweep)).stderr, /do not compare\. Give --reference-size/);
  const { runs, standings } = JSON.parse(await lab.text("out/results.json"));
  assert.deepEqual(runs.map((run) => run.referenceSize), [16, 16, 32, 32]);
  assert.equal(standings[1].scores.patches.difference, undefined);
  assert.equal((await lab.text("out/index.html")).match(/<b>Reference/g).length, 2);
  assert.match((await lab.weft([...sweep, "--reference-size", "16"])).stderr, /Δ patches/);
});

labTest("real data is scored in its own units, as its picture would be", async (lab) => {
  const grey = await readImage(lab.path("grey.png"));
  await writeImage(lab.path("metres.npy"), { ...grey, depth: 32, planes: [grey.planes[0].map((v) => 900 * v - 400)] });
  await lab.compare(["grey.png", "metres.npy", "-p", "heeger-bergen", "-o", "out"]);
  const [picture, real] = (await lab.runs("out")).map(({ scores }) => scores.patches);
  assert.ok(Math.abs(picture - real) < 0.05, `${picture} and ${real}`);
});
