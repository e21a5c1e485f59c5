import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import * as fc from "npm:fast-check@5.0.1";
import { shareOf } from "../../io/shards.ts";
import { variation } from "../../commands/compare/values.ts";
import { type Lab, labTest, onPath, QUICK, WEFT } from "./support.ts";

const PARALLEL = onPath("parallel");
// moreutils has another program of the same name.
const hasGnuParallel = PARALLEL && /GNU parallel/.test(`${spawnSync(PARALLEL, ["--version"]).stdout}`);
const SWEEP = ["grey.png", "colour.png", "-p", "one-layer", "--seeds", "1,2,3"];

async function picturesOf(lab: Lab, folder: string): Promise<Uint8Array[]> {
  const paths = [...(await lab.runs(folder)).map((run) => run.picture), "sheet.png"];
  return await Promise.all(paths.map((path) => lab.read(`${folder}/${path}`)));
}

labTest("shards that GNU parallel runs at once into one folder make what one run makes", async (lab) => {
  const shard = [...WEFT, "compare", ...SWEEP, ...QUICK, "--json", "-o", "sharded", "--shard", "{}/3"];
  const { code, stdout, stderr } = await lab.spawn([
    PARALLEL!,
    "--jobs",
    "3",
    "--quote",
    ...shard,
    ":::",
    "1",
    "2",
    "3",
  ]);
  assert.equal(code, 0, stderr);
  assert.deepEqual(stdout.trim().split("\n").map((line) => JSON.parse(line).ran), [2, 2, 2]);
  await lab.compare([...SWEEP, "-o", "whole"]);
  assert.deepEqual(await picturesOf(lab, "sharded"), await picturesOf(lab, "whole"));
}, !hasGnuParallel);

labTest("shards from other machines merge when their folders are copied together", async (lab) => {
  for (const name of ["grey.png", "colour.png"]) await lab.write(`elsewhere/${name}`, await lab.read(name));
  const there = SWEEP.map((word) => word.endsWith(".png") ? `elsewhere/${word}` : word);
  assert.deepEqual(await lab.compare([...SWEEP, "--shard", "1/2", "-o", "one"]), [3, 0, 0, 3]);
  assert.deepEqual(await lab.compare([...there, "--shard", "2/2", "-o", "two"]), [3, 0, 0, 3]);
  assert.ok(!existsSync(lab.path("one/index.html")));
  await cp(lab.path("two"), lab.path("one"), { recursive: true });
  assert.deepEqual(await lab.compare([...SWEEP, "-o", "one"]), [0, 6, 0, 0]);
  assert.equal((await lab.runs("one")).filter((run) => run.scores).length, 6);
});

labTest("the last shard reports another's failure, even with no cell of its own", async (lab) => {
  await lab.write("broken.png", "no picture");
  const sweep = ["broken.png", "grey.png", "-p", "one-layer", "-o", "out", "--shard"];
  assert.deepEqual(await lab.compare([...sweep, "1/3"], 2), [0, 0, 1, 1]);
  assert.deepEqual(await lab.compare([...sweep, "2/3"]), [1, 0, 0, 0]);
  assert.deepEqual(await lab.compare([...sweep, "3/3"]), [0, 0, 0, 0]);
  assert.match((await lab.runs("out"))[0].error!, /^broken\.png: /);
});

Deno.test("shards share out every cell once, and evenly", async () => {
  const property = fc.property(fc.nat(60), fc.integer({ min: 1, max: 12 }), (length, count) => {
    const cells = Array.from({ length }, (_, i) => i);
    const shares = Array.from({ length: count }, (_, i) => shareOf(cells, { index: i + 1, count }));
    assert.deepEqual(shares.flat().sort((a, b) => a - b), cells);
    assert.ok(shares.every((share) => Math.abs(share.length - length / count) < 1));
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("--vary gives back any JSON values, and refuses unbalanced ones", async () => {
  const property = fc.property(fc.uniqueArray(fc.json(), { minLength: 1, maxLength: 4 }), (values) => {
    assert.deepEqual(variation(`a.b=${values.join(",")}`), { path: "a.b", values });
  });
  await fc.assert(property, { seed: 1 });
  for (const text of ["a=[1,2", "a=1]", 'a="x', "a=1,,2", "a=", "=1"]) {
    assert.throws(() => variation(text), { name: "InputError" }, text);
  }
});
