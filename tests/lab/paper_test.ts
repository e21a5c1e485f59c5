import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { openPipeline } from "../../io/pipelines.ts";
import { bandFigures } from "../../scripts/paper/bands.ts";
import { claimsMarkdown } from "../../scripts/paper/claims.ts";
import { EXPERIMENTS } from "../../scripts/paper/experiments.ts";
import { wins } from "../../scripts/paper/figures.ts";
import { theorem1 } from "../../scripts/paper/theorem1.ts";
import { ROOT } from "../helpers.ts";
import { noise, picture, run } from "../report/fixtures.ts";
import { type Ended, type Lab, labTest, onPath, QUICK } from "./support.ts";

const CHROMIUM = onPath("chromium", "chromium-browser", "google-chrome");

function paper(lab: Lab, ...words: string[]): Promise<Ended> {
  return lab.spawn([Deno.execPath(), "task", "--config", join(ROOT, "deno.json"), "paper", "--", ...words]);
}

labTest("the paper's task measures every claim, where its user is, and resumes", async (lab) => {
  const call = ["colour.png", "grey.png", ...QUICK, "-o", "paper"];
  const part = await paper(lab, ...call, "--only", "parity");
  assert.equal(part.code, 0, part.stderr);
  assert.match(part.stdout, /\| parity \| patches: odd \d/);
  assert.match(part.stdout, /\| scales \| not run/);

  const whole = await paper(lab, ...call);
  assert.equal(whole.code, 0, whole.stderr);
  assert.doesNotMatch(whole.stderr, /under odd/);
  assert.doesNotMatch(whole.stdout, /not run|failed|NaN|undefined| –/);
  assert.equal(whole.stdout, await lab.text("paper/claims.md"));
  for (const [, link] of (await lab.text("paper/index.html")).matchAll(/(?:href|src)="([^#"]+)"/g)) {
    assert.ok(existsSync(lab.path(`paper/${link}`)), link);
  }
  const literal = await lab.runs("paper/literal"), layers = await lab.runs("paper/layers");
  assert.deepEqual([...new Set(literal.map(({ texture }) => texture))], ["grey.png"]);
  assert.equal(literal.at(-1)!.picture, layers.at(-1)!.picture);
  assert.ok(existsSync(lab.path(`paper/literal/${literal[0].picture}`)));

  const manual = await readFile(join(ROOT, "docs/paper.md"), "utf8");
  for (const [start] of whole.stdout.matchAll(/^\| \d+ \| [^|]+\|/gm)) {
    assert.ok(manual.replace(/ +/g, " ").includes(start), `docs/paper.md lacks ${start}`);
  }
});

labTest("the paper's task refuses a bad call before any work", async (lab) => {
  const calls: [string[], RegExp][] = [
    [[], /no texture/],
    [["grey.png", "absent.png"], /absent\.png: there is no such file/],
    [["grey.png", "--only", "nothing"], /--only nothing: Give theory or layers/],
  ];
  for (const [words, message] of calls) {
    const { code, stderr } = await paper(lab, ...words);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
  assert.ok(!existsSync(lab.path("out")));
});

labTest("the index leads to an experiment's page in Chromium", async (lab) => {
  await paper(lab, "grey.png", ...QUICK, "--only", "omni");
  const { chromium } = await import("npm:playwright-core@1.64.1");
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
  try {
    const page = await browser.newPage(), problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    await page.goto(pathToFileURL(lab.path("out/paper/index.html")).href);
    assert.deepEqual(await page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)"), [true, true]);
    assert.equal(await page.locator("#theory table").count(), 12);
    await page.locator("#omni a").first().click();
    await page.waitForURL(/omni\/index\.html$/);
    const captions = await page.locator("#pictures figcaption b").allTextContents();
    assert.deepEqual(captions, ["Reference", "without-omni", "with-omni"]);
    assert.deepEqual(problems, []);
  } finally {
    await browser.close();
  }
}, !CHROMIUM);

Deno.test("every ablation is in an experiment or reported in the manual, and has per-parent Grams", async () => {
  const used = EXPERIMENTS.flatMap(({ pipelines }) => pipelines);
  const reported = await Deno.readTextFile(join(ROOT, "docs/research.md"));
  for (const file of await readdir(join(ROOT, "pipelines/ablations"))) {
    const name = `ablations/${basename(file, ".json")}`, { stages } = (await openPipeline(name)).plan;
    assert.ok(used.includes(name) || reported.includes(`| \`${name}\``), name);
    assert.ok(stages.every(({ options }) => options.pairs !== "all"), name);
  }
});

Deno.test("Theorem 1 holds, with the matrices of the wavelets' closed forms", () => {
  const cases = theorem1();
  assert.deepEqual(cases.map(({ gap }) => gap > 0.1 ? "differ" : gap < 1e-9 && "equal"), [
    "differ",
    "equal",
    "equal",
    "differ",
  ]);
  // ψ(t) = g(t) (cos ξt − κ), with Morlet's κ, in units of the finest scale's pixels.
  const sigma = 1.1, xi = 0.75 * Math.PI, kappa = Math.exp(-((sigma * xi) ** 2) / 2);
  const even = Array.from({ length: 193 }, (_, i) => (i - 96) / 16)
    .map((t) => Math.exp(-((t / sigma) ** 2) / 2) * (Math.cos(xi * t) - kappa) / (1 - kappa));
  const [[plus, cross], [, minus]] = cases[0].matrices[0];
  const energy = (sign: number): number => even.reduce((sum, value) => sum + Math.max(0, sign * value) ** 2, 0);
  assert.ok(Math.abs(plus - energy(1)) < 1e-4 && Math.abs(minus - energy(-1)) < 1e-4 && cross === 0);
});

Deno.test("band figures tell stripes, whose bands are all one wave, from noise", async () => {
  const { filters } = (await openPipeline("paper-two-layer", { set: { "filters.scales": 3 } })).plan;
  const evenOnly = { ...filters, families: filters.families.slice(0, 1) };
  const stripes = picture(64, 64, 1, (x) => 0.5 + 0.4 * Math.cos(2 * Math.PI * 7 * (x + 0.5) / 64));
  // Each direction sees the stripes, one of them through its aliases alone. The parents differ only in strength, so the
  // four shares add up to 1.
  const { linear, rectified, ownDirection } = bandFigures(stripes, evenOnly);
  assert.ok(linear > 0.999 && rectified > 0.999 && Math.abs(ownDirection - 1 / 4) < 1e-3);
  // Even and odd filters are orthogonal, so half of all pairs are uncorrelated in white noise.
  assert.ok(bandFigures(noise(64, 64, 1, 1), filters).linear < 0.1);
});

Deno.test("a contest is counted by texture, on the mean of the seeds, and names stay text in its table", () => {
  const scored = (texture: string, pipeline: string, patches: number): ReturnType<typeof run> =>
    run({ texture, pipeline, scores: { patches, spread: 0, copy: 0, seam: 1 } });
  const runs = [scored("s", "a", 0.2), scored("s", "a", 0.6), scored("s", "b", 0.5)];
  assert.equal(
    wins([...runs, scored("t", "a", 0.7), scored("t", "b", 0.5)], "a", "b"),
    "a beats b on 1 of 2 textures (difference -0.100 to +0.200)",
  );
  const table = claimsMarkdown([{ claim: "c", experiment: "e", measured: "<b>|\n[x]" }]);
  assert.equal(table.split("\n")[2], String.raw`| 1 | c | e | \<b\>\| \[x\] |`);
});
