/**
 * A phone photograph from bytes to a reference, against the bare decoder, and a PNG against bare zlib:
 * `deno bench -R bench/decode_bench.ts`.
 */
import { constants, deflateSync } from "node:zlib";
import { concat } from "../image/codecs/bytes.ts";
import { decodeRgba } from "../image/codecs/jpeg_decode.ts";
import { decodeImage, decodeScaled, encodeImage } from "../image/codecs/mod.ts";
import { interleave } from "../image/codecs/raster.ts";
import { seededRandom } from "../image/random.ts";
import { fitShortSide, resize } from "../image/resize.ts";

const WIDTH = 4032, HEIGHT = 3024;

/** An APP1 segment whose only tag asks for a quarter turn clockwise. */
const EXIF_TURN = "\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";

/** Waves under grain, which compress about as well as a photograph. */
async function makePhotograph(): Promise<Uint8Array> {
  const random = seededRandom(1), grain = new Float32Array(WIDTH * HEIGHT).map(() => 0.03 * random());
  const planes = [40, 55, 70].map((period) =>
    grain.map((noise, i) => 0.5 + 0.3 * Math.sin((i % WIDTH + i / WIDTH) / period) + noise)
  );
  const jpeg = await encodeImage({ width: WIDTH, height: HEIGHT, planes }, "jpeg");
  return concat([jpeg.subarray(0, 2), EXIF_TURN, jpeg.subarray(2)]);
}

// The decoder reads its WebAssembly from its package, so without that permission these are left out.
if (Deno.permissions.querySync({ name: "read" }).state === "granted") {
  const photograph = await makePhotograph();
  const group = `${WIDTH}×${HEIGHT} JPEG of ${(photograph.length / 1e6).toFixed(1)} MB`;

  Deno.bench("MozJPEG alone", { group, baseline: true }, async () => {
    await decodeRgba(photograph);
  });

  Deno.bench("decodeScaled to 256", { group }, async () => {
    await decodeScaled(photograph, 256);
  });

  Deno.bench("decodeImage, then resize to 256", { group }, async () => {
    const image = await decodeImage(photograph);
    resize(image, fitShortSide(image, 256));
  });
}

const PNG_SIDE = 2048;
const noise = seededRandom(2);
const relief = new Float32Array(PNG_SIDE ** 2).map((_, at) => 0.5 + 0.3 * Math.sin(at / 50) + 0.03 * noise());
const heights = { width: PNG_SIDE, height: PNG_SIDE, planes: [relief], depth: 16 } as const;
const samples = interleave(heights.planes, 16);
const png = await encodeImage(heights, "png");
const pngGroup = `${PNG_SIDE}×${PNG_SIDE} PNG of 16 bits`;

Deno.bench("zlib alone, on the bare samples", { group: pngGroup, baseline: true }, () => {
  deflateSync(samples, { strategy: constants.Z_RLE });
});

Deno.bench("encodeImage", { group: pngGroup }, async () => {
  await encodeImage(heights, "png");
});

Deno.bench("decodeImage", { group: pngGroup }, async () => {
  await decodeImage(png);
});
