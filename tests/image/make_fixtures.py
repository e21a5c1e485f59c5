"""Writes fixtures/ and fields/ with other people's encoders. Needs numpy, Pillow, tifffile, imagecodecs, OpenEXR's tools and ImageMagick.

Every picture is `pattern` of decode_test.ts. A name is <content>_<variant>, and the content says which channels it has.
"""
import struct
import subprocess
from pathlib import Path

import imagecodecs
import numpy as np
import tifffile
from PIL import Image

folder = Path(__file__).parent / "fixtures"
folder.mkdir(exist_ok=True)
y, x = np.mgrid[:7, :19]
rgba = np.stack([20 + 11 * x, 30 + 25 * y, 240 - 5 * x - 9 * y, 250 - 4 * x - 3 * y], -1).astype("u1")
content = {"rgba": rgba, "rgb": rgba[..., :3].copy(), "grey": rgba[..., 0].copy(), "bits": ((x + y) % 3 == 0)}


def magick(name: str, options: str = "", coder: str = "") -> None:
    samples = content[name.split("_")[0]]
    source = imagecodecs.png_encode(samples.astype("u1") * 255 if samples.dtype == bool else samples)
    subprocess.run(["convert", "png:-", "-strip", *options.split(), f"{coder}{folder / name}"], input=source, check=True)


def pillow(name: str, mode: str | None = None, **options: object) -> None:
    Image.fromarray(content[name.split("_")[0]]).convert(mode).save(folder / name, **options)


magick("rgba_interlaced16.png", "-interlace PNG", "PNG64:")
magick("rgb_palette.png", coder="PNG8:")
pillow("bits_plain.png")
pillow("rgb_progressive.jpg", quality=98, subsampling=0, progressive=True)
pillow("rgb_adobe_rgb.jpg", quality=98, keep_rgb=True, optimize=True)
pillow("rgb_cmyk.jpg", "CMYK", quality=98, optimize=True)
magick("rgb_ycck.jpg", "-colorspace CMYK -quality 98")
pillow("grey_restarts.jpg", quality=98, restart_marker_blocks=1, optimize=True)
magick("rgb_interlaced.gif", "-interlace GIF")
magick("rgb_animated.gif", "( +clone -negate )")
pillow("rgba_lossless.webp", lossless=True)
pillow("rgba_lossy.webp", quality=100)
pillow("rgb_animated.webp", lossless=True, save_all=True, append_images=[Image.new("RGB", (19, 7))])
magick("rgb_core.bmp", "-type TrueColor", "BMP2:")
magick("rgb_rle.bmp", "-type Palette -compress RLE")
magick("rgb_565.bmp", "-type TrueColor -define bmp:subtype=RGB565")
magick("rgba_masks.bmp")
pillow("bits_plain.bmp")
magick("rgb_tiled_lzw.tif", "-type TrueColor -compress LZW -define tiff:tile-geometry=16x16")
magick("rgba_planar_packbits.tif", "-type TrueColorAlpha -compress RLE -interlace Plane -define tiff:rows-per-strip=3")
magick("rgb_big_endian16.tif", "-type TrueColor -depth 16 -compress Zip -define tiff:endian=msb")
magick("rgba_premultiplied16.tif", "-type TrueColorAlpha -depth 16 -define tiff:alpha=associated")
magick("rgb_palette.tif", "-type Palette")
magick("rgb_cmyk.tif", "-colorspace CMYK")
magick("rgb_jpeg.tif", "-type TrueColor -compress JPEG -quality 98")
magick("grey_twelve.tif", "-depth 12")
tifffile.imwrite(folder / "bits_white_is_zero.tif", ~content["bits"], photometric="miniswhite")
tifffile.imwrite(folder / "rgb_float.tif", (content["rgb"] / 255).astype("f4"), compression="zlib", predictor=True)
magick("rgb_text.ppm", "-compress None")
magick("grey_ten.pgm", "-depth 10")
magick("bits_plain.pbm")

# Each is stored so that its EXIF orientation makes it upright.
T = Image.Transpose
turns = [T.FLIP_LEFT_RIGHT, T.ROTATE_180, T.FLIP_TOP_BOTTOM, T.TRANSPOSE, T.ROTATE_90, T.TRANSVERSE, T.ROTATE_270]
undo = dict(enumerate(turns, start=2))
for orientation, extension in [*((n, "png") for n in undo), (6, "jpg"), (8, "webp"), (5, "tif")]:
    exif = Image.Exif()
    exif[274] = orientation
    stored = Image.fromarray(content["rgb"]).transpose(undo[orientation])
    options = {"quality": 98, "subsampling": 0} if extension == "jpg" else {"lossless": True}
    stored.save(folder / f"rgb_turn{orientation}.{extension}", exif=exif, **options)

magick("rgb_refused_lab.tif", "-colorspace Lab")
magick("bits_refused_fax.tif", "-compress Group4")

