"""Valid JSON documents with a few values made hostile."""

import copy
import math

from hypothesis import strategies as st

_ODD = [None, True, 0, -1, 1, 0.05, 1e-300, 3, 90, 1e6, -1e7, 1e308, 10**30, "", "x", "nan", "1"]
_ODD += [[], {}, [[]], [{}], [0, 0], [[0, 0], [0, 0], [0, 0]], {"x": 0, "y": 0}]


def _slots(value):
    if isinstance(value, dict | list):
        for name in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, name
            yield from _slots(value[name])


def mutate(document, random):
    """Change one to four values anywhere in a copy of the document."""
    document = copy.deepcopy(document)
    for _ in range(random.randint(1, 4)):
        slots = list(_slots(document))
        holder, name = random.choice(slots)
        other, other_name = random.choice(slots)
        choice = random.random()
        if choice < 0.15:
            del holder[name]
        elif choice < 0.3:
            holder[name] = copy.deepcopy(other[other_name])
        elif choice < 0.65 and type(holder[name]) in (int, float) and abs(holder[name]) < 1e9:
            holder[name] = holder[name] * random.choice([0, -1, 1e-3, 0.5, 1.01, 2, 1000])
        else:
            holder[name] = copy.deepcopy(random.choice(_ODD))
    return document


def mutated(documents):
    randoms = st.randoms(use_true_random=True)
    return st.builds(mutate, st.sampled_from(documents), randoms)


def is_finite(value):
    numbers = (holder[name] for holder, name in _slots(value))
    return all(math.isfinite(number) for number in numbers if isinstance(number, float))
