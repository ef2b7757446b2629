"""JSON and JSON Lines: objects with a text, alone, in a list or under a key such as `documents`."""

from collections.abc import Iterator
from typing import Any

from cams_core import Document, InputError
from cams_core.reading import SourceFile
from cams_core.storage import check_size, json_values
from cams_core.text import iso_date

_TEXT = ("text", "content", "body", "article", "page_content")
_LISTS = ("documents", "articles", "items", "data", "results")
_DATE = ("date", "published", "published_at", "publishedat")


def _texts(item: dict[str, Any], keys: tuple[str, ...]) -> dict[str, str]:
    """The keys that hold text, or a list of paragraphs."""
    texts = {}
    for key in keys:
        value = item.get(key)
        if isinstance(value, list) and all(isinstance(part, str) for part in value):
            value = "\n\n".join(value)
        if isinstance(value, str) and value.strip():
            texts[key] = value
    return texts


def _first_text(item: dict[str, Any], keys: tuple[str, ...]) -> str | None:
    return next(iter(_texts(item, keys).values()), None)


def _fields(value: Any) -> dict[str, Any]:
    return {k.strip().lower(): v for k, v in value.items()} if isinstance(value, dict) else {}


def _members(value: Any) -> list[Any]:
    """What a list holds, or an object that maps ids to documents."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else []
    if _fields(value).keys() & {*_TEXT, *_LISTS}:
        return [value]
    return [{"id": key} | inner for key, inner in value.items() if isinstance(inner, dict)]


def _items(value: Any, where: str, file: SourceFile) -> Iterator[tuple[str, dict[str, Any]]]:
    item = {"text": value} if isinstance(value, str) else _fields(value)
    if "format_version" in item and "clusters" in item:
        raise InputError(f"{where} is a result of CAMS, not a source. `cams render` shows it.")
    lists = {key: members for key in _LISTS if (members := _members(item.get(key)))}
    if _texts(item, _TEXT) or not lists:
        yield where, item
    for key, members in lists.items():
        for position, inner in enumerate(members, 1):
            yield from _items(inner, f"{where}, {key.removesuffix('s')} {position}", file)
    for key in sorted(item.keys() - lists.keys()):
        if any(_texts(_fields(inner), _TEXT) for inner in _members(item[key])):
            file.warn(f"{where} has text under `{key}`, which is not read. Name it `documents`.")


def read(file: SourceFile) -> Iterator[Document]:
    items: list[tuple[str, dict[str, Any]]] = []
    for where, value in json_values(file.text(), file.name):
        items += _items(value, where, file)
        check_size(file.name, len(items))
    if not any(_first_text(item, _TEXT) for _, item in items):
        raise InputError(
            f"{file.name} has no object with a `text`, `content` or `body`, "
            "at its top or under `documents`."
        )
    for number, (where, item) in enumerate(items, 1):
        if (text := _first_text(item, _TEXT)) is None:
            file.warn(f"{where} has no `text`. It was left out.")
            continue
        for name, other in _texts(item, _TEXT).items():
            if other not in text:
                file.warn(f"{where} has two texts. The one under `{name}` was left out.")
        key = item["id"] if isinstance(item.get("id"), str | int) else number
        if isinstance(item.get("source"), dict):
            item["source"] = item["source"].get("name")
        yield Document(
            file.name if len(items) == 1 else f"{file.name}#{key}",
            text,
            title=_first_text(item, ("title", "headline")),
            date=iso_date(_first_text(item, _DATE)),
            source=_first_text(item, ("source", "publisher", "author")),
        )
