import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { readImage } from "../../io/pictures.ts";
import { assertRefused, FORMATS, meanError, NO_SHARED } from "./support.ts";

Deno.test("every file of shared/formats/everyday gives the expected picture", { ignore: NO_SHARED }, async () => {
  const folder = `${FORMATS}everyday/`;
  const expected: Record<string, { equals: string; meanErrorBelow: number }> = JSON.parse(
    readFileSync(`${folder}expected.json`, "utf8"),
  );
  for (const [name, { equals, meanErrorBelow }] of Object.entries(expected)) {
    const error = meanError(await readImage(folder + name), await readImage(folder + equals));
    assert.ok(error < meanErrorBelow, `${name}: error ${error}`);
  }
});

Deno.test(
  "all of shared/formats/pngsuite opens, the same with or without interlacing",
  { ignore: NO_SHARED },
  async () => {
    const folder = `${FORMATS}pngsuite/`;
    for (const name of readdirSync(folder).filter((name) => name.endsWith(".png"))) {
      const image = await readImage(folder + name);
      assert.equal(image.depth, name.endsWith("16.png") ? 16 : 8, name);
      if (/^(bas|s\d\d)i/.test(name)) assert.deepEqual(image, await readImage(folder + name.replace("i", "n")), name);
    }
  },
);

Deno.test("each file of shared/formats/broken is refused with its reason", { ignore: NO_SHARED }, async () => {
  const reasons = {
    "cut_short.jpg": /cut short/,
    "cut_short.png": /cut short/,
    "declares_60000_square.jpg": /limit/,
    "declares_60000_square.png": /limit/,
    "empty.png": /empty/,
    "phone_photo.heic": /HEIC/,
    "web_page.jpg": /web page/,
  };
  for (const [name, reason] of Object.entries(reasons)) {
    await assertRefused(readImage(`${FORMATS}broken/${name}`), `${FORMATS}broken/${name}`, reason);
  }
  // It is synthesis that refuses this one.
  assert.equal((await readImage(`${FORMATS}broken/one_pixel.png`)).width, 1);
});

Deno.test("each file of shared/cases/files gives its expected picture", { ignore: NO_SHARED }, async () => {
  const folder = `${FORMATS}../cases/files/`, names = readdirSync(folder);
  for (const name of names) {
    const expectedName = name.replace(/\.\w+$/, ".expected.png");
    // ImageMagick 6 wrote the TGA from the top and marked it as from the bottom, so its expected picture is upside down.
    if (!names.includes(expectedName) || name.endsWith(".tga")) continue;
    const image = await readImage(folder + name), expected = await readImage(folder + expectedName);
    assert.equal(image.planes.length, expected.planes.length, name);
    // CMYK has another decoder than the one that made the expected picture.
    assert.ok(
      meanError(image, expected) <= (name.startsWith("cmyk") ? 1 : 0),
      `${name}: ${meanError(image, expected)}`,
    );
  }
});
