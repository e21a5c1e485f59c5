import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { writeImage } from "../../io/pictures.ts";
import { resize } from "../../image/resize.ts";
import type { RunSummary } from "../../report/record.ts";
import { ROOT } from "../helpers.ts";
import { sample } from "../report/fixtures.ts";

/** The command line, with only the permissions that it promises to need. */
export const WEFT: readonly string[] = [Deno.execPath(), "run", "-RW", join(ROOT, "cli.ts")];

/** Flags for a run that is over at once. */
export const QUICK: readonly string[] = ["--iterations", "3", "--threads", "1"];

/** The first line of a plugin file. */
export const IMPORTS = `import { defineStage } from "${pathToFileURL(join(ROOT, "mod.ts"))}";\n`;

/** How a program ended. */
export interface Ended {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Where a program is on the PATH, under any of its names. */
export function onPath(...names: string[]): string | undefined {
  return (process.env.PATH ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** A scratch folder with two small textures, grey.png and colour.png. */
export class Lab {
  constructor(readonly folder: string) {}

  path(name: string): string {
    return join(this.folder, name);
  }

  async write(name: string, content: string | Uint8Array): Promise<void> {
    await mkdir(dirname(this.path(name)), { recursive: true });
    await writeFile(this.path(name), content);
  }

  read(name: string): Promise<Uint8Array> {
    return readFile(this.path(name));
  }

  text(name: string): Promise<string> {
    return readFile(this.path(name), "utf8");
  }

  /** The runs of a sweep's summary. */
  async runs(folder: string): Promise<RunSummary[]> {
    return JSON.parse(await this.text(`${folder}/results.json`)).runs;
  }

  /** Runs a program in the folder, as a user would who is in no task. */
  spawn([program, ...words]: readonly string[]): Promise<Ended> {
    const env = { ...process.env, INIT_CWD: undefined, NO_COLOR: "1", PARALLEL_HOME: this.folder };
    const child = spawn(program, words, { cwd: this.folder, env, stdio: ["ignore", "pipe", "pipe"] });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text) => output[name] += text);
    }
    return new Promise((resolve, reject) =>
      child.on("error", reject).on("close", (code) => resolve({ code, ...output }))
    );
  }

  /** Runs Weft, and checks its exit code. */
  async weft(words: readonly string[], code = 0): Promise<Ended> {
    const ended = await this.spawn([...WEFT, ...words]);
    assert.equal(ended.code, code, ended.stderr);
    assert.doesNotMatch(ended.stderr, /^\s+at /m);
    return ended;
  }

  /** Runs a quick sweep, and gives how many cells ran, were skipped, failed, and are left to other shards. */
  async compare(words: readonly string[], code = 0): Promise<number[]> {
    const { stdout } = await this.weft(["compare", ...QUICK, "--json", ...words], code);
    const { ran, skipped, failed, pending } = JSON.parse(stdout);
    return [ran, skipped, failed, pending];
  }
}

/** Declares a test that has a `Lab`. */
export function labTest(name: string, test: (lab: Lab) => Promise<void>, ignore = false): void {
  Deno.test(name, { ignore, sanitizeOps: false, sanitizeResources: false }, async () => {
    const lab = new Lab(await mkdtemp(join(tmpdir(), "weft-lab-")));
    try {
      for (const [file, source] of [["grey.png", "cells"], ["colour.png", "pebbles"]]) {
        await writeImage(lab.path(file), resize(await sample(source), { width: 32, height: 32 }));
      }
      await test(lab);
    } finally {
      await rm(lab.folder, { recursive: true });
    }
  });
}

/** A pipeline that runs the stage "own" of a plugin file. */
export function pipelineWith(plugin: string): string {
  return JSON.stringify({ plugins: [plugin], stages: ["marginal-match", "own"] });
}
