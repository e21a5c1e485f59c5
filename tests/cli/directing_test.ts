import assert from "node:assert/strict";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { atlasOf, readImage, synthesizeSeries, writeImage } from "../../mod.ts";
import { drawn, sample } from "../work/support.ts";
import { succeeded, testInFolder, weft } from "./support.ts";

const SMALL = { width: 32, height: 32 };
const quick = (at) => ["-p", at("tiny.json"), "--seed", "1", "--threads", "1"];
const planesAt = async (path) => (await readImage(path)).planes;

testInFolder("guides go with references, with models, and with the record of a run", async (at) => {
  await writeImage(at("is.png"), drawn((x) => x < 16, SMALL));
  await writeImage(at("goes.png"), drawn((_, y) => y < 10, { width: 40, height: 20 }));
  const [is, goes] = [["--reference-guide", at("is.png")], ["--guide", at("goes.png")]];
  const made = succeeded(await weft(at("grey.png"), ...quick(at), ...is, ...goes, "-o", at("a.png"), "--json"));
  assert.equal(JSON.parse(made.stdout).width, 64);

  succeeded(await weft("analyze", at("grey.png"), "-p", at("tiny.json"), ...is, "-o", at("m.safetensors")));
  const model = ["--model", at("m.safetensors"), "--seed", "1"];
  succeeded(await weft(...model, ...goes, "-o", at("b.png")));
  succeeded(await weft(at("grey.png"), "-p", at("a.png"), ...is, ...goes, "-o", at("c.png")));
  for (const name of ["b.png", "c.png"]) assert.deepEqual(await planesAt(at(name)), await planesAt(at("a.png")));

  assert.match((await weft(at("grey.png"), "-p", at("a.png"), "-o", at("d.png"))).stderr, /was made with a guide/);
  assert.match((await weft(...model, "-o", at("e.png"))).stderr, /Give --guide/);
  assert.match((await weft(...model, ...is, ...goes)).stderr, /--reference-guide cannot go with it/);
  assert.equal((await weft(at("grey.png"), ...quick(at), ...goes, "-o", at("goes.png"))).code, 2);
});

testInFolder("a pick grows with the reference size, and --keep-layout needs one", async (at) => {
  await writeImage(at("large.png"), await sample("cells"));
  const run = [at("large.png"), ...quick(at)];
  succeeded(await weft(...run, "--reference-size", "32", "--size", "48x32", "-o", at("pick.png")));
  const final = succeeded(
    await weft(...run, "--start", at("pick.png"), "--keep-layout", "-o", at("final.png"), "--json"),
  );
  const { width, height } = JSON.parse(final.stdout);
  assert.deepEqual([width, height], [96, 64]);
  succeeded(await weft(at("large.png"), "-p", at("final.png"), "--start", at("pick.png"), "-o", at("again.png")));
  assert.deepEqual(await planesAt(at("again.png")), await planesAt(at("final.png")));
  assert.match((await weft(...run, "--keep-layout")).stderr, /--keep-layout keeps .* with --start/);
});

testInFolder("a tile set is written with its atlas, for its maps too, and each tile can be repeated", async (at) => {
  const map = ["--map", `${at("grey.png")}:${at("height.png")}`];
  const made = await weft(at("colour.png"), ...quick(at), ...map, "--tile-set", "3", "-o", at("t.png"), "--json");
  assert.deepEqual(JSON.parse(succeeded(made).stdout).atlas, {
    output: at("t-atlas.png"),
    maps: [at("height-atlas.png")],
  });
  for (const name of ["t", "height"]) {
    const tiles = await Promise.all([1, 2, 3].map((n) => readImage(at(`${name}-${n}.png`))));
    assert.deepEqual(await planesAt(at(`${name}-atlas.png`)), atlasOf(tiles).planes);
  }
  succeeded(await weft(at("colour.png"), "-p", at("t-3.png"), ...map, "-o", at("again.png")));
  assert.deepEqual(await planesAt(at("again.png")), await planesAt(at("t-3.png")));
  assert.ok(!existsSync(at("again-atlas.png")));
  assert.match((await weft(at("grey.png"), "--tile-set", "2", "--count", "2")).stderr, /Drop --count/);
});

testInFolder("a tile set that is resumed has the earlier tiles in its atlas", async (at) => {
  const words = [at("grey.png"), ...quick(at), "--tile-set", "3", "-o", at("t.png")];
  succeeded(await weft(...words));
  const whole = await planesAt(at("t-atlas.png"));
  const onProgress = ({ iteration, checkpoint }) => void (iteration === 5 && writeFileSync(at("saved"), checkpoint()));
  const options = { pipeline: at("tiny.json"), seed: 1, threads: 1, tileSet: 3, onProgress, onResult() {} };
  await synthesizeSeries(await readImage(at("grey.png")), options);
  for (const name of ["t-3.png", "t-atlas.png"]) rmSync(at(name));
  assert.match(succeeded(await weft(...words, "--resume", at("saved"))).stderr, /fitted to the first/);
  assert.deepEqual(await planesAt(at("t-atlas.png")), whole);
});

testInFolder("--each makes a tile set of each picture, and knows when it is done", async (at) => {
  const words = [at("grey.png"), ...quick(at), "--each", "--tile-set", "2", "-o", at("sets"), "--json"];
  assert.equal(JSON.parse(succeeded(await weft(...words)).stdout).made, 1);
  assert.deepEqual(readdirSync(at("sets")).sort(), ["grey-weft-1.png", "grey-weft-2.png", "grey-weft-atlas.png"]);
  assert.equal(JSON.parse(succeeded(await weft(...words)).stdout).skipped, 1);
});
