import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { decodeImage } from "../../image/codecs/mod.ts";
import type { Image } from "../../image/image.ts";
import { curvesSvg } from "../../report/curves.ts";
import { reportPage } from "../../report/page.ts";
import { svgSheet } from "../../report/svg_sheet.ts";
import { sweepRows } from "../../report/sweep_sheet.ts";
import { HOSTILE, noise, picture, run } from "./fixtures.ts";

const CHROMIUM = (Deno.env.get("PATH") ?? "").split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

Deno.test("the page embeds a reference once, however many runs bring their own copy", async () => {
  const page = await reportPage("Sweep", [1, 2, 3].map((seed) => run({ seed })));
  assert.equal(page.match(/data:image\/png/g)?.length, 4);
  assert.equal(page.match(/<b>Reference/g)?.length, 1);
});

Deno.test("the page shows no section, and no stray value, for what it was not given", async () => {
  const bare = { texture: "t", pipeline: "p", seed: 1, resolved: {} };
  for (const runs of [[], [bare], [{ ...bare, error: "No." }]]) {
    const main = /<main>([^]*)<\/main>/.exec(await reportPage("Empty", runs))![1];
    assert.doesNotMatch(main, /undefined|NaN|Infinity|<h2>(Scores|Loss|Time|Snapshots)/);
  }
});

Deno.test(
  "the page works in Chromium",
  { ignore: !CHROMIUM, sanitizeOps: false, sanitizeResources: false },
  async (t) => {
    // Red at the top left, green at the top right, and so on: a screenshot tells which part is where.
    const quarters = picture(256, 256, 3, (x, y, c) => Number([x < 128, x >= 128, y >= 128][c]));
    const stages = { [HOSTILE]: 1, constructor: 2 };
    const folder = await Deno.makeTempDir(), file = join(folder, "report.html");
    const scores = { patches: 0.7, spread: 0.02, copy: 0.3, seam: 1 };
    await Deno.writeTextFile(
      file,
      await reportPage(HOSTILE, [
        run({ reference: quarters }),
        run({ reference: quarters, seed: 2, scores }),
        run({
          texture: HOSTILE,
          pipeline: HOSTILE,
          resolved: { [HOSTILE]: HOSTILE },
          loss: stages,
          counts: stages,
          stageSeconds: stages,
          history: [{ iteration: 0, phase: 0, loss: stages }],
          snapshots: [{ iteration: 40, image: noise(8, 8, 1, 1) }],
        }),
        { texture: HOSTILE, pipeline: "broken", seed: 1, resolved: {}, error: HOSTILE },
      ]),
    );
    const { chromium } = await import("npm:playwright-core@1.64.1");
    const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
    try {
      const page = await browser.newPage(), problems: string[] = [], address = pathToFileURL(file).href;
      page.on("pageerror", (error) => problems.push(error.message));
      page.on("console", (message) => problems.push(message.text()));
      page.on(
        "request",
        (request) => request.url() === address || request.url().startsWith("data:") || problems.push(request.url()),
      );
      await page.goto(address);
      const frame = page.locator(".picture").first();
      const shot = async (): Promise<Image> => await decodeImage(new Uint8Array(await frame.screenshot()));
      /** The colours at four places along a line near the top of the frame. */
      const colours = async (): Promise<string> => {
        const { width, height, planes: [red, green = red] } = await shot();
        const places = [1, 3, 5, 7].map((eighths) => (height >> 3) * width + (width * eighths >> 3));
        return places.map((i) => red[i] > green[i] ? "R" : green[i] > red[i] ? "G" : "-").join("");
      };

      await t.step("names stay text", async () => {
        assert.equal(await page.title(), HOSTILE);
        assert.equal(await page.evaluate("window.ran"), undefined);
        assert.deepEqual([await page.locator("img").count(), await page.locator("script").count()], [0, 1]);
        for (
          const place of ["h1", "h3", "figcaption b", "#failures td", "#pipelines code", "svg title", "#time tbody th"]
        ) {
          assert.ok((await page.locator(place).allTextContents()).includes(HOSTILE), place);
        }
      });
      await t.step("scores are means over a pipeline's runs", async () => {
        const cells = await page.locator("#scores tbody tr").first().locator("th, td").allTextContents();
        assert.deepEqual(cells, [
          "plain",
          "2",
          "0.600 ± 0.141",
          "0.030 ± 0.014",
          "0.200 ± 0.141",
          "1.000 ± 0.000",
          "2.00",
        ]);
      });
      await t.step("the pictures line up as pipelines by seeds", async () => {
        const other = await browser.newPage({ viewport: { width: 700, height: 900 } });
        const runs = ["a", "b"].flatMap((pipeline) => [1, 2, 3].map((seed) => run({ pipeline, seed })));
        await other.setContent(await reportPage("Grid", runs));
        const boxes = await Promise.all(
          runs.map(({ pipeline, seed }) => other.getByLabel(`${pipeline}, seed ${seed}`).boundingBox()),
        );
        const places = (axis) => boxes.map((box) => boxes.findIndex((first) => first[axis] === box[axis]));
        assert.deepEqual([places("x"), places("y")], [[0, 1, 2, 0, 1, 2], [0, 0, 0, 3, 3, 3]]);
      });
      await t.step("the sheet and the curves are well-formed SVG, in which names stay text", async () => {
        const runs = [run({ pipeline: HOSTILE }), run({ texture: "\0<", image: undefined, scores: undefined })];
        for (const [svg, pictures] of [[await svgSheet(sweepRows(runs)), 3], [curvesSvg(runs), 0]]) {
          const counts = await page.evaluate((svg) => {
            const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
            return ["parsererror, script, img", "image"].map((names) => parsed.querySelectorAll(names).length);
          }, svg);
          assert.deepEqual(counts, [0, pictures]);
        }
      });
      await t.step("tiling repeats the picture", async () => {
        assert.equal(await colours(), "RRGG");
        await page.getByLabel("2×2").check();
        assert.equal(await colours(), "RGRG");
        await page.getByLabel("One", { exact: true }).check();
      });
      await t.step("zoom enlarges, and dragging pans", async () => {
        await page.getByLabel("4×", { exact: true }).check();
        assert.equal(
          await page.evaluate("getComputedStyle(document.querySelector('.picture')).backgroundSize"),
          "1024px 1024px",
        );
        const { x, y } = (await frame.boundingBox())!;
        await page.mouse.move(x + 100, y + 100);
        await page.mouse.down();
        await page.mouse.move(x + 164, y + 100);
        await page.mouse.up();
        assert.equal(await colours(), "RRRG");
        await page.getByLabel("Fit").check();
        assert.equal(await colours(), "RRGG");
      });
      assert.deepEqual(problems, []);
    } finally {
      await browser.close();
      await Deno.remove(folder, { recursive: true });
    }
  },
);
