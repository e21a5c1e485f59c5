// The studio's jobs, as a user does them in Chromium. Each has a page and a store of its own.
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync } from "npm:fflate@0.8.4";
import { decodeImage, encodeImage, loadPipeline, readImage, score, synthesize } from "../../mod.ts";
import { resize } from "../../image/resize.ts";
import { CLI, TINY } from "../cli/support.ts";
import { runShell } from "../docs/support.ts";
import { assertClose, relativeError, ROOT } from "../helpers.ts";
import { CHROMIUM, SWIFTSHADER } from "../library/browser.ts";
import { startBrowser, startServer, STUDIO, visit } from "./support.ts";

const SIDE = 64;
const HOSTILE = `-<img src=x onerror="window.ran=1"> it's $(exit 1)`;

const square = (side) => ({ width: side, height: side });
const sample = async (name, side = SIDE) => resize(await readImage(join(ROOT, name)), square(side));
const asFile = async (name, image, format = "png", text) => ({ name, bytes: await encodeImage(image, format, text) });
const textFile = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });

const CELLS = await asFile("cells.png", await sample("samples/cells.png"));
const cells = await decodeImage(CELLS.bytes);

/** The cells, dark on the left and light on the right. */
const HALVES = await asFile("halves.png", {
  ...cells,
  planes: [cells.planes[0].map((value, at) => 0.3 * value + (at % SIDE < SIDE / 2 ? 0 : 0.7))],
});

