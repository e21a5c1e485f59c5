import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { InputError } from "../../errors.ts";
import { decodeImage } from "../../image/codecs/mod.ts";
import { animation } from "../../report/animation.ts";
import { contactSheet } from "../../report/contact_sheet.ts";
import { Lettering } from "../../report/lettering.ts";
import { linePlot } from "../../report/plot.ts";
import { sweepRows } from "../../report/sweep_sheet.ts";
import { HOSTILE, noise, picture, run, sample, view } from "./fixtures.ts";

Deno.test("lettering has a glyph of its own for each letter of three alphabets, and marks what it lacks", async () => {
  const lettering = await Lettering.open(17), drawn = (text) => lettering.draw(text, 0).u8.join();
  const letters = [...String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i)), ..."èłßσЖ×織"];
  assert.equal(new Set(letters.map(drawn)).size, letters.length);
  assert.equal(drawn("Cre\u0300me🧶"), drawn("Crème織"));
  const line = "two-layer filters.scales=3";
  assert.ok(Math.abs(lettering.draw(line, 0).width - lettering.widthOf(line)) <= 2);
});

Deno.test("lettering keeps an underscore at every size", async () => {
  for (const size of [11, 12, 13, 17]) {
    assert.ok((await Lettering.open(size)).draw("_", 0).u8.some((byte) => byte > 64));
  }
});

const bytesOf = (plane) => Uint8Array.from(plane, (value) => Math.round(255 * value));

Deno.test("a contact sheet holds every picture to eight bits, whatever its size and channels", async () => {
  const images = [noise(40, 30, 1, 1), noise(130, 20, 3, 2), noise(17, 50, 3, 3)];
  const [a, b, c] = images.map((image) => ({ image, caption: "long ".repeat(50) }));
  const sheet = await contactSheet([{ label: "row", cells: [a, b] }], [{ cells: [{ caption: "failed" }, c] }]);
  const red = bytesOf(sheet.planes[0]);
  for (const { width, height, planes } of images) {
    const start = bytesOf(planes[0].subarray(0, 8));
    const corner = red.findIndex((_, at) => start.every((byte, i) => red[at + i] === byte));
    const found = view(sheet, corner % sheet.width, Math.floor(corner / sheet.width), width, height);
    assert.deepEqual(found.planes.map(bytesOf), [0, 1, 2].map((c) => bytesOf(planes[c % planes.length])));
  }
});

Deno.test("a contact sheet writes captions under blank cells, and hides what is transparent", async () => {
  const inkOf = async (cell) => (await contactSheet([{ cells: [cell] }])).planes[0].filter((v) => v < 0.7).length;
  const one = await inkOf({ caption: "H" });
  assert.ok(one > 10);
  assert.equal(await inkOf({ caption: "H".repeat(40) }), 40 * one);
  assert.equal(await inkOf({ image: picture(20, 20, 2, () => 0), caption: "" }), 0);
  await assert.rejects(contactSheet([]), InputError);
});

Deno.test("a log plot spaces decades evenly and breaks at zero", () => {
  const svg = linePlot({ logY: true, series: [{ name: "a", points: [[0, 1], [1, 0.1], [2, 0], [3, 0.01]] }] });
  const steps = [.../class="curve" d="([^"]*)"/.exec(svg)![1].matchAll(/([ML])[\d.]+ ([\d.]+)/g)];
  assert.deepEqual(steps.map((step) => step[1]), ["M", "L", "M"]);
  const [top, middle, bottom] = steps.map((step) => Number(step[2]));
  assert.ok(top < middle && middle - top === bottom - middle);
  assert.match(svg, />0\.01<[^]*>0\.1<[^]*>1</);
});

Deno.test("a plot escapes names, and has finite coordinates for any data", async () => {
  const value = fc.oneof(fc.float(), fc.constantFrom(0, 1, NaN));
  await fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(1000), value)), fc.boolean(), (points, logY) => {
      const svg = linePlot({
        title: HOSTILE,
        xLabel: HOSTILE,
        yLabel: HOSTILE,
        logY,
        series: [{ name: HOSTILE, points }],
      });
      assert.doesNotMatch(svg, /NaN|Infinity|<img|<script|onerror="/);
    }),
    { seed: 1 },
  );
});

Deno.test("an animation has every frame and its delay, and decodes to its first frame", async () => {
  for (const [name, tolerance] of [["cells", 0.5 / 255], ["pebbles", 0.02]] as const) {
    const first = view(await sample(name), 0, 0, 48, 32);
    const bytes = await animation([first, noise(12, 8, 3, 1), noise(48, 32, 1, 2)], 120);
    // A graphic control block: 21 F9 04, flags, then the delay in hundredths of a second.
    assert.equal(bytes.join().match(/33,249,4,\d+,12,0,/g)?.length, 3);
    const decoded = await decodeImage(await animation([first], 120));
    assert.deepEqual([decoded.width, decoded.height], [48, 32]);
    assert.ok(
      first.planes[0].reduce((sum, v, i) => sum + Math.abs(v - decoded.planes[0][i]), 0) / (48 * 32) < tolerance,
    );
  }
  await assert.rejects(animation([], 100), InputError);
});

Deno.test("a sweep's pictures are scaled down when they pass twelve megapixels", () => {
  const image = { width: 1000, height: 1000, planes: [new Float32Array(1e6)] };
  const sideOf = (count) =>
    sweepRows(Array.from({ length: count }, (_, i) => run({ pipeline: `p${i}`, reference: image, image })))[0].cells[1]
      .image.width;
  assert.deepEqual([sideOf(1), sideOf(15)], [1000, Math.ceil(1000 * Math.sqrt(12 / 16))]);
});
