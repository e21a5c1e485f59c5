import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { materialsOf, planBatch } from "../../io/batch.ts";
import { picturesIn } from "../../io/folders.ts";
import { InputError, readImage, readMaterial, synthesizeEach, writeImage } from "../../mod.ts";
import { noShared, SHARED } from "../helpers.ts";
import {
  assertSameBytes,
  small,
  startWeft,
  stoppedAt,
  succeeded,
  testInFolder,
  weft,
  writeStopper,
} from "./support.ts";

const quick = (at) => ["-p", at("tiny.json"), "--iterations", "2", "--seed", "1", "--threads", "1"];
const listed = (path) => readdirSync(path).sort();

/** Makes files, each a copy of colour.png. */
function put(at, ...paths) {
  for (const path of paths) {
    mkdirSync(dirname(at(path)), { recursive: true });
    copyFileSync(at("colour.png"), at(path));
  }
}

testInFolder("--each goes on past a bad file, sums up, and skips what is done", async (at) => {
  put(at, "in/a.png", "in/c.PNG", "in/._a.png", "in/notes.txt", "in/deeper/d.png");
  writeFileSync(at("in/b.jpg"), "Dear reader,");
  const run = () => weft(at("in"), at("grey.png"), "--each", ...quick(at), "-o", at("out/new"), "-q", "--json");
  const first = await run();
  assert.equal(first.code, 2);
  assert.match(first.stderr, /^\S+b\.jpg: .*\nMade 3, skipped 0 already done, and 1 failed: \S+b\.jpg\.\n$/);
  assert.deepEqual(listed(at("out/new")), ["a-weft.png", "c-weft.png", "grey-weft.png"]);
  succeeded(await weft(at("grey.png"), ...quick(at), "-o", at("alone.png")));
  assertSameBytes(at, "out/new/grey-weft.png", "alone.png");

  put(at, "in/b.jpg");
  rmSync(at("out/new/c-weft.png"));
  const { results } = JSON.parse(succeeded(await run()).stdout);
  assert.deepEqual(results.map(({ status }) => status), ["skipped", "made", "made", "skipped"]);
});

testInFolder("shards share a folder between them, even the one that they write to", async (at) => {
  put(at, "in/a.png", "in/b.png", "in/c.png");
  const made = [];
  for (const shard of ["1/2", "2/2"]) {
    const words = [at("in"), "--each", ...quick(at), "-o", at("in"), "--shard", shard, "--json"];
    made.push(...JSON.parse(succeeded(await weft(...words)).stdout).results.flatMap(({ outputs }) => outputs));
  }
  assert.deepEqual(made.map((path) => basename(path)).sort(), ["a-weft.png", "b-weft.png", "c-weft.png"]);
  assert.equal(listed(at("in")).length, 6);
});

testInFolder("pictures of one name get results of different names", async (at) => {
  put(at, "x/wall.png", "x/Wall.jpg", "x/moss.png", "y/moss.png", "y/x/moss.png", "y/field.tif");
  const tasks = await planBatch([at("x"), at("y"), at("y/x"), at("x/wall.png")], { output: at("out") });
  const names = [
    "Wall-jpg-weft.png",
    "moss-2-weft.png",
    "wall-png-weft.png",
    "field-weft.tif",
    "y-moss-weft.png",
    "moss-6-weft.png",
  ];
  assert.deepEqual(tasks.map(({ paths }) => basename(paths[0][0])), names);
});

testInFolder("an interrupted batch goes on from the job in hand, by the same command", async (at) => {
  put(at, "in/a.png", "in/b.png");
  const job = ["in", "--each", ...writeStopper(at), "-o", "out"];
  assert.match((await stoppedAt(at, "project 17 SIGINT", ...job)).stderr, /repeat the command\.\n$/);
  assert.deepEqual(listed(at("out")), ["a-weft.png", "b-weft.checkpoint"]);
  writeFileSync(at("stop"), "never");
  succeeded(await startWeft(at(), ...job).ended);
  assert.ok(JSON.parse(readFileSync(at("calls"), "utf8")).project <= 7);
  assert.deepEqual(listed(at("out")), ["a-weft.png", "b-weft.png"]);
  assertSameBytes(at, "out/a-weft.png", "out/b-weft.png");
}, { ignore: Deno.build.os === "windows" });

testInFolder("what does not go with --each or --material is refused", async (at) => {
  put(at, "in/A_Color.png", "in/B_Color.png");
  const cases = [
    [["--each"], "no picture"],
    [[at("in"), "--each", "--report", at("a.html")], "--report is of one job"],
    [[at("in"), "--each", "-o", at("grey.png")], "Name a folder"],
    [[at("grey.png"), "--shard", "1/2"], "--each"],
    [[at("in"), "--material"], "not of one material"],
    [[at("in/A_Color.png"), "--material", "--map", at("grey.png")], "finds the maps itself"],
  ];
  for (const [words, part] of cases) {
    const { code, stderr } = await weft(...words);
    assert.deepEqual([code, stderr.includes(part)], [2, true], stderr);
  }
});