magick("rgb_twelve.tif", "-type TrueColor -depth 12")
magick("rgb_big_endian_lzw16.tif", "-type TrueColor -depth 16 -compress LZW -define tiff:endian=msb -define tiff:predictor=2")
tifffile.imwrite(folder / "rgb_zstandard.tif", content["rgb"], compression="zstd")
tifffile.imwrite(folder / "rgba_unspecified.tif", rgba, photometric="rgb", extrasamples=["unspecified"])
tifffile.imwrite(folder / "rgb_imagej.tif", content["rgb"].transpose(2, 0, 1), imagej=True, metadata={"mode": "composite"})
pillow("grey_plain.gif")
pillow("rgb_plain.tga")
pillow("rgba_runs_from_top.tga", compression="tga_rle", orientation=1)
pillow("grey_runs.tga", compression="tga_rle")
Image.fromarray(content["rgb"]).quantize(256).save(folder / "rgb_palette.tga")
np.save(folder / "rgb_bytes.npy", content["rgb"])
np.save(folder / "bits_plain.npy", content["bits"])

# Real data, which `field` of real_test.ts repeats. Whole numbers of under 11 bits are exact in every type.
fields = folder.parent / "fields"
fields.mkdir(exist_ok=True)
y, x = np.mgrid[:35, :9]
field = np.stack([3 * x + 2 * y - 100 + 10 * c for c in range(4)], -1).astype("f4")
one, three = field[..., 0].copy(), field[..., :3].copy()
for kind in ["i1", "i2", "i4", "f2", "f8"]:
    tifffile.imwrite(fields / f"1_{kind}.tif", one.astype(kind))
tifffile.imwrite(fields / "1_big_endian_predictor.tif", one.astype("i2"), byteorder=">", compression="lzw", predictor=True)
tifffile.imwrite(fields / "3_big_endian_tiles.tif", three, byteorder=">", compression="zlib", predictor=True, tile=(16, 16), photometric="rgb")
tifffile.imwrite(fields / "1_no_data.tif", one.astype("i2"), extratags=[(42113, "s", 0, "-100")])
np.save(fields / "1_big_endian.npy", one.astype(">f8"))
np.save(fields / "1_i8.npy", one.astype("i8"))
np.save(fields / "2_half.npy", field[..., :2].astype("f2"))
np.save(fields / "3_fortran.npy", np.asfortranarray(three))
np.save(fields / "3_batch_channels_first.npy", three.transpose(2, 0, 1)[None].copy())


def stored_from_bottom(exr: bytes, blocks: int) -> bytes:
    """The same file with its blocks in the other order. The table of them still goes from the top."""
    table = next(at for at in range(len(exr)) if struct.unpack_from("<Q", exr, at)[0] == at + 8 * blocks)
    starts = [*struct.unpack_from(f"<{blocks}Q", exr, table), len(exr)]
    header = exr[:table].replace(b"lineOrder\0\1\0\0\0\0", b"lineOrder\0\1\0\0\0\1")
    moved = struct.pack(f"<{blocks}Q", *(starts[0] + len(exr) - end for end in starts[1:]))
    return header + moved + b"".join(exr[starts[i] : starts[i + 1]] for i in reversed(range(blocks)))


def exr(name: str, channels: list[str], compression: str, kind: str = "float") -> Path:
    """Writes the plainest file that there is, and has OpenEXR convert it."""
    order = np.argsort(channels)
    window = struct.pack("<4i", 0, 0, 8, 34)
    attributes = {
        "channels\0chlist": b"".join(channels[c].encode() + struct.pack("<x4i", 2, 0, 1, 1) for c in order) + b"\0",
        "compression\0compression": b"\0",
        "dataWindow\0box2i": window,
        "displayWindow\0box2i": window,
        "lineOrder\0lineOrder": b"\0",
        "pixelAspectRatio\0float": struct.pack("<f", 1),
        "screenWindowCenter\0v2f": bytes(8),
        "screenWindowWidth\0float": struct.pack("<f", 1),
        "notes\0unknown": b"which a reader must pass",
    }
    fields_ = (key.encode() + struct.pack("<xi", len(value)) + value for key, value in attributes.items())
    header = b"v/1\1\2\0\0\0" + b"".join(fields_) + b"\0"
    rows = [struct.pack("<2i", y, 36 * len(order)) + field[y].T[order].tobytes() for y in range(35)]
    table = struct.pack("<35Q", *(len(header) + 8 * 35 + y * len(rows[0]) for y in range(35)))
    plain = fields / "plain.exr"
    plain.write_bytes(header + table + b"".join(rows))
    options = ["--convert", "-z", compression, "--pixelmode", kind, "-o", fields / name]
    subprocess.run(["exrmetrics", *options, plain], check=True)
    plain.unlink()
    return fields / name


exr("1_depth.exr", ["Z"], "rle")
exr("2_piz.exr", list("YA"), "piz", "half")
exr("3_layer.exr", [f"View.{c}" for c in "RGB"], "pxr24", "half")
exr("4_mixed.exr", list("RGBA"), "zips", "mixed")
turned = exr("3_from_bottom.exr", list("RGB"), "zip")
turned.write_bytes(stored_from_bottom(turned.read_bytes(), 3))
subprocess.run(["exrmaketiled", "-m", "-t", "8", "8", fields / "3_from_bottom.exr", fields / "3_tiled_levels.exr"], check=True)