/** The samples of a picture's first plane, in a box given as shares of its sides. */
function part({ width, height, planes: [plane] }, [left, top, right, bottom]) {
  return plane.filter((_, at) => {
    const [x, y] = [at % width / width, Math.floor(at / width) / height];
    return x >= left && x < right && y >= top && y < bottom;
  });
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function correlation(a, b) {
  const [x, y] = [a, b].map((values) => values.map(((centre) => (value) => value - centre)(mean(values))));
  const dot = (p, q) => mean(p.map((value, at) => value * q[at]));
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

async function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "weft-studio-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs the command of the result on show, beside the files that it comes with, and holds it to that result. */
async function assertCommandRepeats(user) {
  const { image } = await user.result();
  await user.press("Download…");
  const inputs = unzipSync((await user.download(/^The files that/)).bytes);
  const command = await user.page.locator(".command").textContent();
  await user.press("Close");
  await inFolder(async (folder) => {
    for (const [file, bytes] of Object.entries(inputs)) writeFileSync(join(folder, file), bytes);
    await runShell(folder, `weft() { deno run -RW '${CLI}' --threads 1 "$@"; }; ${command}`, "The studio's command");
    const [written] = readdirSync(folder).filter((file) => !(file in inputs)).sort();
    const repeated = await readImage(join(folder, written));
    assert.deepEqual(repeated.planes, image.planes, command);
  });
}

/** Paints with a brush that is 40% as wide as the picture. */
async function useBroadBrush({ page, press, pick }, task) {
  await press("Paint");
  await pick(task);
  await page.getByRole("slider", { name: "Brush size" }).fill("200");
}

async function assertAlert({ page, press }, words) {
  assert.match(await page.getByRole("alert").textContent(), words);
  await press("Dismiss");
}

/** Reloads, once the writes that were asked for before have reached the store. */
async function reload({ page }) {
  await page.evaluate(() =>
    new Promise((resolve) => {
      indexedDB.open("weft-studio-1").onsuccess = ({ target }) => {
        target.result.transaction("work").objectStore("work").count().onsuccess = () => resolve();
      };
    })
  );
  await page.reload();
}

const JOBS = {
  async "a pasted picture becomes a texture, whose name stays text, and whose command repeats it"(user) {
    await user.button("Pebbles").waitFor();
    await user.hand("paste", await asFile(`${HOSTILE}.jpg`, await sample("samples/weave.png"), "jpeg"));
    await user.page.getByText(`${HOSTILE.slice(1)}.jpg`).waitFor();
    await user.select("Size", "Another size…");
    await user.type("Width", 96);
    await user.type("Seed", 7);
    await user.page.getByText("More").click();
    await user.select("Repeats", "Left to right");
    await user.make("Make a texture");
    const { image, record } = await user.result();
    assert.deepEqual([image.width, image.height, image.planes.length, record.seed, record.wrap], [96, SIDE, 3, 7, "x"]);
    assert.deepEqual(record.pipeline, (await loadPipeline("photo")).resolved);
    await assertCommandRepeats(user);
    assert.equal(await user.page.evaluate("window.ran"), undefined);
    assert.equal(await user.page.evaluate("crossOriginIsolated"), true);
  },

  async "the views show the result's own pixels, enlarged and repeated"(user) {
    await user.open(CELLS);
    await user.make("Make a texture");
    const { image } = await user.result();
    /** A row of what the canvas shows, through the picture's top. */
    const shownRow = async (name, length) => {
      const canvas = user.page.getByRole("img", { name, exact: true });
      const read = (canvas, length) => {
        const [x, y] = [canvas.width, canvas.height].map((side) => Math.round((side - length) / 2));
        return [...canvas.getContext("2d").getImageData(x, y, length, 1).data].filter((_, at) => at % 4 === 0);
      };
      return await canvas.evaluate(read, length);
    };
    const top = [...image.planes[0].subarray(0, SIDE)].map((value) => Math.round(255 * value));
    await user.page.getByTitle("Zoom to 100%").click();
    await user.page.getByRole("img", { name: "Result", exact: true }).press("+");
    assert.deepEqual(await shownRow("Result", 2 * SIDE), top.flatMap((value) => [value, value]));
    await user.pick("3 × 3");
    await user.page.getByTitle("Zoom to 100%").click();
    assert.deepEqual(await shownRow("Result, repeated", 3 * SIDE), [...top, ...top, ...top]);
  },

  async "a long run tells the time left, lets the page work, and stops at once"(user) {
    await user.open(await asFile("large.png", await sample("samples/weave.png", 256)));
    await user.pick("The paper's statistics");
    await user.select("Size", "512 × 512");
    await user.page.keyboard.press("Control+Enter");
    await user.page.getByText(/Making, about \d+ (s|min) left/).waitFor();
    await user.press("Paint");
    await user.page.getByRole("slider", { name: "Brush size" }).waitFor();
    await user.page.keyboard.press("Escape");
    await user.page.getByText("Stopped.").waitFor();
    assert.equal(await user.shelf.count(), 0);

    await user.open(CELLS);
    await user.press("Make");
    await user.pick("New shapes");
    await user.select("Size", "As the reference");
    await user.make("Make a texture");
    assert.deepEqual((await user.result()).record.pipeline, (await loadPipeline("hybrid")).resolved);
  },

  async "a painted hole is filled, and no fault or reload loses the painting or the results"(user) {
    await user.open(CELLS);
    await user.press("Paint");
    await user.drag("Reference", [0.3, 0.25], [0.7, 0.25]);
    await user.drag("Reference", [0.3, 0.75], [0.7, 0.75]);
    await user.page.keyboard.press("Control+z");
    // The keys alone paint too, from where the brush is.
    await user.page.mouse.move(0, 0);
    for (const key of ["Space", "ArrowRight", "ArrowRight", "Space"]) await user.page.keyboard.press(key);
    await user.pick("Eraser");
    await user.page.getByRole("slider", { name: "Brush size" }).fill("100");
    await user.drag("Reference", [0.6, 0.25], [0.8, 0.25]);

    await user.open(textFile("notes.png", "No picture."));
    await assertAlert(user, /^notes\.png: /);
    await user.select("Run on", "Graphics card");
    await assertAlert(user, /no graphics card/);
    await user.select("Job", "A new texture");
    await user.select("Size", "Another size…");
    await user.type("Width", 30000);
    await user.type("Height", 30000);
    await user.press("Make a texture");
    await assertAlert(user, /30000×30000 .*does not fit.*“Size”/);
    await user.select("Job", "Fill a hole");
    await reload(user);

    await user.make("Fill the hole");
    await reload(user);
    const { image } = await user.result();
    const isChanged = (box) => relativeError(part(image, box), part(cells, box)) > 0;
    const [stroke, byKeys] = [[0.3, 0.22, 0.45, 0.28], [0.48, 0.48, 0.55, 0.52]];
    const [erased, undone] = [[0.6, 0.1, 1, 0.4], [0, 0.65, 1, 1]];
    assert.deepEqual([stroke, byKeys, erased, undone].map(isChanged), [true, true, false, false]);
    await assertCommandRepeats(user);
  },

  async "a texture learns only from the painted area, and follows guides"(user) {
    await user.open(HALVES);
    await user.type("Seed", 1);
    await useBroadBrush(user, "Learn from");
    await user.drag("Reference", [0.8, 0], [0.8, 1]);
    await user.make("Make a texture");
    assert.ok(Math.min(...(await user.result()).image.planes[0]) > 0.6);

    await user.press("Paint");
    await user.press("Clear");
    await user.pick("Guides");
    await user.drag("Canvas", [0, 0.2], [1, 0.2]);
    await user.press("Make a texture");
    await assertAlert(user, /the reference has none/);
    await user.press("Paint");
    await user.drag("Reference", [0.72, 0], [0.72, 1], [0.95, 1], [0.95, 0]);
    await user.make("Make a texture");
    const { image } = await user.result();
    assert.ok(mean(part(image, [0, 0.1, 1, 0.3])) > 0.7, "The light half goes to the top.");
    assert.ok(mean(part(image, [0, 0.6, 1, 0.9])) < 0.3, "The rest goes elsewhere.");
    await assertCommandRepeats(user);
  },

  async "a crop is made to tile, and keeps its middle"(user) {
    await user.open(HALVES);
    await user.press("Paint");
    await user.pick("Crop");
    await user.drag("Reference", [0.125, 0], [0.875, 1]);
    await user.type("Height", 48);
    await user.make("Make this part tile");
    const { image } = await user.result();
    const halves = await decodeImage(HALVES.bytes);
    assert.deepEqual([image.width, image.height], [48, 48]);
    assert.deepEqual(
      image.planes[0].slice(24 * 48 + 20, 24 * 48 + 28),
      halves.planes[0].slice(24 * SIDE + 28, 24 * SIDE + 36),
    );
    const step = Math.abs(mean(part(image, [0, 0, 0.02, 1])) - mean(part(image, [0.97, 0, 1, 1])));
    assert.ok(step < 0.6, `The halves, 0.7 apart, still meet at the border: ${step}`);
    await assertCommandRepeats(user);
  },

  async "a variation is finished at full size with its layout"(user) {
    await user.open(await asFile("cells.png", await sample("samples/cells.png", 128)));
    await user.select("Size", "Another size…");
    await user.type("Width", 400);
    await user.type("Seed", 1);
    await user.press("Explore");
    await user.press("Make 6 variations");
    await user.finished(user.page.getByRole("radio", { name: "Seed 6" }));
    const variations = [];
    for (const picture of await user.page.locator(".variations img").all()) {
      const bytes = await picture.evaluate(async ({ src }) => [...await (await fetch(src)).bytes()]);
      variations.push(await decodeImage(new Uint8Array(bytes)));
    }
    await user.pick("Seed 2");
    await user.make("Finish at 400 × 128");
    const { image } = await user.result();
    assert.deepEqual([image.width, variations[0].width], [400, 200]);
    const likeness = variations.map((small) => correlation(small.planes[0], resize(image, small).planes[0]));
    assert.deepEqual(likeness.map((value) => value > 0.5), [false, true, false, false, false, false], `${likeness}`);
    await assertCommandRepeats(user);
  },

  async "a material is made whole, and lit from where the light is"(user) {
    await user.make("A material");
    await user.pick("Lit");
    const canvas = user.page.locator("canvas[aria-busy=false]");
    const brightnessAt = async (x) => {
      const { width, height } = await canvas.boundingBox();
      await canvas.click({ position: { x: x * width, y: height / 2 } });
      await user.page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn, 100))));
      return mean(part(await decodeImage(new Uint8Array(await canvas.screenshot())), [0.4, 0.2, 0.6, 0.4]));
    };
    assert.ok(await brightnessAt(0.5) > 1.3 * await brightnessAt(0.02));

    await user.press("Download…");
    const files = unzipSync((await user.download(/^The whole material/)).bytes);
    await user.press("Close");
    const endings = Object.keys(files).map((name) => /^shingle-\d+_(\w+)\.png$/.exec(name)[1]);
    assert.deepEqual(endings, ["Color", "Height", "Roughness", "Normal"]);
    assert.equal((await decodeImage(Object.values(files)[1])).depth, 16);
    await assertCommandRepeats(user);
  },

  async "a map of half the size is cropped with its picture, and the crop is extended"(user) {
    const halves = await decodeImage(HALVES.bytes);
    await user.open(
      await asFile("wall_Color.png", halves),
      await asFile("wall_Height.png", resize(halves, square(32))),
    );
    await user.press("Paint");
    await user.pick("Crop");
    await user.drag("Reference", [0.56, 0], [1, 0.5]);
    await user.select("Job", "Extend it");
    await user.make("Extend it");
    await user.press("Download…");
    const files = Object.values(unzipSync((await user.download(/^The whole material/)).bytes));
    for (const { width, height, planes } of await Promise.all(files.map((bytes) => decodeImage(bytes)))) {
      assert.deepEqual([width, height], [42, 48]);
      assert.ok(Math.min(...planes[0]) > 0.6, "Only the light half is in the crop.");
    }
  },

  async "stages are switched off, moved and tuned, with faults in place, and two pipelines are compared"(user) {
    const { page } = user;
    const row = (id) => page.getByRole("listitem", { name: id, exact: true });
    await user.open(CELLS);
    await user.press("Ablate");
    await row("layer2-gram").waitFor();
    await user.hand("drop", textFile("tiny.json", JSON.stringify(TINY)));
    await user.pick("B");
    await user.select("Start from", "A copy of A");
    await page.getByRole("switch", { name: "Run layer2-gram" }).uncheck();
    await user.press("Move highpass up");
    await page.keyboard.press("Enter");
    await row("highpass").getByText(/no earlier stage makes that/).waitFor();
    await page.locator(".cm-lintRange-error", { hasText: "highpass" }).waitFor();
    await user.press("Compare A and B");
    await assertAlert(user, /Pipeline B has a fault/);
    await user.press("Move highpass down");
    await user.press("layer1-gram");
    await user.type("weight", 0.5);

    await user.pick("A");
    await page.getByRole("textbox", { name: "JSON of pipeline A" }).press("Control+End");
    await page.keyboard.type("]");
    await page.getByRole("status").getByText(/^line \d+, column 1/).waitFor();
    await page.keyboard.press("Control+z");
    await user.make("Compare A and B", 2);
    await page.getByRole("img", { name: "Loss curves" }).locator("canvas").waitFor();
    const shown = await page.getByRole("row", { name: /^patches/ }).getByRole("cell").allTextContents();

    const results = [];
    for (const side of "AB") {
      await user.press(new RegExp(`^Pipeline ${side}, `));
      results.push(await user.result());
    }
    const [a, b] = results.map(({ record }) => record);
    assert.equal(a.seed, b.seed);
    assert.deepEqual(a.pipeline, (await loadPipeline(TINY)).resolved);
    const ids = ["marginal-match", "wavelet-transform", "highpass", "lowpass", "layer1-gram", "frame-inverse"];
    assert.deepEqual([b.pipeline.stages.map(({ id }) => id), b.pipeline.stages[4].weight], [ids, 0.5]);
    const scores = await score(cells, results.map(({ image }) => image), { pipeline: "photo" });
    assert.deepEqual(shown, scores.map(({ patches }) => patches.toFixed(3)));
    await user.press("Download…");
    const file = JSON.parse(new TextDecoder().decode((await user.download(/^The pipeline/)).bytes));
    assert.deepEqual((await loadPipeline(file)).resolved, b.pipeline);
  },

  async "a result that is dropped restores its settings, and never runs a plugin"(user) {
    const { resolved } = await loadPipeline(TINY);
    const size = { width: 48, height: 32 };
    const record = { format: 1, version: "0.1.0", seed: 41, size, backend: "wasm", referenceSize: 32 };
    const plugins = ["data:text/javascript,console.error('It ran.')"];
    const resultWith = (pipeline) =>
      asFile("result.png", cells, "png", { weft: JSON.stringify({ ...record, pipeline }) });
    await user.open(CELLS);
    await user.hand("drop", await resultWith({ ...resolved, plugins, stages: ["theirs", ...resolved.stages] }));
    await assertAlert(user, /never runs a plugin/);
    await user.hand("drop", await resultWith({ ...resolved, plugins }));
    await user.page.getByText("The settings of result.png are restored.").waitFor();
    await user.make("Make a texture");
    const made = (await user.result()).record;
    assert.deepEqual([made.seed, made.size, made.referenceSize, made.pipeline], [41, size, 32, resolved]);
  },
};

