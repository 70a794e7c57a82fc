"""Reading our pictures back."""

import io
from xml.etree import ElementTree

import numpy as np
import pypdfium2 as pdfium
from PIL import Image


def svg_marks(data, group):
    return ElementTree.fromstring(data).findall(f"*[@id='{group}']/*")


def svg_texts(data, group):
    return [mark.text for mark in svg_marks(data, group) if mark.text]


def pdf_pixels(data, per_mm=3):
    """The first page as rows of red, green and blue."""
    page = pdfium.PdfDocument(data)[0]
    return np.array(page.render(per_mm * 25.4 / 72).to_pil().convert("RGB"))


def png_pixels(data):
    return np.array(Image.open(io.BytesIO(data)).convert("RGB"))
