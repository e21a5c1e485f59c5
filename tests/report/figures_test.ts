import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { InputError } from "../../errors.ts";
import { decodeImage } from "../../image/codecs/mod.ts";
import type { Image } from "../../image/image.ts";
import { animation } from "../../report/animation.ts";
import { contactSheet } from "../../report/contact_sheet.ts";
import { glyphsOf } from "../../report/font.ts";
import { linePlot } from "../../report/plot.ts";
import { sweepSheet } from "../../report/sweep_sheet.ts";
import { HOSTILE, noise, picture, run, sample, view } from "./fixtures.ts";

Deno.test("the font has a glyph of its own for all printable ASCII, folds accents and boxes the rest", () => {
  const glyphs = glyphsOf(String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i)) + "織");
  assert.equal(new Set(glyphs.map(String)).size, 96);
  assert.ok(glyphs.flat().every((row) => /^[.#]{5}$/.test(row)));
  assert.deepEqual(glyphsOf("Crème🧶"), glyphsOf("Creme織"));
});

Deno.test("a contact sheet holds every picture unchanged, whatever its size and channels", () => {
  const images = [noise(40, 30, 1, 1), noise(130, 20, 3, 2), noise(17, 50, 3, 3)];
  const [a, b, c] = images.map((image) => ({ image, caption: "long ".repeat(50) }));
  const sheet = contactSheet([{ label: "row", cells: [a, b] }, { cells: [{ caption: "failed" }, c] }]);
  for (const { width, height, planes } of images) {
    const corner = sheet.planes[0].indexOf(planes[0][0]);
    const found = view(sheet, corner % sheet.width, Math.floor(corner / sheet.width), width, height);
    assert.deepEqual(found.planes, [0, 1, 2].map((c) => planes[c % planes.length]));
  }
});

Deno.test("a contact sheet writes captions under blank cells, and hides what is transparent", () => {
  const ink = (caption: string): number =>
    contactSheet([{ cells: [{ caption }] }]).planes[0].filter((v) => v < 0.5).length;
  assert.equal(ink("T"), 11);
  assert.equal(ink("T".repeat(40)), 440);
  assert.ok(
    contactSheet([{ cells: [{ image: picture(20, 20, 2, () => 0), caption: "" }] }]).planes[0].every((v) => v > 0.7),
  );
  assert.throws(() => contactSheet([]), InputError);
});

Deno.test("a log plot spaces decades evenly and breaks at zero", () => {
  const svg = linePlot({ logY: true, series: [{ name: "a", points: [[0, 1], [1, 0.1], [2, 0], [3, 0.01]] }] });
  const steps = [.../class="curve" d="([^"]*)"/.exec(svg)![1].matchAll(/([ML])[\d.]+ ([\d.]+)/g)];
  assert.deepEqual(steps.map((step) => step[1]), ["M", "L", "M"]);
  const [top, middle, bottom] = steps.map((step) => Number(step[2]));
  assert.ok(top < middle && middle - top === bottom - middle);
  assert.match(svg, />0\.01<[^]*>0\.1<[^]*>1</);
});

Deno.test("a plot escapes names, and has finite coordinates for any data", () => {
  const value = fc.oneof(fc.float(), fc.constantFrom(0, 1, NaN));
  fc.assert(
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
  for (const [name, tolerance] of [["cells", 1e-6], ["pebbles", 0.02]] as const) {
    const first = view(await sample(name), 0, 0, 48, 32);
    const bytes = animation([first, noise(12, 8, 3, 1), noise(48, 32, 1, 2)], 120);
    // A graphic control block: 21 F9 04, flags, then the delay in hundredths of a second.
    assert.equal(bytes.join().match(/33,249,4,\d+,12,0,/g)?.length, 3);
    const decoded = await decodeImage(animation([first], 120));
    assert.deepEqual([decoded.width, decoded.height], [48, 32]);
    assert.ok(
      first.planes[0].reduce((sum, v, i) => sum + Math.abs(v - decoded.planes[0][i]), 0) / (48 * 32) < tolerance,
    );
  }
  assert.throws(() => animation([], 100), InputError);
});

Deno.test("a sweep's sheet is scaled down when its pictures pass twelve megapixels", () => {
  const image = { width: 1000, height: 1000, planes: [new Float32Array(1e6)] };
  const sheetOf = (count: number): Image =>
    sweepSheet(Array.from({ length: count }, (_, i) => run({ pipeline: `p${i}`, reference: image, image })));
  assert.ok(sheetOf(1).width > 2000);
  const { width } = sheetOf(15), pictures = 16 * 1000 * Math.sqrt(12 / 16);
  assert.ok(width > pictures && width < pictures + 300);
});
