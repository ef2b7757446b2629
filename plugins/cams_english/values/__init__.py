"""Finds the values in English text: figures, dates, names, negation and direction."""

from functools import lru_cache

from cams_core.language import Value
from cams_english.values.figures import figures
from cams_english.values.names import names
from cams_english.values.polarity import polarities, shouted_negations
from cams_english.values.times import times

_MASK = "\0"


@lru_cache(maxsize=2**16)
def find_values(text: str) -> tuple[Value, ...]:
    found: list[Value] = []
    free = list(text)
    for finder in (times, figures, shouted_negations, names, polarities):
        for value in finder(text if finder is polarities else "".join(free)):
            if _MASK not in free[value.start : value.end]:
                free[value.start : value.end] = _MASK * (value.end - value.start)
                found.append(value)
    return tuple(sorted(found, key=lambda value: value.start))
