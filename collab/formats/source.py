"""The bytes of a file as text and as JSON, however they were saved."""

import codecs
import json
import math
import re
from functools import cached_property

import msgspec

from collab.errors import BadFile, TooLarge
from collab.limits import Limits
from collab.plan.values import Json, check_nesting, encode, show

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PADDING = " \t\r\n\x00\x1a\ufeff"


class Source:
    def __init__(self, data: bytes, limits: Limits) -> None:
        if len(data) > limits.upload_bytes:
            raise TooLarge(f"a file may have at most {limits.upload_bytes} bytes")
        self.data = data
        self.limits = limits
        self.warnings: list[str] = []

    @property
    def is_binary(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"AutoCAD Binary DXF"))

    @cached_property
    def text(self) -> str:
        encoding = self._marked_encoding()
        try:
            return self.data.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            if encoding or error.reason == "unexpected end of data":
                raise BadFile(
                    f"the file is cut off or damaged: byte {error.start} is not {error.encoding}"
                ) from None
        self.warnings.append("the file is not UTF-8, so it was read as Windows-1252")
        return self.data.decode("cp1252", errors="replace")

    @cached_property
    def json(self) -> Json:
        """The file's JSON value, or None where it does not start like JSON."""
        text = self.text.rstrip(_PADDING).lstrip("\ufeff")
        if not re.match(r"\s*[\[{]", text):
            return None
        try:
            try:
                value = msgspec.json.decode(text)
            except msgspec.DecodeError:
                value = _decode_slowly(text)
        except RecursionError:
            raise TooLarge(
                f"arrays and objects may nest at most {self.limits.nesting} deep"
            ) from None
        check_nesting(value, self.limits.nesting)
        return value

    def unrecognised(self, known: list[str]) -> BadFile:
        start = self.text.strip(_PADDING)[:2000]
        if not start:
            return BadFile("the file is empty")
        if start.startswith("<") and re.search(r"<(project|design)[\s>]", start):
            return BadFile(
                "line 1 starts Floorplanner's old XML format; export the project again as JSON"
            )
        return BadFile(f"the file is none of {', '.join(known)}: line 1 starts {show(start)}")

    def _marked_encoding(self) -> str | None:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        # Every text format starts with ASCII, so unmarked UTF-16 shows as alternate zeros.
        if re.match(rb"([^\0]\0){2}", self.data):
            return "utf-16-le"
        if re.match(rb"(\0[^\0]){2}", self.data):
            return "utf-16-be"
        return None


def _decode_slowly(text: str) -> Json:
    """The standard library's parser, for the line and column of a fault."""

    def finite(literal: str) -> float:
        if not math.isfinite(number := float(literal)):
            found = re.search(rf"[:,\[]\s*({re.escape(literal)})", text)
            raise json.JSONDecodeError(f"{literal[:40]} is no finite number", text, _start(found))
        return number

    try:
        value = json.loads(text, parse_constant=finite, parse_float=finite)
        encode(value)
    except json.JSONDecodeError as error:
        rest = text[error.pos :]
        cut_off = error.msg.startswith("Unterminated") or not re.search(r"[\]}]", rest)
        cause = "is cut off" if cut_off else f"is not valid JSON ({error.msg})"
        raise BadFile(f"the file {cause} at line {error.lineno}, column {error.colno}") from None
    except UnicodeEncodeError as error:
        half = ord(error.object[error.start])
        raise BadFile(f"the file holds half of a Unicode pair: \\u{half:04x}") from None
    except ValueError as error:
        raise BadFile(f"the file holds a number that cannot be stored: {error}") from None
    return value


def _start(found: re.Match[str] | None) -> int:
    return found.start(1) if found else 0
