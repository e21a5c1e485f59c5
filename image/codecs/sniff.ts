// deno-lint-ignore-file no-control-regex -- signatures are binary
import { InputError } from "../../errors.ts";
import { latin1 } from "./bytes.ts";
import { unsupported } from "./faults.ts";

/** A format that is read. */
export type ReadFormat = "png" | "jpeg" | "gif" | "webp" | "bmp" | "tiff" | "pnm" | "tga" | "exr" | "npy";

const READ: readonly [RegExp, ReadFormat][] = [
  [/^\x89PNG/, "png"],
  [/^\xff\xd8\xff/, "jpeg"],
  [/^GIF8[79]a/, "gif"],
  [/^RIFF.{4}WEBP/s, "webp"],
  [/^BM.{13}\0\0\0/s, "bmp"],
  [/^(II\*\0|MM\0\*)/, "tiff"],
  [/^P[1-6][\s#]/, "pnm"],
  [/^v\/1\x01/, "exr"],
  [/^\x93NUMPY/, "npy"],
  // A TGA has no signature. Its header has a palette and a kind that go together, and one of five depths.
  [
    /^.(\0[\x02\x03\x0a\x0b].{5}|\x01[\x01\x02\x09\x0a].{4}[\x0f\x10\x18\x20]).{8}[\x08\x0f\x10\x18\x20][\0-\x3f]/s,
    "tga",
  ],
];

const OTHER_PICTURES: readonly [RegExp, string][] = [
  [/^.{4}ftyp(.{4}){0,6}avi[fs]/s, "an AVIF picture"],
  [/^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s, "a HEIC picture"],
  [/^(II\*\0.{4}CR|.{4}ftypcrx |FUJIFILM|IIRO|IIU\0)/s, "a camera's raw file"],
  [/^.{4}ftyp/s, "a video"],
  [/^(\xff\x0a|\0\0\0\x0cJXL )/, "a JPEG XL picture"],
  [/^(\xff\x4f\xff\x51|\0\0\0\x0cjP )/, "a JPEG 2000 picture"],
  [/^(II\+\0|MM\0\+)/, "a BigTIFF picture"],
  [/^8BPS/, "a Photoshop document"],
  [/^gimp xcf/, "a GIMP document"],
  [/^%PDF/, "a PDF document"],
  [/^#\?(RADIANCE|RGBE)/, "a Radiance HDR picture"],
  [/^(DDS |\xabKTX)/, "a GPU texture (DDS or KTX)"],
  [/^qoif/, "a QOI picture"],
  [/^P[7Ff]\s/, "a PAM or PFM picture"],
  [/^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype )?svg/is, "an SVG drawing"],
];

const NOT_PICTURES: readonly [RegExp, string][] = [
  [/^$/, "this file is empty. Copy or download it again."],
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body|meta|script|!--)/i,
    "this is a web page, not a picture. Open it in a browser and save the picture itself.",
  ],
  [/^version \S+git-lfs/, 'this is a Git LFS pointer, not the picture itself. Run "git lfs pull".'],
  [/^PK\x03\x04.{26}[^\0]{1,99}\.npy/s, "this is an archive of NumPy arrays. Save one of them with numpy.save."],
  [/^(PK\x03\x04|\x1f\x8b)/, "this is a compressed archive, not a picture. Unpack it first."],
];

/** The format that a file's first bytes announce. Anything else is refused, by name where it has a known one. */
export function sniff(bytes: Uint8Array): ReadFormat {
  const head = latin1(bytes.subarray(0, 512));
  const find = <T>(table: readonly [RegExp, T][]): T | undefined => table.find(([magic]) => magic.test(head))?.[1];
  const other = find(OTHER_PICTURES);
  if (other) throw unsupported(other);
  const format = find(READ);
  if (format) return format;
  throw new InputError(
    find(NOT_PICTURES) ??
      "this is not a picture that Weft can read. Use PNG, JPEG, GIF, WebP, BMP, TIFF, TGA, OpenEXR, NumPy or PGM/PPM.",
  );
}
