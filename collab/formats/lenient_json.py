"""JSON as people and language models write it: among prose, with comments and trailing commas.

What is skipped leaves its line breaks behind, so that a fault is named by its line in the file.
All of it works on UTF-8 bytes, and nothing here guesses at a value.
"""

import re
from codecs import BOM_UTF8
from itertools import islice

import msgspec

from collab.errors import BadFile, TooLarge
from collab.plan.values import Json, check_nesting

_COMMENT = rb"(?://|\#)[^\r\n]*+|/\*(?s:.*?)\*/"
_ODD_SPACES = rb"(?:\xc2\xa0 ?|\xe2\x80[\x80-\x8b]|\xe3\x80\x80)++"
"""No-break and other spaces, as in text that was copied from a web page."""
_GAP = rb"(?:\s++|%b|%b)*+" % (_COMMENT, _ODD_SPACES)
_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_UP_TO_AN_EXTRA = re.compile(
    rb'(?:[^"/#,\x80-\xff]++|%b|,(?!%b[\]}]))*+((%b)|(%b)|,)'
    % (_STRING, _GAP, _COMMENT, _ODD_SPACES)
)
"""Skips plain JSON, up to a comment, odd spaces or a trailing comma."""
_START = re.compile(rb"%b[\[{]" % _GAP)
_OBJECT_ON_A_LINE = re.compile(rb'^\{\s*+["/#]', re.MULTILINE)
_MARKUP_OR_DXF = re.compile(rb"\s*+(<(?!think|reason)|\d+[ \t]*[\r\n])")
"""But not the tags that a language model puts around its reasoning."""
_FENCE = re.compile(rb"^[ \t]{0,8}(?:```|~~~)[^\n]*", re.MULTILINE)
_PROSE = re.compile(rb"[^\"\[\]{},:]{2}")
_HALF_PAIR = re.compile(rb"\\u[dD][89abAB]\w\w(?!\\u[dD][c-fC-F])|\\u[dD][c-fC-F]\w\w")
_LONGEST_INTRODUCTION = 20_000
_MOST_FENCES = 200
_MOST_EXTRAS = 100_000
_BLANKS = bytes(byte if byte in b"\r\n" else 32 for byte in range(256))


def unfenced(data: bytes, warnings: list[str]) -> bytes:
    """The longest code block of a Markdown text; any other text as it is."""
    if _MARKUP_OR_DXF.match(data) or not _FENCE.search(data, 0, _LONGEST_INTRODUCTION):
        return data
    fences = list(islice(_FENCE.finditer(data), _MOST_FENCES))
    ends = [*(fence.start() for fence in fences[1::2]), len(data)]
    blocks = [(fence.end(), end) for fence, end in zip(fences[::2], ends, strict=False)]
    start, end = max(blocks, key=lambda block: block[1] - block[0])
    if _START.match(data) and fences[0].start() > end - start:
        return data  # Only the closing fence was copied, or a note follows the file.
    lines = data.count(b"\n", 0, start)
    which = (
        f"longest of {len(blocks)} Markdown code blocks" if blocks[1:] else "Markdown code block"
    )
    warnings.append(f"only the {which} was read, from line {lines + 2}")
    return b"\n" * lines + data[start:end]


def decode(data: bytes, nesting: int, warnings: list[str]) -> Json:
    """The value, or None where the text holds no JSON."""
    data = data.rstrip(b" \t\r\n\x00\x1a").removesuffix(BOM_UTF8).rstrip()
    if not _START.match(data):
        start = _OBJECT_ON_A_LINE.search(data, 0, _LONGEST_INTRODUCTION)
        if not start or _MARKUP_OR_DXF.match(data):
            return None
        warnings.append(f"the text before the JSON was skipped, to {_place(data, start.start())}")
        data = data[: start.start()].translate(_BLANKS) + data[start.start() :]
    try:
        value = msgspec.json.decode(_strict(data, warnings))
    except RecursionError:
        raise TooLarge(f"arrays and objects may nest at most {nesting} deep") from None
    except msgspec.DecodeError as error:
        raise BadFile(f"the file holds a value that cannot be stored: {error}") from None
    check_nesting(value, nesting)
    return value


def _strict(data: bytes, warnings: list[str]) -> bytes:
    fault = _fault_in(data)
    if fault and re.search(
        rb"[/#\xc2\xe2\xe3]|,\s*[\]}]", data[max(fault[0] - 200, 0) : fault[0] + 2]
    ):
        data = _without_extras(data, warnings)
        fault = _fault_in(data)
    if not fault:
        return data
    at, cause = fault
    if cause == "trailing characters" and _PROSE.match(data, at - 1):
        if not _OBJECT_ON_A_LINE.search(data, at):
            warnings.append(f"the text after the JSON was skipped, from {_place(data, at - 1)}")
            return data[: at - 1]
    nearby = max(at - 12, 0), at + 12
    if half := _HALF_PAIR.search(data, *nearby) if "surrogate" in cause or not cause else None:
        raise BadFile(f"the file holds half of a Unicode pair: {half[0].decode()}")
    if not cause or not re.compile(rb"[\]}]").search(data, at - 1):
        raise BadFile(f"the file is cut off at {_place(data, at)}")
    if word := re.compile(rb"NaN|Infinity").match(data, at):
        cause = f"{word[0].decode()} is no finite number"
    raise BadFile(f"the file is not valid JSON ({cause}) at {_place(data, at)}")


def _fault_in(data: bytes) -> tuple[int, str] | None:
    """The first fault's byte and cause, found without building any value. No cause: it ends."""
    try:
        msgspec.json.decode(data, type=msgspec.Raw)
    except msgspec.DecodeError as error:
        found = re.search(r"malformed: (.*) \(byte (\d+)\)", str(error))
        return (int(found[2]), found[1]) if found else (len(data), "")
    return None


def _without_extras(data: bytes, warnings: list[str]) -> bytes:
    plain, at = bytearray(data), 0
    firsts: dict[str, int] = {}
    for _ in range(_MOST_EXTRAS):
        if not (extra := _UP_TO_AN_EXTRA.match(data, at)):
            break
        start, at = extra.span(1)
        plain[start:at] = extra[1].translate(_BLANKS)
        name = "comments" if extra[2] else "special spaces" if extra[3] else "trailing commas"
        firsts.setdefault(name, start)
    else:
        raise TooLarge(f"a file may have at most {_MOST_EXTRAS} comments and trailing commas")
    warnings += (
        f"JSON has no {name}, so they were skipped, first at {_place(data, start)}"
        for name, start in firsts.items()
    )
    return bytes(plain)


def _place(data: bytes, at: int) -> str:
    start = data.rfind(b"\n", 0, at) + 1
    line, column = data.count(b"\n", 0, start) + 1, len(data[start:at].decode(errors="ignore")) + 1
    return f"line {line}, column {column}"
