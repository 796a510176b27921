import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.mapping.digitising.pictures import open_picture
from tests.mapping.digitising.plain_map import stripes


def difference(one, other):
    assert one.size == other.size
    return np.abs(np.asarray(one, float) - np.asarray(other.convert("RGB"))).mean()


@pytest.mark.parametrize(
    ("mode", "name"), [("P", "a.png"), ("RGBA", "a.png"), ("CMYK", "a.jpg"), ("L", "a.jpg")]
)
def test_every_mode_gives_the_colours_that_it_shows(tmp_path, mode, name):
    stripes().convert(mode, palette=Image.Palette.ADAPTIVE).save(tmp_path / name, quality=95)
    shown = stripes().convert("L") if mode == "L" else stripes()
    assert difference(open_picture(tmp_path / name, None, 200), shown) < 1


def test_sixteen_bit_grey_is_scaled(tmp_path):
    grey = stripes().convert("L")
    Image.fromarray(np.asarray(grey).astype(np.uint16) * 257).save(tmp_path / "a.png")
    assert difference(open_picture(tmp_path / "a.png", None, 200), grey) == 0


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P"])
def test_transparent_black_is_white_paper(tmp_path, mode):
    Image.new(mode, (9, 9)).save(tmp_path / "a.png", **({"transparency": 0} if mode == "P" else {}))
    assert open_picture(tmp_path / "a.png", None, 200).getpixel((4, 4)) == (255, 255, 255)


def test_exif_orientation_is_applied(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6  # to be shown turned a quarter clockwise
    stripes().transpose(Image.Transpose.ROTATE_90).save(tmp_path / "a.jpg", exif=exif, quality=95)
    assert difference(open_picture(tmp_path / "a.jpg", None, 200), stripes()) < 3


def test_a_pdf_gives_the_page_asked_for(tmp_path):
    pdf = tmp_path / "a.pdf"
    Image.new("RGB", (50, 50)).save(pdf, save_all=True, append_images=[stripes()], resolution=72)
    assert difference(open_picture(pdf, 2, 72), stripes()) < 3
    assert open_picture(pdf, 2, 144).size == (400, 200)
    for page in (None, 0, 3):
        with pytest.raises(InvalidInputError, match="1 to 2"):
            open_picture(pdf, page, 72)


@pytest.mark.parametrize("side", [8_000, 12_000, 100_000])
def test_a_huge_picture_is_refused_from_its_header_alone(tmp_path, side):
    stripes().save(tmp_path / "a.png")
    content = (tmp_path / "a.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", side, side) + content[24:29]
    crc = struct.pack(">I", zlib.crc32(header))
    (tmp_path / "a.png").write_bytes(content[:12] + header + crc + content[33:])
    with pytest.raises(LimitExceededError, match="limit is 50 million"):
        open_picture(tmp_path / "a.png", None, 200)


def test_a_huge_page_is_refused_before_it_is_drawn(tmp_path):
    stripes().save(tmp_path / "a.pdf", resolution=2)
    with pytest.raises(LimitExceededError, match="20000 × 10000"):
        open_picture(tmp_path / "a.pdf", None, 200)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a.png", "damaged"),
        ("a.jpg", "damaged"),
        ("a.pdf", "damaged"),
        ("a.bmp", "not a PNG, JPEG or PDF"),
    ],
)
def test_half_a_file_or_another_kind_is_refused(tmp_path, name, cause):
    stripes().save(tmp_path / name)
    content = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) // 2])
    with pytest.raises(UnreadableFileError, match=cause):
        open_picture(tmp_path / name, None, 200)
