"""Makes checked topics from a topics file or from what a caller passes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import evolve

from cams_core.data.errors import InputError
from cams_core.data.handoffs import Sources, Topic
from cams_core.data.records import Document
from cams_core.storage.files import LimitError
from cams_core.storage.jsonlines import read_json_values
from cams_core.storage.serialize import checked, structure
from cams_core.text.dates import iso_date

MAX_DOCUMENTS = 10_000
MAX_TOPIC_CHARACTERS = 8_000_000
"""About 1,300,000 words. The two limits are what a run can do in 8 GB."""
MAX_QUESTION_CHARACTERS = 1_000

Documents = Iterable[Document | str | Mapping[str, Any]] | Mapping[str, str]
"""Records, bare texts, `{"id", "text"}` objects, or a mapping from id to text."""

_SPLIT_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")
_OPTIONAL_TEXT = ("title", "date", "source")


def _name(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _document(item: Any, number: int) -> Document:
    if isinstance(item, Document):
        return checked(item, Document)
    if isinstance(item, str):
        return Document(f"doc{number}", item)
    if not isinstance(item, Mapping):
        raise ValueError(f"expected text or an object with `text`, not {type(item).__name__}")
    # Corpora use these keys for other things too, and unknown content is to be ignored.
    kept = {k: v for k, v in item.items() if k not in _OPTIONAL_TEXT or isinstance(v, str)}
    blocks = kept.pop("blocks", None)
    if isinstance(blocks, list | tuple) and any(
        isinstance(b, Mapping) and "kind" in b for b in blocks
    ):
        kept["blocks"] = blocks
    return structure({**kept, "id": _name(item.get("id", f"doc{number}"))}, Document)


def _check_blocks(document: Document) -> None:
    reached = 0
    for index, block in enumerate(document.blocks):
        if (
            not reached
            <= block.start
            <= block.start + block.lead
            <= block.end
            <= len(document.text)
        ):
            raise ValueError(f"block {index} is out of order or outside the text")
        if block.parent is not None and not 0 <= block.parent < index:
            raise ValueError(f"the parent of block {index} is not an earlier block")
        reached = block.end


def _with_iso_date(document: Document) -> Document:
    """Dates are compared as text, which only ISO 8601 allows. A year or a month alone will do."""
    if re.fullmatch(r"\d{4}(-\d\d(-\d\d([T ].*)?)?)?", document.date or ""):
        return document
    return evolve(document, date=iso_date(document.date))


def as_documents(documents: Documents) -> tuple[Document, ...]:
    if isinstance(documents, Sources):
        return documents
    if isinstance(documents, str | bytes | Document) or not isinstance(documents, Iterable):
        raise InputError("Expected a list of documents.")
    items: Iterable[Any] = documents
    if isinstance(documents, Mapping):
        items = [{"id": doc_id, "text": text} for doc_id, text in documents.items()]
    made = []
    for number, item in enumerate(items, 1):
        try:
            made.append(_with_iso_date(_document(item, number)))
            _check_blocks(made[-1])
        except ValueError as error:
            raise InputError(f"Document {number}: {error}.") from error
    return tuple(made)


def check_size(name: object, documents: int = 0, characters: int = 0) -> None:
    """Raises `LimitError` if one run cannot take so much. `name` is what went over the limit."""
    for size, limit, unit in (
        (documents, MAX_DOCUMENTS, "documents"),
        (characters, MAX_TOPIC_CHARACTERS, "characters of text"),
    ):
        if size > limit:
            raise LimitError(
                f"{name} goes over the limit of {limit:,} {unit} for one run. Split the sources "
                "and run each part alone, or give the parts as topics to `cams batch`."
            )


def check_documents(documents: tuple[Document, ...]) -> None:
    """Raises `InputError` unless the pipeline can work on these documents."""
    check_size("The topic", len(documents), sum(len(document.text) for document in documents))
    if not any(document.text.strip() for document in documents):
        raise InputError("There is no text to work on: every document is empty.")
    doc_id, count = Counter(document.id for document in documents).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} documents have the id '{doc_id}'. Give each its own.")
    for document in documents:
        # JSON would join the two halves into one character and shift every later offset.
        if _SPLIT_PAIR.search(document.text):
            raise InputError(f"'{document.id}' holds undecoded UTF-16 surrogate pairs.")


def check_question(question: str) -> None:
    if not any(map(str.isalnum, question)):
        raise InputError("There is no question to answer: it is missing or empty.")
    if len(question) > MAX_QUESTION_CHARACTERS:
        raise InputError(
            f"The question is over the limit of {MAX_QUESTION_CHARACTERS:,} characters."
        )


def topic_from_dict(data: Any) -> Topic:
    if not isinstance(data, Mapping):
        raise InputError("expected an object with `id` and `documents`.")
    for key in ("id", "documents"):
        if data.get(key) is None:
            raise InputError(f"the topic has no `{key}`.")
    lists = {key: data.get(key) or [] for key in ("statements", "claims")}
    try:
        topic = structure({"id": _name(data["id"]), "documents": [], **lists}, Topic)
    except ValueError as error:
        raise InputError(f"{error}.") from error
    extras = {key: value for key, value in data.items() if key not in ("id", "documents", *lists)}
    return Topic(topic.id, as_documents(data["documents"]), topic.statements, topic.claims, extras)


def read_topics(path: str | PathLike[str]) -> Iterator[Topic]:
    """Streams a topics file. A bad line raises `InputError` with its number."""
    for where, data in read_json_values(Path(path)):
        try:
            yield topic_from_dict(data)
        except InputError as error:
            raise InputError(f"{where}: {error}") from error
