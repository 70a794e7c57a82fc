"""Lengths and angles that a file has as text, such as "120.5"."""

import re

from msgspec import inspect

from collab.errors import BadFile
from collab.plan.schema import SANE, LightSettings, Project
from collab.plan.values import Json, Path, pointer, show
from collab.plan.warnings import Warnings


def _measures_in(type_: inspect.Type, name: str = "") -> set[str]:
    """The names of the members that the schema gives a fractional number."""
    match type_:
        case inspect.FloatType():
            return {name}
        case inspect.StructType(fields=fields):
            return {found for each in fields for found in _measures_in(each.type, each.encode_name)}
        case inspect.UnionType(types=types):
            return {found for each in types for found in _measures_in(each, name)}
        case inspect.Metadata(type=inner) | inspect.ListType(item_type=inner):
            return _measures_in(inner, name)
    return set()


_COORDINATES = {"x", "y", "cx", "cy"}
# Floorplanner itself writes a camera's light as text, and must get it back so.
_MEASURES = _measures_in(inspect.type_info(Project)) - {*LightSettings.__struct_fields__}
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


def read_numbers(value: Json, path: Path, warnings: Warnings) -> Json:
    """The value at `path`, with numbers for such texts. Without its coordinates an element has no
    place, so a coordinate that cannot be read refuses the file."""
    if type(value) is list:
        return [read_numbers(each, (*path, index), warnings) for index, each in enumerate(value)]
    if type(value) is dict:
        return {name: read_numbers(each, (*path, name), warnings) for name, each in value.items()}
    if type(value) is not str or path[-1] not in _MEASURES:
        return value
    text = value.strip().replace("−", "-")
    if len(text) < 100 and _NUMBER.fullmatch(text) and not _THOUSANDS_OR_DECIMALS.fullmatch(text):
        if abs(number := float(text.replace(",", "."))) <= SANE:
            warnings.add("a number written as text was read as a number", pointer(path))
            return int(number) if number.is_integer() else number
    if path[-1] in _COORDINATES:
        raise BadFile(f"{pointer(path)} must be a number of cm, such as 120.5, not {show(value)}")
    return value
