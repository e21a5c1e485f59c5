import assert from "node:assert/strict";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { checkDenoVersion } from "../../commands/permissions.ts";
import { runCommand } from "../../commands/run.ts";
import { resize } from "../../image/resize.ts";
import { readImage, writeImage } from "../../mod.ts";
import { CLI, small, startDeno, startWeft, succeeded, testInFolder, TINY, weft } from "./support.ts";

const IDLE = 'export default { name: "idle", description: "Rests.", reads: ["pixels"], writes: [], apply() {} };';

testInFolder("following a refusal's advice ends in a run that works", async (at) => {
  const tiny = ["-p", at("tiny.json")];
  succeeded(await weft("analyze", at("grey.png"), ...tiny, "-o", at("edited")));
  const model = readFileSync(at("edited"));
  writeFileSync(at("edited"), model.with(-8, model.at(-8) ^ 1));
  mkdirSync(at("photos"));
  copyFileSync(at("grey.png"), at("photos/a.png"));
  writeFileSync(at("idle.js"), IDLE);
  writeFileSync(
    at("lost.json"),
    JSON.stringify({ ...TINY, plugins: ["./gone/idle.js"], stages: ["idle", ...TINY.stages] }),
  );

  // Each has the refused words, where the advice is, and what to add to that.
  const cases = [
    [[at("grey.png"), ...tiny, "--tile", "--size", "64"], /add (--\S+)\./],
    [[at("grey.png"), ...tiny, "--size", "8"], /at least (\d+×\d+)/, (size) => ["--size", size]],
    [[at("grey.png"), ...tiny, "--snapshots", "13"], /raise (--\S+)\./, (flag) => [flag, "13"]],
    [[at("grey.png"), ...tiny, "--plugin", `data:text/javascript,${encodeURIComponent(IDLE)}`], /give (--\S+)\./],
    [[at("grey.png"), "-p", at("lost.json")], /with (--\S+)\./, (flag) => [flag, at("idle.js")]],
    [[at("grey.png"), "-p", "one-layr"], /Did you mean "(.*)"/, (name) => ["-p", name]],
    [["--model", at("edited")], /give (--\S+),/],
    [[at("photos"), ...tiny], /add (--\S+) /, (flag) => [flag, "-o", at("made")]],
  ];
  for (const [words, advice, follow = (flag) => [flag]] of cases) {
    const run = (...more) => weft("-o", at("out.png"), "--iterations", "2", "--threads", "1", ...words, ...more);
    const { code, stderr } = await run();
    assert.equal(code, 2, stderr);
    assert.match(stderr, advice);
    succeeded(await run(...follow(advice.exec(stderr)[1])));
  }
});

testInFolder("a path that Deno guards is refused with the flag that opens it", async (at) => {
  const words = ["grey.png", "-p", "tiny.json", "-o", "out.png", "-q", "--history", "/dev/stdout"];
  const { code, stderr } = await startWeft(at(), ...words).ended;
  assert.equal(code, 2);
  const [, flag] = /^\/dev\/stdout: .* with (--\S+) in place of -RW\.\n$/.exec(stderr);
  assert.match(succeeded(await startDeno(at(), ["run", flag, CLI, ...words]).ended).stdout, /iteration/);
}, { ignore: Deno.build.os !== "linux" });

Deno.test("a Deno that is too old is told to upgrade", () => {
  for (const old of ["1.46.3", "2.2.12"]) assert.throws(() => checkDenoVersion(old), /deno upgrade/);
  for (const recent of ["2.3.7", "2.10.0", "3.0.0"]) checkDenoVersion(recent);
});

testInFolder("flags count before a subcommand as they do after it", async (at) => {
  const spellings = [["-o", at("a.png"), "--reference-size", "20"], [`-qo${at("b.png")}`, "--reference-size=20"]];
  for (const flags of spellings) succeeded(await weft(...flags, "prepare", at("grey.png")));
  for (const name of ["a.png", "b.png"]) assert.equal((await readImage(at(name))).width, 20);

  const { stderr } = succeeded(await weft("--seed", "1", "-qo", at("c.png"), "prepare", at("grey.png")));
  assert.deepEqual([stderr, existsSync(at("c.png"))], ['"prepare" has no use for --seed, and ignores that.\n', true]);
  assert.match(
    (await weft("-p", "list", at("grey.png"))).stderr,
    /^list: there is no such file/,
    "A value is no command.",
  );
});

testInFolder("progress shows no loss before a phase has moved the picture, and pooling is announced", async (at) => {
  const { stderr } = succeeded(await weft(at("grey.png"), at("colour.png"), "-p", at("tiny.json"), "-o", at("a.png")));
  assert.match(
    stderr,
    /2 pictures are pooled.*--each[^]*phase 1\/2, iteration 0\/12\n[^]*phase 2\/2, iteration 7\/12, \d+ s left/,
  );
});

testInFolder("a step that holds the main thread for long is reported meanwhile", async (at) => {
  const wait = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60000)";
  writeFileSync(at("idle.js"), IDLE.replace("apply() {}", `measure() { ${wait}; }`));
  writeFileSync(at("slow.json"), JSON.stringify({ ...TINY, plugins: ["./idle.js"], stages: ["idle", ...TINY.stages] }));
  const run = startWeft(at(), "analyze", "grey.png", "-p", "slow.json", "--threads", "1");
  await run.said("s into this step");
  run.kill("SIGKILL");
  assert.match((await run.ended).stderr, /measuring the reference, 0%, \d+ s into this step/);
});

testInFolder("a run with no pipeline that scales a picture down says what would keep the detail", async (at) => {
  await writeImage(at("large.png"), resize(await small(), { width: 300, height: 260 }));
  const noticeOf = async (...words) => {
    const { stderr } = succeeded(
      await weft(at("large.png"), "--iterations", "0", "--threads", "1", "-o", at("a.png"), ...words),
    );
    return /.* is scaled down .*/.exec(stderr)?.[0];
  };
  assert.match(await noticeOf(), /changes that\. -p photo keeps the detail\.$/);
  assert.match(await noticeOf("--reference-size", "32", "--map", at("large.png")), /Without that, -p photo keeps/);
  assert.match(await noticeOf("--reference-size", "32", "-p", "preview"), /changes that\.$/);
  assert.equal(await noticeOf("-p", "photo"), undefined);
});

Deno.test("--help lists every flag of the main command under a job", async () => {
  const { stdout } = succeeded(await weft("--help"));
  assert.match(stdout, /\nMake a material:\n +--material /);
  assert.deepEqual(/\nOptions:\n([^]*?)\n\n/.exec(stdout)[1].match(/--\w+/g), ["--version", "--help"]);
  assert.deepEqual(runCommand.flags.filter(({ group }) => !group), []);
});
