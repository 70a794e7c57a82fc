"""Conversions in one call."""

import json

from collab import formats
from collab.plan.revision import Revision


def load(document, format=None, **options):
    """The runtime state of a file or a JSON document, and the warnings about it."""
    data = document if isinstance(document, bytes) else json.dumps(document).encode()
    root, warnings = formats.read(data, format, **options)
    return Revision.of(root).state, warnings


def export(document, format, options=None):
    """A file or a JSON document written in `format`, and the warnings about that."""
    data = document if isinstance(document, bytes) else json.dumps(document).encode()
    exported = formats.write(Revision.of(formats.read(data)[0]), format, options)
    return json.loads(exported.data), exported.warnings


def design(state, floor=0):
    return state["floors"][floor]["designs"][0]


def warned(warnings, words):
    return any(words in warning for warning in warnings)
