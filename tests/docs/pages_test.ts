import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SUBCOMMANDS } from "../../commands/program.ts";
import { runCommand } from "../../commands/run.ts";
import { ROOT } from "../helpers.ts";
import { blocksOf, FENCE, PAGES } from "./support.ts";

const proseOf = (path) => readFileSync(path, "utf8").replace(FENCE, "");

/** The anchors of a page's headings, as GitHub makes them. */
function anchorsOf(path) {
  const headings = proseOf(path).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) => heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
}

Deno.test("the manual's relative links, anchors and pictures exist", () => {
  const broken = PAGES.flatMap((page) => {
    const links = proseOf(join(ROOT, page)).replace(/`[^`\n]*`/g, "").match(/(?<=\]\(|(src|href)=")[^)"\s]+/g) ?? [];
    return links.filter((link) => {
      if (/^[a-z]+:/.test(link)) return false;
      const [file, anchor] = decodeURI(link).split("#"),
        path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
      return !existsSync(path) || anchor && path.endsWith(".md") && !anchorsOf(path).includes(anchor);
    }).map((link) => `${page}: ${link}`);
  });
  assert.deepEqual(broken, []);
});

Deno.test("no example escapes its test under another name for its language", () => {
  const others = PAGES.flatMap(blocksOf).filter(({ language }) => /^(bash|shell|console|typescript)$/.test(language));
  assert.deepEqual(others.map(({ place }) => place), []);
});

Deno.test("the page on the command line has every command, and every flag of the main one", () => {
  const page = proseOf(join(ROOT, "docs/command-line.md"));
  const names = [
    ...SUBCOMMANDS.map(({ name }) => name),
    ...runCommand.flags.map(({ syntax }) => /--\S+/.exec(syntax)[0]),
  ];
  assert.deepEqual(names.filter((name) => !new RegExp(`\`(-\\w, )?${name}[ \`]`).test(page)), []);
});
