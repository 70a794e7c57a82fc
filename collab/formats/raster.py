"""Checking an uploaded scan or photo by its content."""

import io
from typing import NamedTuple

from collab.errors import BadFile, TooLarge

MEDIA_TYPES = {"png": "image/png", "jpg": "image/jpeg", "webp": "image/webp"}

_EXTENSIONS = {"PNG": "png", "JPEG": "jpg", "MPO": "jpg", "WEBP": "webp"}  # Phones write MPO.
_ORIENTATION = 0x0112
_SIDEWAYS = (5, 6, 7, 8)


class Raster(NamedTuple):
    extension: str
    width: int
    """In pixels, as it is shown."""
    height: int


def check_raster(data: bytes, most_pixels: int) -> Raster:
    """This decodes all of it, so run it in a worker."""
    from PIL import Image

    Image.MAX_IMAGE_PIXELS = None  # Our own limit takes its place.
    try:
        image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP"))
    except Exception:
        raise BadFile("this is not a PNG, JPEG or WebP image") from None
    with image:
        (width, height), extension = image.size, _EXTENSIONS[str(image.format)]
        if width * height > most_pixels:
            raise TooLarge(f"an image may have {most_pixels:,} pixels, not {width} × {height}")
        if extension != "jpg" and getattr(image, "is_animated", False):
            raise BadFile("this image is animated; upload a still one")
        try:
            image.load()
            is_sideways = image.getexif().get(_ORIENTATION) in _SIDEWAYS
        except MemoryError:
            raise
        except Exception as error:
            raise BadFile(f"this image is cut off or damaged: {error}") from None
    return Raster(extension, *((height, width) if is_sideways else (width, height)))
