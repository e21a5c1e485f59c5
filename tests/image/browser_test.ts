import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { decodeImage, encodeImage } from "../../image/codecs/mod.ts";
import { CODEC_FILES, readCodecFile } from "../../image/codecs/wasm.ts";
import { startDeno, succeeded, testInFolder } from "../cli/support.ts";
import { ROOT } from "../helpers.ts";
import { CHROMIUM, inChromium } from "../library/browser.ts";
import { FIELDS, fixture, FIXTURES } from "./support.ts";

const FORMATS = ["png", "jpeg", "webp", "tiff", "pnm", "tga", "exr", "npy"];

/** The planes of each file, and of the first after a trip through each format. It runs in both places. */
async function readAll({ decodeImage, encodeImage }, files, formats) {
  const images = [];
  for (const bytes of files) images.push(await decodeImage(new Uint8Array(bytes)));
  for (const format of formats) images.push(await decodeImage(await encodeImage(images[0], format)));
  return images.map(({ planes }) => planes.map((plane) => [...plane]));
}

testInFolder("bundled for Chromium, every codec gives what it gives here", async (at) => {
  const bundle = ["bundle", "--platform", "browser", "-o", at("codecs.js"), "image/codecs/mod.ts"];
  succeeded(await startDeno(ROOT, bundle).ended);
  for (const name of Object.keys(CODEC_FILES)) writeFileSync(at(name), await readCodecFile(name));
  writeFileSync(at("index.html"), "<!doctype html><title>Weft</title>");
  const pictures = readdirSync(FIXTURES).filter((name) => !name.includes("refused"));
  const names = ["rgb_palette.png", ...pictures, ...readdirSync(FIELDS).map((name) => `../fields/${name}`)];
  const files = names.map((name) => [...fixture(name)]);
  const script = `import("./codecs.js").then((codecs) => (${readAll})(codecs, ...${JSON.stringify([files, FORMATS])}))`;
  const there = await inChromium(at(), (page) => page.evaluate(script));
  assert.deepEqual(there, await readAll({ decodeImage, encodeImage }, files, FORMATS));
}, { ignore: !CHROMIUM, sanitizeOps: false, sanitizeResources: false });
