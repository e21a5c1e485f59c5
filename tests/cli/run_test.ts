import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { readImage, writeImage } from "../../mod.ts";
import { noShared, SHARED } from "../helpers.ts";
import { meanError } from "../image/support.ts";
import { CLI, small, startDeno, startWeft, succeeded, testInFolder, weft } from "./support.ts";

const QUICK = ["--reference-size", "32", "--iterations", "4"];

testInFolder("the main job runs with -RW alone, from another folder, with no terminal", async (at) => {
  const { stdout, stderr } = succeeded(await startWeft(at(), "--pipeline", "two-layer.json", ...QUICK, "--json").ended);
  const { output, seed, seconds, backend, threads, loss } = JSON.parse(stdout);
  assert.equal((await readImage(at(output))).width, 32);
  assert.ok(Number.isInteger(seed) && seconds > 0 && threads >= 1 && loss["layer2-gram"] > 0);
  assert.equal(backend, "wasm");
  assert.match(stderr, /bundled sample[^]*scaled down from 256×256 to 32×32[^]*phase 1\/\d+, iteration 0\/4/);
  assert.ok(!stderr.includes("\x1b") && !stderr.includes("\r"));
  const again = JSON.parse(succeeded(await startWeft(at(), ...QUICK, "--json", "--quiet").ended).stdout);
  assert.notEqual(again.output, output);
});

testInFolder("where Deno cannot ask for permissions, it says which flags to add", async (at) => {
  for (const given of [[], ["-R"], ["-W"]]) {
    const { code, stderr } = await startDeno(at(), ["run", ...given, CLI, "grey.png"]).ended;
    assert.equal(code, 2);
    assert.match(stderr, /^[^\n]*Add -RW[^\n]*\n$/);
  }
  assert.match(succeeded(await startDeno(at(), ["run", CLI, "--help"]).ended).stdout, /^Usage: weft/);
});

testInFolder("the same seed gives the same bytes at 1, 2 and 3 threads, and another seed does not", async (at) => {
  const made = async (seed, threads) => {
    const words = ["--seed", seed, "--threads", threads, "--size", "96x80", "--json", "-o", at("out.png")];
    const { stdout } = succeeded(await weft(at("colour.png"), "-p", at("tiny.json"), ...words));
    assert.equal(JSON.parse(stdout).threads, Number(threads));
    return readFileSync(at("out.png"));
  };
  const first = await made("1", "1");
  for (const threads of ["2", "3"]) assert.ok(first.equals(await made("1", threads)), threads);
  assert.ok(!first.equals(await made("2", "1")));
});

testInFolder("a result given as --pipeline repeats its run byte for byte", async (at) => {
  const settings = ["--size", "40x24", "--reference-size", "24", "--set", "momentum=0.5", "--iterations", "5"];
  succeeded(await weft(at("colour.png"), "-p", at("tiny.json"), ...settings, "--even-lighting", "-o", at("a.png")));
  succeeded(await weft(at("colour.png"), "--pipeline", at("a.png"), "--quiet", "-o", at("b.png")));
  assert.ok(readFileSync(at("a.png")).equals(readFileSync(at("b.png"))));
  assert.ok(!readFileSync(at("a.png")).includes(at()));
});

testInFolder("--size takes a side, or two with x, X or ×", async (at) => {
  for (const [size, expected] of [["24", "24,24"], ["24x20", "24,20"], ["24X20", "24,20"], ["24×20", "24,20"]]) {
    succeeded(
      await weft(at("grey.png"), "-p", at("tiny.json"), "--iterations", "1", "--size", size, "-o", at("a.png")),
    );
    const { width, height } = await readImage(at("a.png"));
    assert.equal(`${width},${height}`, expected);
  }
});

testInFolder("--count numbers its results, on consecutive seeds; --quiet says nothing", async (at) => {
  const words = [at("grey.png"), "-p", at("tiny.json"), "-o", at("a.png"), "--quiet"];
  const { stdout, stderr } = succeeded(await weft(...words, "--count", "2", "--seed", "7", "--json"));
  assert.equal(stderr, "");
  const listed = JSON.parse(stdout).results.map(({ output, seed }) => [output, seed]);
  assert.deepEqual(listed, [[at("a-1.png"), 7], [at("a-2.png"), 8]]);
  succeeded(await weft(...words, "--seed", "8"));
  assert.ok(readFileSync(at("a.png")).equals(readFileSync(at("a-2.png"))));
});

testInFolder("16 bits go from the input to the output, and the extension chooses the format", async (at) => {
  await writeImage(at("deep.png"), { ...await small(), depth: 16 });
  for (const [name, start] of [["a.png", "PNG"], ["a.TIF", "*"], ["a.pgm", "P5"]]) {
    succeeded(await weft(at("deep.png"), "-p", at("tiny.json"), "--iterations", "1", "-o", at(name)));
    assert.ok(readFileSync(at(name)).subarray(0, 4).includes(start), name);
    assert.equal((await readImage(at(name))).depth, 16);
  }
});

testInFolder(
  "check shows a plan, and its JSON is a pipeline that resolves to itself; list names things",
  async (at) => {
    assert.match(succeeded(await weft("check", at("tiny.json"))).stdout, /is valid[^]*6 iterations +at resolution 0.5/);
    const { stdout } = succeeded(await weft("check", at("tiny.json"), "--json"));
    await Deno.writeTextFile(at("resolved.json"), stdout);
    assert.equal(succeeded(await weft("check", at("resolved.json"), "--json")).stdout, stdout);
    const { pipelines, stages, families } = JSON.parse(succeeded(await weft("list", "--json")).stdout);
    const names = [...pipelines, ...stages, ...families].map(({ name }) => name);
    for (const name of ["two-layer.json", "layer2-gram", "omni"]) assert.ok(names.includes(name), name);
  },
);

testInFolder("prepare opens every file of shared/formats/everyday and pngsuite", async (at) => {
  const everyday = `${SHARED}formats/everyday/`, suite = `${SHARED}formats/pngsuite/`;
  const prepared = async (path) => {
    succeeded(await weft("prepare", path, "-o", at("out.png")));
    return await readImage(at("out.png"));
  };
  const expected = JSON.parse(readFileSync(`${everyday}expected.json`, "utf8"));
  for (const [name, { equals, meanErrorBelow }] of Object.entries(expected)) {
    const ours = await prepared(everyday + name), theirs = await readImage(everyday + equals);
    assert.ok(meanError(ours, theirs) < meanErrorBelow, name);
  }
  for (const name of readdirSync(suite).filter((name) => name.endsWith(".png"))) {
    assert.equal((await prepared(suite + name)).depth, name.endsWith("16.png") ? 16 : 8, name);
  }
}, { ignore: noShared });
