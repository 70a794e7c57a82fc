"""The bytes of a file as text and as JSON, however they were saved."""

import codecs
import re
from collections import Counter
from functools import cached_property
from itertools import islice

from collab.errors import BadFile, TooLarge
from collab.formats import lenient_json
from collab.limits import Limits
from collab.plan.values import Json, show

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    # Every text format starts with ASCII, so unmarked UTF-16 shows as alternate zeros.
    (rb"([^\0]\0){2}", "utf-16-le"),
    (rb"(\0[^\0]){2}", "utf-16-be"),
)
_SCRIPTS = {
    ("cp932", "Japanese text (cp932)"): rb"(?:[\x81-\x98][\x40-\xfc])++(?![a-z])",
    ("gbk", "Chinese text (gbk)"): rb"(?:[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])++(?![a-z\x80-\xff])",
    ("cp1251", "Cyrillic text (cp1251)"): rb"[\xc0-\xff]{3,}",
}
_NO_ACCENT = rb"(?:(?<![A-Za-z])|(?=[\x80-\xff].[\x80-\xff]))"
_PADDING = " \t\r\n\x00\x1a\ufeff"
_MOST_STRAYS = 100_000
_DXF_RECORD = re.compile(rb"\n *0[ \r]*\n[A-Z3]|\0\0[A-Z3][A-Z]{3,15}\0")
_BYTES_FOR_EACH = {"values": 16, "arrays and objects": 48, "lines": 5, "DXF entities": 128}
"""How much of the upload limit one takes up. Real files spend about as much on each, or more."""


class Source:
    def __init__(self, data: bytes, limits: Limits, within: "Source | None" = None) -> None:
        """`within` is the zip that the file came out of, whose limits all its files share."""
        if len(data) > limits.upload_bytes:
            raise TooLarge(f"a file may have at most {limits.upload_bytes} bytes")
        self.data = data
        self.limits = limits
        self.warnings: list[str] = []
        self._counts: Counter[str] = within._counts if within else Counter()

    @property
    def is_zip(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))

    @property
    def is_binary(self) -> bool:
        return self.is_zip or self.data.startswith(b"AutoCAD Binary DXF")

    @property
    def code_page(self) -> str | None:
        """What a text that is not Unicode was taken for."""
        return self._decoded[1]

    @cached_property
    def text(self) -> str:
        return self._decoded[0].decode()

    @cached_property
    def json(self) -> Json:
        """The file's JSON value, or None where it holds none."""
        if self.is_binary:
            return None
        return lenient_json.decode(self._decoded[0], self.limits.nesting, self.warnings)

    def unrecognised(self, known: list[str]) -> BadFile:
        start = self._decoded[0].lstrip()[:2000].decode(errors="ignore").strip(_PADDING)
        if not start:
            return BadFile("the file is empty")
        return BadFile(f"the file is none of {', '.join(known)}: line 1 starts {show(start)}")

    def weigh(self) -> None:
        """Refuse a file of very many tiny parts by counting them. Parsed, each would take a
        hundred times its bytes."""
        room = max(self.limits.upload_bytes, Limits.upload_bytes)
        data = self.data if self.is_binary else self._transcoded
        self._counts["values"] += max(data.count(b","), data.count(b'"') // 4)
        self._counts["arrays and objects"] += data.count(b"[") + data.count(b"{")
        self._counts["lines"] += max(data.count(b"\n"), data.count(b"\r"))
        if len(data) > self.limits.plan_bytes and _is_kept_whole(data):
            # A quarter more, for long spellings of numbers and letters.
            if len(data.translate(None, b" \t\r\n")) > self.limits.plan_bytes * 1.25:
                raise TooLarge(f"a plan may have at most {self.limits.plan_bytes} bytes")
        for name, size in _BYTES_FOR_EACH.items():
            if name == "DXF entities" and b"SECTION" in data:
                self._counts[name] += sum(
                    1 for _ in islice(_DXF_RECORD.finditer(data), room // 100)
                )
            if self._counts[name] > room // size:
                raise TooLarge(f"a file may have at most {room // size} {name}")

    @cached_property
    def _transcoded(self) -> bytes:
        """The bytes, but UTF-8 in place of UTF-16 and UTF-32."""
        encoding = next((name for mark, name in _MARKS if re.match(mark, self.data)), None)
        try:
            return self.data.decode(encoding).encode() if encoding else self.data
        except UnicodeDecodeError as error:
            raise _damaged(error) from None

    @cached_property
    def _decoded(self) -> tuple[bytes, str | None]:
        """The content in UTF-8, which is a quarter of the size that a `str` can reach."""
        data, code_page = self._transcoded, None
        try:
            if not data.isascii():
                data.decode()
        except UnicodeDecodeError as error:
            if error.reason == "unexpected end of data":
                raise _damaged(error) from None
            if _is_mostly_utf8(data):
                line = data.count(b"\n", 0, error.start) + 1
                self.warnings.append(
                    f"bytes that are not UTF-8 were read as Windows-1252, first in line {line}"
                )
                text = re.sub("[\udc80-\udcff]", _stray, data.decode(errors="surrogateescape"))
            else:
                code_page, name = _likeliest_code_page(data)
                advice = "if names look wrong, save it as UTF-8"
                self.warnings.append(f"the file is not UTF-8, so it was read as {name}; {advice}")
                text = data.decode(code_page, errors="replace")
            data = text.encode()
        # A program that does not know the mark saves it as text, and adds its own.
        data = data.removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF8)
        return lenient_json.unfenced(data, self.warnings), code_page


def _is_kept_whole(data: bytes) -> bool:
    """All JSON is, but a drawing, and a runtime state, whose derived members are dropped."""
    return bool(re.match(rb"\W*?[\[{]", data[:99])) and not any(
        name in data for name in (b'"Entities"', b'"key"')
    )


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether it is marked so, or has as many good characters beyond ASCII as faults."""
    kept = len(data.decode(errors="ignore"))
    faults = len(data.decode(errors="replace")) - kept
    good = kept - len(data.translate(None, bytes(range(128, 256))))
    return faults <= _MOST_STRAYS and (good >= faults or data.startswith(codecs.BOM_UTF8))


def _likeliest_code_page(data: bytes) -> tuple[str, str]:
    """That of the script whose common letters make up most of what is not ASCII."""
    rows = [row[0] for row in islice(re.finditer(rb".?[\x80-\xff].{0,200}", data), 2000)]
    foreign = sum(byte > 127 for row in rows for byte in row)
    for script, common in _SCRIPTS.items():
        words = (word for row in rows for word in re.findall(_NO_ACCENT + common, row))
        if sum(byte > 127 for word in words for byte in word) > 0.75 * foreign:
            return script
    return "cp1252", "Windows-1252"


def _stray(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _damaged(error: UnicodeDecodeError) -> BadFile:
    return BadFile(f"the file is cut off or damaged: byte {error.start} is not {error.encoding}")
