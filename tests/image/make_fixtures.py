"""Writes fixtures/ with other people's encoders. Needs numpy, Pillow, tifffile, imagecodecs and ImageMagick.

Every picture is `pattern` of decode_test.ts. A name is <content>_<variant>, and the content says which channels it has.
"""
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
tifffile.imwrite(folder / "grey_refused_signed.tif", content["grey"].astype("i2"))
tifffile.imwrite(folder / "grey_refused_range.tif", content["grey"].astype("f4"))
