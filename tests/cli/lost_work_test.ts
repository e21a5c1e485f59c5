import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { writeNew, writeWhole } from "../../io/files.ts";
import { freeNames } from "../../io/names.ts";
import { assertSameBytes, startWeft, stoppedAt, succeeded, testInFolder, weft, writeStopper } from "./support.ts";

const POSIX = { ignore: Deno.build.os === "windows" };

// The system hands a signal over on another thread, so a busy machine may let one more step begin.
function assertHeardAt(calls, expected) {
  assert.ok(calls === expected || calls === expected + 1, `It stopped at step ${calls}, not ${expected}.`);
}

testInFolder("a signal is heard within a step: in analysis, in --count, and in a morph that is resumed", async (at) => {
  const job = writeStopper(at);
  const early = await stoppedAt(at, "measure 1 SIGINT", "grey.png", "colour.png", ...job);
  assert.match(early.stderr, /nothing to save/);
  assertHeardAt(early.calls.measure, 1);
  assertHeardAt((await stoppedAt(at, "project 15 SIGTERM", "grey.png", ...job, "--count", "3")).calls.project, 15);

  const morph = ["grey.png", "colour.png", ...job, "--morph", "2", "-o", "frame.png"];
  await stoppedAt(at, "project 14 SIGINT", ...morph);
  const before = readFileSync(at("frame-2.checkpoint"));
  const again = await stoppedAt(at, "project 2 SIGINT", ...morph, "--resume", "frame-2.checkpoint");
  assertHeardAt(again.calls.project, 2);
  assert.match(again.stderr, /frame-2\.checkpoint is as it was/);
  assert.ok(before.equals(readFileSync(at("frame-2.checkpoint"))));
}, POSIX);

testInFolder("a checkpoint that cannot be written where it belongs is saved beside the output", async (at) => {
  mkdirSync(at("disk"));
  const job = ["grey.png", ...writeStopper(at, 'fs.rmSync("disk", { recursive: true });'), "-o", "out.png"];
  const { stderr } = await stoppedAt(at, "project 3 SIGINT", ...job, "--checkpoint", "disk/state");
  assert.match(stderr, /disk\/state: [^]*out-interrupted\.png.*--resume out\.checkpoint and no --checkpoint/);
  succeeded(await startWeft(at(), ...job, "--resume", "out.checkpoint").ended);
  assert.ok(existsSync(at("out.png")) && existsSync(at("out-interrupted.png")));
}, POSIX);

testInFolder("a resumed run has its animation's earlier frames and its report's snapshots", async (at) => {
  const job = ["grey.png", ...writeStopper(at), "--snapshots", "2,9"];
  const files = (name) => ["-o", `${name}.png`, "--animation", `${name}.gif`, "--report", `${name}.html`];
  succeeded(await startWeft(at(), ...job, ...files("whole")).ended);
  await stoppedAt(at, "project 5 SIGINT", ...job, ...files("broken"));
  succeeded(await startWeft(at(), ...job, ...files("broken"), "--resume", "broken.checkpoint").ended);
  for (const ending of [".png", ".gif", "-at-2.png", "-at-9.png"]) {
    assertSameBytes(at, `broken${ending}`, `whole${ending}`);
  }
  const pictures = (name) => readFileSync(at(name), "utf8").match(/data:image\/png[^")]+/g);
  assert.deepEqual(pictures("broken.html"), pictures("whole.html"));
  assert.equal(pictures("whole.html").length, 4);
}, POSIX);

testInFolder("records that a run cannot give are told of", async (at) => {
  const job = [at("grey.png"), "-p", at("tiny.json"), "-o", at("a.png"), "--threads", "1"];
  succeeded(await weft(...job, "--checkpoint", at("state")));
  const late = succeeded(await weft(...job, "--resume", at("state"), "--animation", at("a.gif"), "--snapshots", "0"));
  assert.match(late.stderr, /holds no frames[^]*past iteration 0/);

  const settled = succeeded(await weft(...job, "--iterations", "200", "--set", "tolerance=0.9", "--snapshots", "199"));
  assert.match(settled.stderr, /settled after \d+ iterations, so the snapshot at 199 is its result/);
  assert.ok(existsSync(at("a-at-199.png")));
});

testInFolder("writers that race for a free name each get their own", async (at) => {
  const texts = Array.from({ length: 12 }, (_, i) => `${i}`);
  const paths = await Promise.all(
    texts.map((text) => writeNew(freeNames(at("a.txt")), (path) => writeWhole(path, text))),
  );
  assert.deepEqual(paths.map((path) => readFileSync(path, "utf8")), texts);
  assert.deepEqual(readdirSync(at()).filter((name) => name.startsWith(".")), []);
});

testInFolder("with no -o, names that another run takes meanwhile are left to it", async (at) => {
  // The signal is one that does nothing: here the stage stands for the other run.
  const job = writeStopper(
    at,
    'for (const name of ["grey-weft.png", "grey-weft-at-4.png"]) fs.writeFileSync(name, "theirs");',
  );
  writeFileSync(at("stop"), "project 1 SIGCONT");
  const words = ["grey.png", ...job, "--iterations", "4", "--map", "colour.png", "--snapshots", "4", "--json"];
  const { output, maps } = JSON.parse(succeeded(await startWeft(at(), ...words).ended).stdout);
  assert.deepEqual([output, ...maps], ["grey-weft-2.png", "grey-weft-2-colour.png"]);
  for (const name of ["grey-weft.png", "grey-weft-at-4.png"]) assert.equal(readFileSync(at(name), "utf8"), "theirs");
}, POSIX);
