import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { main } from "../../commands/program.ts";
import { resize } from "../../image/resize.ts";
import { InputError, readImage, writeImage } from "../../mod.ts";
import { ROOT } from "../helpers.ts";

export const CLI = join(ROOT, "cli.ts");

/** Both layers in twelve quick iterations. It extends nothing, so tuning the shipped pipelines leaves it alone. */
export const TINY = {
  filters: { scales: 3, families: [{ use: "even", angles: 2 }, { use: "odd", angles: 2 }, "omni"] },
  stages: ["marginal-match", "wavelet-transform", "lowpass", "highpass", "layer1-gram", "layer2-gram", "frame-inverse"],
  schedule: [{ resolution: 0.5, iterations: 6, skip: ["layer2-gram"] }, { iterations: 6 }],
};

/** A bundled sample at 32×32. */
export async function small(name = "cells") {
  return resize(await readImage(join(ROOT, "samples", `${name}.png`)), { width: 32, height: 32 });
}

export function isMissing(program) {
  return spawnSync(program, ["--version"], { stdio: "ignore" }).error !== undefined;
}

/** Declares a test that has a folder of its own, with grey.png, colour.png and tiny.json. `at` gives paths in it. */
export function testInFolder(name, test, options = {}) {
  Deno.test(name, options, async () => {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), "weft-test-"))), at = (file = "") => join(folder, file);
    try {
      await writeImage(at("grey.png"), await small("cells"));
      await writeImage(at("colour.png"), await small("weave"));
      writeFileSync(at("tiny.json"), JSON.stringify(TINY));
      await test(at);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
}

/** Starts Deno with no terminal. `ended` gives how it ended, and `said` waits for some text on stderr. */
export function startDeno(cwd, args) {
  const options = { args, cwd, env: { NO_COLOR: "1" }, stdin: "null", stdout: "piped", stderr: "piped" };
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  let stderr = "", running = true;
  const reading = (async () => {
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) stderr += text;
  })();
  const ended = Promise.all([child.status, new Response(child.stdout).text(), reading]).then(([status, stdout]) => {
    running = false;
    return { code: status.code, signal: status.signal, stdout, stderr };
  });
  const until = async (isReady) => {
    while (running && !isReady()) await sleep(5);
    assert.ok(isReady(), `It ended too soon: ${stderr}`);
  };
  const kill = (signal) => {
    try {
      child.kill(signal);
    } catch {
      // It has just ended by itself.
    }
  };
  return { ended, until, kill, said: (text) => until(() => stderr.includes(text)) };
}

/** Starts the real command, with the permissions that the manual gives it. */
export function startWeft(cwd, ...words) {
  return startDeno(cwd, ["run", "-RW", CLI, ...words]);
}

/** Runs the command in this process, which is quicker. Tests share a working folder, so paths must be absolute. */
export async function weft(...words) {
  const heard = { stdout: "", stderr: "" }, names = Object.keys(heard);
  const originals = names.map((name) => process[name].write);
  for (const name of names) process[name].write = (text) => Boolean(heard[name] += text);
  try {
    const code = await main(words);
    return { code, ...heard };
  } finally {
    names.forEach((name, i) => process[name].write = originals[i]);
  }
}

export function succeeded(outcome) {
  assert.equal(outcome.code, 0, outcome.stderr + outcome.stdout);
  return outcome;
}

/** Waits for an `InputError`, and returns its message. */
export async function refusal(promise) {
  const thrown = await promise.then(() => assert.fail("It was not refused."), (thrown) => thrown);
  assert.ok(thrown instanceof InputError, thrown.stack);
  return thrown.message;
}

export function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * Writes stop.json: `TINY` and a stage that sends its own process a signal, at the call of `measure` or `project` that
 * the file "stop" names, such as "project 3 SIGINT". Each of its calls takes a while, and is counted in the file "calls".
 */
export function writeStopper(at, action = "") {
  const plugin = `import * as fs from "node:fs";
    const calls = { measure: 0, project: 0 };
    function step(name) {
      calls[name]++;
      if (!fs.existsSync("stop")) return {};
      fs.writeFileSync("calls", JSON.stringify(calls));
      const [when, count, signal] = fs.readFileSync("stop", "utf8").split(" ");
      if (name === when && calls[name] === Number(count)) {
        ${action}
        Deno.kill(Deno.pid, signal);
        // The system hands a signal over on another thread, which a busy machine may keep waiting.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
      return {};
    }
    export default { name: "stop", description: "Stops.", reads: ["pixels"], writes: [],
      measure: () => step("measure"), project: () => void step("project") };`;
  writeFileSync(at("stop.js"), plugin);
  writeFileSync(at("stop.json"), JSON.stringify({ ...TINY, plugins: ["./stop.js"], stages: ["stop", ...TINY.stages] }));
  return ["-p", "stop.json", "--seed", "1", "--threads", "1", "-q"];
}

/** Runs the real command with that stage set to stop it, and gives its outcome and the stage's calls. */
export async function stoppedAt(at, when, ...words) {
  writeFileSync(at("stop"), when);
  const outcome = await startWeft(at(), ...words).ended;
  rmSync(at("stop"));
  assert.equal(outcome.code, 1, outcome.stderr);
  return { ...outcome, calls: JSON.parse(readFileSync(at("calls"), "utf8")) };
}

export function assertSameBytes(at, a, b) {
  assert.ok(readFileSync(at(a)).equals(readFileSync(at(b))), `${a} and ${b} differ`);
}
