// Runs the manual's ```sh and ```ts blocks, a page's in order in one folder, and the examples of --help.
// A block whose fence has file=NAME is saved under that name, and not run.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SUBCOMMANDS } from "../../commands/program.ts";
import { runCommand } from "../../commands/run.ts";
import { isMissing } from "../cli/support.ts";
import { ROOT } from "../helpers.ts";
import { blocksOf, copyTree, PAGES, runShell, saveBlock } from "./support.ts";

/** tests/install runs this page. */
const INSTALLING = "docs/install.md";

/** The only lines that are not run here. */
const NOT_RUN = [
  // tests/install runs these.
  /^git clone /,
  /^cd weft\b/,
  /^(npx )?deno install /,
  /^(npx )?deno task pack\b/,
  /^npm (install|i) /,
  // These are CI itself.
  /^(npx )?deno task (test|ok|check|build)\b/,
  /^(\.\/)?\.ci\/run\b/,
  // The server never ends. tests/studio runs it, and the task that writes its page.
  /(cli\.ts|weft|task) studio\b/,
  // Benchmarks take minutes, and want an idle machine.
  /^(npx )?deno (bench\b|task bench|run .*\bbench\/)/,
];

const isRun = (line) => !NOT_RUN.some((not) => not.test(line));

/** `npx deno` is this Deno, and `weft` is the installed command. */
const ALIASES = 'npx() { "$@"; }; weft() { deno run -RW cli.ts "$@"; }\n';

const TASKS = Object.keys(JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8")).tasks);

// Deno keeps what it compiles by path, so every test's copy of the tree goes in one place.
const FOLDER = mkdtempSync(join(tmpdir(), "weft-docs-"));
rmSync(FOLDER, { recursive: true });

function testInCopy(name, programs, work) {
  Deno.test(name, { ignore: ["bash", ...programs].some(isMissing) }, async () => {
    copyTree(FOLDER);
    try {
      await work();
    } finally {
      rmSync(FOLDER, { recursive: true });
    }
  });
}

async function runBlock(block) {
  const { language, file, code, place } = block;
  if (file) return saveBlock(FOLDER, block);
  if (language === "ts") {
    saveBlock(FOLDER, { file: "example.ts", code });
    return await runShell(FOLDER, "deno run -RW example.ts", place);
  }
  for (const [, task] of code.matchAll(/deno task ([\w:-]+)/g)) assert.ok(TASKS.includes(task), `${place}: ${task}`);
  const lines = code.replaceAll("\\\n", "").split("\n").filter(isRun);
  await runShell(FOLDER, ALIASES + lines.join("\n"), place);
}

for (const page of PAGES.filter((page) => page !== INSTALLING)) {
  const blocks = blocksOf(page).filter(({ language, file }) => file || language === "sh" || language === "ts");
  const shell = blocks.filter(({ language }) => language === "sh").map(({ code }) => code).join("");
  if (!blocks.length) continue;
  testInCopy(
    `the examples of ${page} run`,
    shell.match(/(?<=^|\| )(parallel|node|python3|jq)(?= )/gm) ?? [],
    async () => {
      for (const block of blocks) await runBlock(block);
    },
  );
}

for (const { name, examples = [] } of [runCommand, ...SUBCOMMANDS]) {
  testInCopy(`the examples of ${name} --help run`, [], async () => {
    assert.ok(examples.length, "It has none.");
    const lines = examples.map((example) => `weft ${example}`).filter(isRun);
    await runShell(FOLDER, ALIASES + lines.join("\n"), "--help");
  });
}
