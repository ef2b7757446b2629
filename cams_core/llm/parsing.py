"""Reads JSON out of replies as models really write them."""

import json
import re
from collections.abc import Container, Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

from attrs import frozen

Fields = Mapping[str, Any]
"""A record's keys, each with its type: `str`, `int`, `bool`, `list[str]` or a `Literal`."""

_SCHEMA_OF_TYPE: dict[Any, dict[str, Any]] = {
    str: {"type": "string"},
    int: {"type": "integer"},
    bool: {"type": "boolean"},
    list[str]: {"type": "array", "items": {"type": "string"}},
}
_DECODER = json.JSONDecoder(strict=False)
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


@frozen
class Records:
    """The well-formed records of a reply, and how many others it had."""

    items: tuple[dict[str, Any], ...]
    malformed: int = 0


def _object_schema(properties: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": dict(properties),
        "required": list(properties),
        "additionalProperties": False,
    }


def _schema_of(type_: Any) -> dict[str, Any]:
    return _SCHEMA_OF_TYPE.get(type_) or {"type": "string", "enum": list(get_args(type_))}


def records_schema(name: str, fields: Fields) -> dict[str, Any]:
    """The schema of `{name: [record, ...]}`, in the subset that every backend accepts."""
    record = _object_schema({key: _schema_of(type_) for key, type_ in fields.items()})
    return _object_schema({name: {"type": "array", "items": record}})


def without_reasoning(text: str) -> str:
    """The answer alone. Some chat templates open the `<think>` themselves."""
    answer = re.split(r"</think(?:ing)?>", text)[-1].strip()
    return "" if re.match(r"<think(?:ing)?>", answer) else answer


def _answer(text: str) -> str:
    # A model that is stuck on opening brackets would have each of them tried in turn.
    return re.sub(r"(?:[\[{]\s*){20,}", "", without_reasoning(text))


def _decoded(text: str, start: int) -> tuple[Any, int]:
    """The value at `start` and its end, or `None` and the next place to look."""
    try:
        return _DECODER.raw_decode(text, start)
    except (ValueError, RecursionError):
        return None, start + 1


def _repaired(text: str) -> Any:
    from json_repair import repair_json

    try:
        return repair_json(text, return_objects=True)
    except (ValueError, RecursionError):
        return None


def _candidates(value: Any, fields: Fields) -> Iterator[Any]:
    """What stands in the place of a record, however the list is wrapped."""
    if isinstance(value, dict) and fields.keys() & value.keys():
        yield value
    elif isinstance(value, dict):
        for inner in value.values():
            yield from _candidates(inner, fields)
    elif isinstance(value, list):
        found = [list(_candidates(item, fields)) for item in value]
        if any(found):
            for inner in found:
                yield from inner or [None]


def _scan(text: str, fields: Fields) -> Iterator[Any]:
    """Reads record by record where the whole is not JSON, so that a fault spoils only one."""
    keys = "|".join(map(re.escape, fields))
    record_start = re.compile(rf"""\{{[^{{}}\[]*?\b(?:{keys})["']?\s*:""")
    opening, position = re.compile(r"[{\[]"), 0
    while match := opening.search(text, position):
        value, position = _decoded(text, match.start())
        if value is not None:
            yield from _candidates(value, fields)
        elif record_start.match(text, match.start()):
            following = record_start.search(text, position)
            position = following.start() if following else len(text)
            end = text.find("}", match.start(), position)
            # Mending a record that has no end would pass half a quote off as a whole one.
            yield _repaired(text[match.start() : end + 1]) if end >= 0 else None


def _typed(value: Any, type_: Any) -> Any | None:
    if type_ is bool:
        return _TRUTH.get(str(value).lower())
    if type_ is int:
        return int(str(value)) if re.fullmatch(r"[0-9]{1,9}", str(value)) else None
    if type_ is str:
        return value.strip() or None if isinstance(value, str) else None
    if get_origin(type_) is Literal:
        return word if (word := str(value).strip().lower()) in get_args(type_) else None
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return [item.strip() for item in value if item.strip()]
    return None


def parse_records(text: str, fields: Fields, optional: Container[str] = ()) -> Records:
    """The records in a reply: fenced, after prose or reasoning, bare, damaged or cut off.

    An `optional` key that is missing, blank or of another type is `None`.
    """
    items, malformed = [], 0
    for found in _scan(_answer(text), fields):
        given = found if isinstance(found, dict) else {}
        record = {key: _typed(given.get(key), type_) for key, type_ in fields.items()}
        if any(value is None and key not in optional for key, value in record.items()):
            malformed += 1
        else:
            items.append(record)
    return Records(tuple(items), malformed)


def has_json(text: str) -> bool:
    return isinstance(_repaired(_answer(text)), dict | list)


def has_records(text: str, fields: Fields) -> bool:
    """Whether a reply gives a record, or says with an empty list that there is none."""
    found = parse_records(text, fields)
    return bool(found.items or (not found.malformed and re.search(r"\[\s*\]", _answer(text))))
