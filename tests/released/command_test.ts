import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readImage, writeImage } from "weft";
import { fixture, hole, testInFolder } from "./support.ts";

const CLI = fileURLToPath(new URL("../../cli.ts", import.meta.url));
const QUICK = "--pipeline pipeline.json --iterations 3 --threads 1";
const LOADING = "--plugin contrast.ts --allow-remote-plugins";

/** The command, in a folder with a copy of the fixtures. */
class Shell {
  constructor(private readonly folder: string) {
    cpSync(fixture(""), folder, { recursive: true });
  }

  async run(line: string, code = 0): Promise<string> {
    const args = ["run", "-RW", CLI, ...line.split(" ")];
    const ended = await new Deno.Command(Deno.execPath(), { args, cwd: this.folder, stdin: "null" }).output();
    assert.equal(ended.code, code, `${line}\n${new TextDecoder().decode(ended.stderr)}`);
    return new TextDecoder().decode(ended.stdout);
  }

  /** What `--json` prints, which must have some keys. */
  async json(line: string, keys = ""): Promise<ReturnType<JSON["parse"]>> {
    const outcome = JSON.parse(await this.run(`${line} --json`));
    for (const key of keys.split(" ").filter(Boolean)) assert.ok(key in outcome, `${line} gives no ${key}`);
    return outcome;
  }

  text(name: string): string {
    return Deno.readTextFileSync(`${this.folder}/${name}`);
  }

  assertWrote(...names: string[]): void {
    for (const name of names) assert.ok(this.text(name).length > 0, name);
  }
}

testInFolder("one run, with every record, and again from its checkpoint and its PNG", async (folder) => {
  const shell = new Shell(folder);
  const job = `reference.png ${QUICK} --seed 7 --size 40x24 --reference-size 24 --even-lighting --start height.png ` +
    `--set momentum=0.5 --backend js ${LOADING}`;
  const records = "--report a.html --snapshots 0,2 --animation a.gif --history a.csv --profile --checkpoint a.saved";
  const outcome = await shell.json(`${job} --output a.png ${records}`, "maps seconds loss profile");
  const { output, seed, width, height, iterations, backend, threads } = outcome;
  assert.deepEqual([output, seed, width, height, iterations, backend, threads], ["a.png", 7, 40, 24, 3, "js", 1]);
  shell.assertWrote("a.html", "a-at-0.png", "a-at-2.png", "a.gif", "a.csv");
  await shell.run(`${job} -o b.png --resume a.saved --history b.json --quiet`);
  assert.equal(JSON.parse(shell.text("b.json")).at(-1).iteration, 3);
  await shell.run("reference.png -p a.png --start height.png -o c.png -q");
  const [first, ...again] = await Promise.all(["a", "b", "c"].map((name) => readImage(`${folder}/${name}.png`)));
  assert.deepEqual(again, [first, first]);
});

testInFolder("fills, series and maps", async (folder) => {
  const shell = new Shell(folder);
  await writeImage(`${folder}/hole.png`, { ...hole, planes: [hole.planes[0].map((value) => 1 - value)] });
  await shell.run(`reference.png ${QUICK} --mask hole.png --invert-mask`);
  await shell.run(`reference.png ${QUICK} --tile -o tile.png`);
  assert.equal((await shell.json(`reference.png ${QUICK} --extend --size 48 -o wide.png`)).height, 48);
  const { results } = await shell.json(`reference.png height.png ${QUICK} --weights 1,3 --count 2 -o v.png`);
  assert.deepEqual(results.map(({ output }: { output: string }) => output), ["v-1.png", "v-2.png"]);
  await shell.run(`reference.png height.png ${QUICK} --morph 2 -o m.png`);
  const maps = "--map height.png:h.png --normal-map normal.png:n.png";
  assert.deepEqual((await shell.json(`albedo.png ${QUICK} ${maps} -o a.png`)).maps, ["h.png", "n.png"]);
  shell.assertWrote("reference-weft.png", "tile.png", "m-1.png", "m-2.png", "h.png", "n.png");
});

testInFolder("prepare, analyze and --model", async (folder) => {
  const shell = new Shell(folder);
  const prepared = await shell.json("prepare albedo.png -o p.png --reference-size 16 --even-lighting -q");
  assert.deepEqual(["output", "width", "height", "channels", "depth"].map((key) => prepared[key]), [
    "p.png",
    16,
    16,
    3,
    8,
  ]);

  await writeImage(`${folder}/hole.png`, { ...hole, planes: [hole.planes[0].map((value) => 1 - value)] });
  const references = "--reference-size full --even-lighting --mask hole.png --invert-mask --weights 1";
  const line = `analyze reference.png -o m.safetensors ${QUICK} ${references} ${LOADING} --set filters.scales=1`;
  const maps = "--map height.png --normal-map normal.png";
  await shell.json(`${line} ${maps} --backend wasm -q`, "output statistics width height");
  await shell.run("--model m.safetensors -o a.png --map height.png:h.png --normal-map normal.png:n.png --threads 1");
  // A model of the release knows its maps by their places alone.
  await shell.run("--model material.safetensors -o b.png --map h2.png --normal-map n2.png --iterations 2 --threads 1");
  for (const [name, planes] of Object.entries({ h: 1, n: 3, h2: 1, n2: 3 })) {
    assert.equal((await readImage(`${folder}/${name}.png`)).planes.length, planes);
  }
});

testInFolder("check, list, filters, help and exit codes", async (folder) => {
  const shell = new Shell(folder);
  const resolved = await shell.json(`check pipeline.json --set momentum=0.5 --iterations 60 ${LOADING} -q`);
  assert.deepEqual([resolved.momentum, resolved.schedule[1].iterations], [0.5, 40]);
  const { stages } = await shell.json(`list -p pipeline.json ${LOADING} -q`, "pipelines families");
  assert.equal(stages.find(({ name }: { name: string }) => name === "contrast").options.weight.default, 0.5);
  const keys = "output size scales families wavelets frame bounds coverage";
  const bank = await shell.json(`filters -p pipeline.json --set filters.scales=1 -o bank.png ${LOADING} -q`, keys);
  assert.deepEqual([bank.wavelets, bank.frame], [8, true]);
  assert.match(await shell.run("--version"), /^\d+\.\d+\.\d+/);
  assert.match(await shell.run("help compare"), /--vary/);
  assert.match(await shell.run("-h"), /--seed/);
  await shell.run("missing.png", 2);
});

testInFolder("compare, in two shards", async (folder) => {
  const shell = new Shell(folder);
  const line = `compare reference.png ${QUICK} --vary filters.scales=1,2 --seeds 1,2 -o sweep --size 24 ` +
    `--reference-size 24 --even-lighting --set momentum=0.5 ${LOADING} --backend wasm -q`;
  const { cells, ran, skipped, failed, pending } = await shell.json(`${line} --shard 1/2`);
  assert.deepEqual([cells, ran, skipped, failed, pending], [4, 2, 0, 0, 2]);
  const { files } = await shell.json(`${line} --shard 2/2`);
  shell.assertWrote(files.page, files.sheet);
  const header = shell.text(files.csv).split(/\r?\n/)[0].replaceAll(/["\ufeff]/g, "").split(",");
  const columns = "texture pipeline seed patches spread copy seam seconds statistics error loss.layer1-gram picture";
  for (const column of columns.split(" ")) assert.ok(header.includes(column), column);
  const [run] = JSON.parse(shell.text(files.json)).runs;
  assert.ok(run.scores.patches > 0 && run.history.length > 0 && run.resolved.momentum === 0.5);
});