/** Serves a folder below the root, as any plain host would: with media types, and no other header. */
function plainHost(folder) {
  const types = { html: "text/html", js: "text/javascript", css: "text/css", svg: "image/svg+xml" };
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const name = new URL(url).pathname.replace(/^\/weft\//, "") || "index.html";
    if (!existsSync(join(folder, name))) return new Response(null, { status: 404 });
    const headers = { "Content-Type": types[name.split(".").at(-1)] ?? "application/octet-stream" };
    return new Response(readFileSync(join(folder, name)), { headers });
  });
}

let server;
let browser;

Deno.test.afterAll(async () => {
  await browser?.close();
  await server?.[Symbol.asyncDispose]();
});

async function asUser(address, act, itsBrowser) {
  browser ??= await startBrowser();
  const user = await visit(itsBrowser ?? browser, address);
  try {
    await act(user);
    assert.deepEqual(user.problems, []);
  } finally {
    await user.page.context().close();
  }
}

const OPTIONS = { ignore: !CHROMIUM, sanitizeOps: false, sanitizeResources: false };

for (const [name, act] of Object.entries(JOBS)) {
  Deno.test(`in the studio, ${name}`, OPTIONS, async () => {
    server ??= await startServer(STUDIO);
    await asUser(server.address, act);
  });
}

