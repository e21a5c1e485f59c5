import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { seededRandom } from "../../image/random.ts";
import { readImage } from "../../mod.ts";
import { assertSameBytes, sleep, startWeft, succeeded, testInFolder, TINY } from "./support.ts";

const POSIX = { ignore: Deno.build.os === "windows" };

/** Sleeps in each iteration for as long as the file "pause" says, so that a run is long and takes no CPU. */
const PAUSE = `import { existsSync, readFileSync } from "node:fs";
export default { name: "pause", description: "Sleeps.", reads: ["pixels"], writes: [], measure: () => ({}), project() {
  if (!existsSync("pause")) return;
  console.error("pausing");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(readFileSync("pause", "utf8")));
} };`;

function setUp(at, changes = {}) {
  writeFileSync(at("pause.js"), PAUSE);
  const schedule = [{ resolution: 0.5, iterations: 30, noise: 0.1 }, { iterations: 30 }];
  const pipeline = { ...TINY, plugins: ["./pause.js"], stages: ["pause", ...TINY.stages], schedule, ...changes };
  writeFileSync(at("slow.json"), JSON.stringify(pipeline));
  return ["grey.png", "-p", "slow.json"];
}

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  testInFolder(`${signal} saves the picture so far and a checkpoint, which resumes to the same bytes`, async (at) => {
    const job = setUp(at);
    writeFileSync(at("pause"), "200");
    const run = startWeft(at(), ...job, "-o", "my out.png");
    await run.said("pausing");
    // As under npx, which passes on the signal that the terminal has already sent.
    run.kill(signal);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    run.kill(signal);
    const { code, stderr } = await run.ended;
    assert.equal(code, 1);
    assert.match(stderr, /Interrupted at iteration \d+\..*my out-interrupted\.png.*--resume 'my out\.checkpoint'\n$/);
    assert.equal((await readImage(at("my out-interrupted.png"))).width, 32);
    assert.ok(!existsSync(at("my out.png")));

    rmSync(at("pause"));
    const resumed = await startWeft(at(), ...job, "-o", "my out.png", "--resume", "my out.checkpoint", "--json").ended;
    const { seed } = JSON.parse(succeeded(resumed).stdout);
    succeeded(await startWeft(at(), ...job, "-o", "whole.png", "--seed", `${seed}`).ended);
    assertSameBytes(at, "my out.png", "whole.png");
  }, POSIX);
}

testInFolder("a second Ctrl-C stops a run that is waiting, with exit 1", async (at) => {
  // Nobody reads this pipe, so writing the checkpoint never ends.
  await new Deno.Command("mkfifo", { args: [at("pipe")] }).output();
  writeFileSync(at("pause"), "1");
  const run = startWeft(at(), ...setUp(at), "--checkpoint", "pipe");
  await run.said("pausing");
  const presses = setInterval(() => run.kill("SIGINT"), 300), { code } = await run.ended;
  clearInterval(presses);
  assert.equal(code, 1);
}, POSIX);

testInFolder("a second Ctrl-C stops even a stage that never returns", async (at) => {
  writeFileSync(at("pause"), "Infinity");
  const run = startWeft(at(), ...setUp(at));
  await run.said("pausing");
  const presses = setInterval(() => run.kill("SIGINT"), 300), { signal } = await run.ended;
  clearInterval(presses);
  assert.equal(signal, "SIGKILL");
}, POSIX);

const KILLED = [
  { name: "a run", words: [], outputs: ["*.png"] },
  {
    name: "--count, with a tolerance",
    words: ["--count", "2"],
    changes: { tolerance: 0.3 },
    outputs: ["*-1.png", "*-2.png"],
  },
];

KILLED.forEach(({ name, words, changes, outputs }, index) => {
  testInFolder(`${name}, killed at seeded moments and resumed on other threads, gives the same bytes`, async (at) => {
    const job = [...setUp(at, changes), "--seed", "3", ...words], random = seededRandom(index);
    succeeded(await startWeft(at(), ...job, "-o", "whole.png").ended);
    const saved = () => existsSync(at("state")) ? readFileSync(at("state"), "latin1") : "";
    writeFileSync(at("pause"), "45");
    for (let round = 0; round < 3; round++) {
      const flag = round ? "--resume" : "--checkpoint", before = saved();
      const run = startWeft(at(), ...job, "-o", "broken.png", flag, "state", "--threads", `${1 + round}`);
      await run.until(() => saved() !== before);
      await sleep(round === 1 ? 1000 + 300 * random() : 300 * random());
      run.kill("SIGKILL");
      if ((await run.ended).code === 0) break;
    }
    assert.ok(!existsSync(at(outputs.at(-1).replace("*", "broken"))), "The kills came too late.");
    rmSync(at("pause"));
    const { stderr } = succeeded(await startWeft(at(), ...job, "-o", "broken.png", "--resume", "state").ended);
    assert.doesNotMatch(/^phase.*/m.exec(stderr)[0], /iteration [01]\//);
    for (const output of outputs) assertSameBytes(at, output.replace("*", "broken"), output.replace("*", "whole"));
  }, POSIX);
});

testInFolder("with no -o, a resumed --count goes on with the names that it began with", async (at) => {
  const job = ["grey.png", "-p", "tiny.json", "--count", "2", "--json"];
  succeeded(await startWeft(at(), ...job, "--checkpoint", "state").ended);
  const last = readFileSync(at("grey-weft-2.png"));
  rmSync(at("grey-weft-2.png"));
  const { stdout } = succeeded(await startWeft(at(), ...job, "--resume", "state").ended);
  assert.equal(JSON.parse(stdout).output, "grey-weft-2.png");
  assert.ok(last.equals(readFileSync(at("grey-weft-2.png"))));
});
