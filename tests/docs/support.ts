import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { ROOT } from "../helpers.ts";

/** The manual's pages, relative to the repository. */
export const PAGES = [
  ...readdirSync(ROOT).filter((name) => ["README.md", "ARCHITECTURE.md"].includes(name)),
  ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).sort().map((name) => `docs/${name}`),
];

export const FENCE = /^( *)```(\w*)(?: +file=(\S+))? *\n([^]*?)^\1```/gm;

/** A page's fenced blocks, each with the heading that it is under. */
export function blocksOf(page) {
  const text = readFileSync(join(ROOT, page), "utf8");
  return [...text.matchAll(FENCE)].map(({ 1: indent, 2: language, 3: file, 4: code, index }) => ({
    language,
    file,
    code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    heading: text.slice(0, index).replace(FENCE, "").match(/(?<=^#+ ).*/gm)?.at(-1),
  }));
}

/**
 * Only the first iteration of each phase does any work, and on a large canvas none does; a phase's loss is measured once.
 * The iterations are still counted, so an example may name any of them, and this holds for a page's own pipelines too.
 */
const CUT_DOWN = `
{
  const { iterate, loss } = PhaseRun.prototype, losses = new WeakMap();
  if (!iterate || !loss) throw new Error("tests/docs/support.ts no longer knows how to shorten a run.");
  PhaseRun.prototype.iterate = function (...given) {
    const { channels } = this.motion, [{ width, height }] = channels, [step] = given;
    if (step === 0 && channels.length * width * height <= 128 * 128) iterate.apply(this, given);
  };
  PhaseRun.prototype.loss = function (...given) {
    // The result's loss may be of more stages than the phase ran.
    const [, stages] = given;
    if (stages) return loss.apply(this, given);
    if (!losses.has(this)) losses.set(this, loss.apply(this, given));
    return losses.get(this);
  };
}`;

/** Copies the working tree, less its tests, with its runs cut down and its references scaled to 64 by default. */
export function copyTree(to) {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(ROOT).filter((name) => !/^(\..*|tests|dist|out|node_modules|.*\.png)$/.test(name))) {
    cpSync(join(ROOT, name), join(to, name), { recursive: true });
  }
  appendFileSync(join(to, "engine/run/phase_run.ts"), CUT_DOWN);
  const references = join(to, "library/references.ts"), text = readFileSync(references, "utf8");
  assert.ok(text.includes("REFERENCE_SIZE = 256"));
  writeFileSync(references, text.replace("REFERENCE_SIZE = 256", "REFERENCE_SIZE = 64"));
}

/** Runs a script in bash, with this Deno first on the path, and fails if any of it fails. */
export async function runShell(cwd, script, place, env = {}) {
  const PATH = [env.PATH, dirname(Deno.execPath()), Deno.env.get("PATH")].filter(Boolean).join(delimiter);
  const options = { args: ["-eo", "pipefail", "-c", script], cwd, env: { ...env, PATH, NO_COLOR: "1" }, stdin: "null" };
  const { success, stdout, stderr } = await new Deno.Command("bash", options).output(), text = new TextDecoder();
  assert.ok(
    success,
    `${place} failed:\n${script}\n${text.decode(stdout).slice(-2000)}${text.decode(stderr).slice(-2000)}`,
  );
  return text.decode(stdout);
}

/** Saves a block that names a file. */
export function saveBlock(folder, { file, code }) {
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  writeFileSync(join(folder, file), code);
}