Deno.test("in the studio, a graphics card makes what the processor makes", OPTIONS, async () => {
  server ??= await startServer(STUDIO);
  await using withGpu = await startBrowser(SWIFTSHADER);
  // SwiftShader takes seconds to compile each shader, so this needs few. tests/webgpu has the rest.
  const pipeline = { stages: ["marginal-match"], momentum: 0, schedule: [{ iterations: 1 }] };
  await asUser(server.address, async (user) => {
    await user.open(CELLS);
    await user.open(textFile("short.json", JSON.stringify(pipeline)));
    await user.page.getByRole("radio", { name: "short.json", checked: true }).waitFor();
    await user.select("Run on", "Graphics card");
    await user.make("Make a texture");
    const { image, record } = await user.result();
    assert.equal(record.backend, "webgpu");
    const expected = await synthesize(cells, { pipeline, seed: record.seed, threads: 1 });
    assertClose(image.planes[0], expected.image.planes[0], 0.01);
  }, withGpu);
});

Deno.test("the studio's static folder works on a plain host, on one thread", OPTIONS, async () => {
  await inFolder(async (folder) => {
    await runShell(ROOT, `deno task --quiet studio-folder '${folder}'`, "The task");
    await using host = plainHost(folder);
    await asUser(`http://127.0.0.1:${host.addr.port}/weft/`, async (user) => {
      await user.open(CELLS);
      assert.equal(await user.page.evaluate("crossOriginIsolated"), false);
      await user.page.getByRole("option", { name: "Processor, 1 thread" }).waitFor({ state: "attached" });
      await user.make("Make a texture");
      await assertCommandRepeats(user);
    });
  });
});