/** For each maker, a material's files: the reference, then the other maps in order, with "!" before normals. */
const MATERIALS = {
  ambientCG: "Bark014_1K-JPG_: Color.jpg AmbientOcclusion.jpg Displacement.jpg !NormalDX.jpg !NormalGL.jpg",
  "Poly Haven": "rock_wall_: diff_2k.jpg arm_2k.jpg disp_2k.png rough_ao_2k.jpg !nor_gl_2k.exr",
  "Poly Haven, at another size": "rock_wall_: diff_4k.jpg disp_4k.png",
  Substance: "Old metal_: Base_Color.png Height.png Mixed_AO.png OcclusionRoughnessMetallic.png !Normal_OpenGL.png",
  Unreal: "T_Brick_: BC.tga ORM.tga !N.tga",
  "no ending": "moss: .png -height.png !_normal.png",
  "a base that looks like an ending": "sheet_metal: .png _roughness.png",
  "no colour": "dune_: height.png !normal.png",
  "two walls, the first": "wall_: a.png",
  "two walls, the second": "wall_: d.png",
};

testInFolder("materials are told apart by their names, from any of their files", async (at) => {
  const expected = Object.values(MATERIALS).map((text) => {
    const [start, endings] = text.split(": ");
    return endings.split(" ").map((ending) => ending.replace(/^!?/, (mark) => mark + start));
  });
  const pathOf = (name) => `in/${name.replace("!", "")}`;
  put(at, ...expected.flat().map(pathOf), "in/Bark014_1K-JPG_Displacement.png");
  const namesOf = ({ reference, maps }) =>
    [reference, ...maps].map(({ path, role }) => (role === "normal" ? "!" : "") + basename(path));
  assert.deepEqual((await materialsOf(await picturesIn(at("in")))).map(namesOf).sort(), expected.toSorted());
  for (const files of expected) {
    for (const name of files) assert.deepEqual((await materialsOf([at(pathOf(name))])).map(namesOf), [files], name);
  }
});

testInFolder(
  "--material gives what the map flags give, under the maps' own endings, as the library does",
  async (at) => {
    put(at, "in/Bark_Color.png");
    copyFileSync(at("grey.png"), at("in/Bark_Height.png"));
    await writeImage(at("in/Bark_NormalGL.png"), await small("pebbles"));
    const maps = [
      "--map",
      `${at("in/Bark_Height.png")}:${at("Height.png")}`,
      "--normal-map",
      `${at("in/Bark_NormalGL.png")}:${at("NormalGL.png")}`,
    ];
    succeeded(await weft(at("in/Bark_Color.png"), ...maps, ...quick(at), "-o", at("Color.png")));

    const { stderr } = succeeded(
      await weft(at("in/Bark_Height.png"), "--material", ...quick(at), "--count", "2", "-o", at("New_Color.png")),
    );
    assert.match(stderr, /Bark_Color\.png goes with Bark_Height\.png, Bark_NormalGL\.png \(normals\)\./);
    succeeded(await weft(at("in"), "--each", "--material", ...quick(at), "-o", at("each")));
    writeFileSync(at("in/Junk.png"), "");
    const options = {
      pipeline: at("tiny.json"),
      iterations: 2,
      seed: 1,
      threads: 1,
      material: true,
      output: at("library"),
    };
    const [bark, junk] = await synthesizeEach(at("in"), options);
    assert.deepEqual([bark.status, bark.outputs.length, junk.status, junk.error instanceof InputError], [
      "made",
      3,
      "failed",
      true,
    ]);
    for (const ending of ["Color.png", "Height.png", "NormalGL.png"]) {
      for (const start of ["New-1_", "each/Bark-weft_", "library/Bark-weft_"]) {
        assertSameBytes(
          at,
          start + ending,
          ending,
        );
      }
      assert.equal((await readImage(at(`New-2_${ending}`))).width, 32);
    }
    assert.equal((await synthesizeEach(at("in"), options))[0].status, "skipped");
  },
);

Deno.test("shared/textures/materials/bark is read as one material", { ignore: noShared }, async () => {
  const { image, maps } = await readMaterial(`${SHARED}textures/materials/bark/Bark014_1K-JPG_Roughness.jpg`);
  assert.equal(image.planes.length, 3);
  assert.deepEqual(maps.map(({ name, normal }) => [name.split("_").at(-1), Boolean(normal)]), [
    ["AmbientOcclusion", false],
    ["Displacement", false],
    ["Roughness", false],
    ["NormalGL", true],
  ]);
});
