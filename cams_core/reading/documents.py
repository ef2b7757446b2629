"""Reads the files and folders that a user names into documents."""

import hashlib
import json
import logging
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Protocol

from attrs import evolve, field, frozen

from cams_core.data.errors import CamsError, ConfigError, InputError
from cams_core.data.handoffs import Sources
from cams_core.data.records import Document
from cams_core.reading.finding import STANDARD_INPUT, Found, distinct_names, find_files
from cams_core.reading.stamps import stamp
from cams_core.reading.unread import refuse_known_format
from cams_core.registry.discovery import Registry, default_registry
from cams_core.registry.speaking import spoken
from cams_core.reporting.rendering import is_report, is_report_text
from cams_core.runtime.progress import BY_SHARE, progress_bar
from cams_core.storage.cache import Cache, digest
from cams_core.storage.files import LimitError, decode, read_bytes, read_stream
from cams_core.storage.serialize import checked, structure, unstructure
from cams_core.storage.topics import MAX_TOPIC_CHARACTERS, check_size
from cams_core.text.tokens import words

MAX_NESTING = 10
"""Of files within files, such as an attachment of a forwarded email."""

_BUILT_IN_PLUGIN = "readers"
_IS_REPORT = "is a report that CAMS wrote, not a source."
_IS_DRAFT = "has the same text as the draft, so it is no source."
_NO_LIBRARY = "needs a library that did not load"
_LONGEST_WORD = 30
_log = logging.getLogger("cams")


class _NoSourceError(InputError):
    """A file that holds no evidence, so that a result is complete without it."""


@frozen
class _Reading:
    documents: list[Document]
    warnings: list[str]
    notes: list[str]


class Reader(Protocol):
    """One file format.

    It may also have `recognizes(data: bytes) -> bool`, to claim a file whose name does not tell.
    """

    @property
    def suffixes(self) -> tuple[str, ...]:
        """In lower case, with the dot."""

    def read(self, file: "SourceFile") -> Iterable[Document]:
        """One document with the id `file.name`, or several whose ids start with it.

        Raises `InputError`, naming the file, if it is damaged. The core adds the file's hash.
        """


class Readers:
    """Picks the reader of each file. `chosen` maps a suffix, or "" for any, to a reader's name."""

    def __init__(
        self, chosen: Mapping[str, str] | None = None, registry: Registry | None = None
    ) -> None:
        self._registry = registry or default_registry()
        self._names = dict(chosen or {})
        self._chosen: dict[str, Reader] = {
            suffix.lower(): self._registry.build("reader", name)
            for suffix, name in (chosen or {}).items()
        }
        self._own: dict[str, Reader] = {}
        self._added: dict[str, Reader] = {}
        for row in self._registry.listing():
            if row.kind == "reader" and row.status != "unavailable":
                name = f"{row.plugin}:{row.name}"
                group = self._own if row.plugin == _BUILT_IN_PLUGIN else self._added
                try:
                    group[name] = self._registry.build("reader", name)
                except Exception as error:
                    _log.warning(f"The reader '{name}' did not load: {error}")

    @cached_property
    def identity(self) -> str:
        """Changes whenever a reading of the same file might."""
        readers = self._own | self._added
        return digest(self._names, list(readers), stamp([spoken(), *readers.values()]))

    def pick(self, file: "SourceFile") -> Reader:
        """The choice, else by suffix, else by content, else text. CAMS's own readers go first."""
        suffix = PurePosixPath(file.name).suffix.lower()
        if chosen := self._chosen.get(suffix) or self._chosen.get(""):
            return chosen
        for group in (self._own, self._added):
            names = [name for name, reader in group.items() if suffix in reader.suffixes]
            if len(names) > 1:
                raise ConfigError(
                    f"{' and '.join(names)} both read {suffix} files. "
                    f"Pick one: --reader {suffix}={names[0]}"
                )
            if names:
                return group[names[0]]
        for reader in (*self._own.values(), *self._added.values()):
            if hasattr(reader, "recognizes") and reader.recognizes(file.data):
                return reader
        refuse_known_format(file.name, suffix)
        text: Reader = self._registry.build("reader", f"{_BUILT_IN_PLUGIN}:text")
        return text


@frozen
class SourceFile:
    """What a reader is given."""

    name: str
    data: bytes = field(repr=False)
    warn: Callable[[str], None] = _log.warning
    """Says that a part of the file went unread, which makes a result incomplete."""
    _readers: Readers | None = None
    _depth: int = 0
    note: Callable[[str], None] = _log.warning
    """Says anything else that the user should know of the file."""
    advance: Callable[[float], None] = lambda share: None
    """Says that so much more of a slow file is read, as a share of 1."""

    def text(self, *, prose: bool = False) -> str:
        """The content in whatever encoding it was saved, with LF line ends.

        `prose` has little markup, so too much of it is refused before it is parsed.
        """
        text = decode(self.data, self.name).replace("\r\r\n", "\n").replace("\r\n", "\n")
        check_size(self.name, characters=len(text) // 5)  # leaves room for markup
        if prose and len(text) > MAX_TOPIC_CHARACTERS:  # a very long word is an inline picture
            check_size(self.name, characters=sum(len(w[:_LONGEST_WORD]) + 1 for w in text.split()))
        return text.replace("\r", "\n")

    def read_part(self, name: str, data: bytes) -> list[Document]:
        """The documents of a file within this one. If it cannot be read, a warning says so."""
        if self._depth >= MAX_NESTING:
            raise LimitError(f"{self.name} is over the limit of {MAX_NESTING} nested files.")
        try:
            part = evolve(self, name=f"{self.name}/{name}", data=data, depth=self._depth + 1)
            return _read_source(evolve(part, advance=lambda share: None), _read)
        except LimitError:
            raise
        except InputError as error:
            tell = self.note if isinstance(error, _NoSourceError) else self.warn
            tell(f"{error} It was left out.")
            return []


def _read(file: SourceFile) -> list[Document]:
    if not file.data.strip():
        raise _NoSourceError(f"{file.name} is empty.")
    reader = (file._readers or Readers()).pick(file)
    try:
        documents = [checked(document, Document) for document in reader.read(file)]
    except CamsError:
        raise
    except MemoryError as error:
        raise LimitError(f"{file.name} is too large to read in the memory available.") from error
    except RecursionError as error:
        raise LimitError(f"{file.name} is nested too deeply to read.") from error
    except ImportError as error:
        raise InputError(f"{file.name} {_NO_LIBRARY} ({error}).") from error
    except Exception as error:  # parsers raise whatever they like on a damaged file
        raise InputError(
            f"{file.name} is damaged, or not what its name says ({type(error).__name__}: {error})."
        ) from error
    if not any(document.text.strip() for document in documents):
        raise InputError(f"{file.name} has no text.")
    sha256 = hashlib.sha256(file.data).hexdigest()
    for document in documents:
        if not document.text.strip():
            file.note(f"{document.id} has no text. It was left out.")
    return [evolve(d, sha256=d.sha256 or sha256) for d in documents if d.text.strip()]


def _read_once(cache: Cache, identity: str, file: SourceFile) -> list[Document]:
    """Reads through the cache, which also keeps what the reader had to say."""
    key = digest("reading", identity, file.name, hashlib.sha256(file.data).hexdigest())
    kept = cache.get_many([key]).get(key)
    reading = structure(json.loads(kept), _Reading) if kept else _Reading([], [], [])
    try:
        if not kept:
            recorded = evolve(file, warn=reading.warnings.append, note=reading.notes.append)
            reading.documents.extend(_read(recorded))
            if not any(_NO_LIBRARY in warning for warning in reading.warnings):
                cache.set_many({key: json.dumps(unstructure(reading)).encode()})
        return reading.documents
    finally:
        for tell, messages in ((file.warn, reading.warnings), (file.note, reading.notes)):
            for message in messages:
                tell(message)


def _why_no_source(text: str, draft: str) -> str:
    """A report or the draft would bear out every statement, true or false."""
    if is_report_text(text):
        return _IS_REPORT
    return _IS_DRAFT if draft and words(text) == words(draft) else ""


def _read_source(
    file: SourceFile, read: Callable[[SourceFile], list[Document]], draft: str = ""
) -> list[Document]:
    if is_report(file.data):
        raise _NoSourceError(f"{file.name} {_IS_REPORT}")
    documents = read(file)
    reasons = [_why_no_source(document.text, draft) for document in documents]
    if all(reasons):
        raise _NoSourceError(f"{file.name} {reasons[0]}")
    if draft and words(" ".join(document.text for document in documents)) == words(draft):
        raise _NoSourceError(f"{file.name} {_IS_DRAFT}")
    for document, reason in zip(documents, reasons, strict=True):
        if reason:
            file.note(f"{document.id} {reason} It was left out.")
    return [document for document, reason in zip(documents, reasons, strict=True) if not reason]


def _content(found: Found) -> bytes:
    if found.path == STANDARD_INPUT:
        return read_stream(sys.stdin.buffer, "Standard input")
    return read_bytes(found.path)


def _with_distinct_ids(documents: Iterable[Document]) -> list[Document]:
    by_id, repeats = dict[str, Document](), Counter[str]()
    for document in documents:
        doc_id = document.id
        while doc_id in by_id:
            repeats[document.id] += 1
            doc_id = f"{document.id} ({repeats[document.id] + 1})"
        by_id[doc_id] = evolve(document, id=doc_id)
    return list(by_id.values())


def read_documents(
    paths: Iterable[str | PathLike[str]],
    *,
    warn: Callable[[str], None] | None = None,
    exclude: Iterable[str | PathLike[str]] = (),
    readers: Mapping[str, str] | None = None,
    registry: Registry | None = None,
    draft: str = "",
    allow_reports: bool = False,
    within: Iterable[str | PathLike[str]] = (),
    cache: Cache | None = None,
    progress: bool = False,
) -> Sources:
    """The documents in files and folders; "-" is standard input. Oldest first if all are dated.

    A file that cannot be read is left out and passed to `warn`, which logs by default. So is
    one with the words of `draft`, and a report of CAMS, unless `allow_reports`.
    `readers` names the reader of a suffix, as in `{".pdf": "ocr"}`; the key "" is any file.
    With `within`, a link in a folder is followed only if it ends in one of those folders.
    With a pipeline's `cache`, a file is read only if it is new or has changed.
    Raises `InputError` if a path is missing, a limit is passed or nothing is left.
    """
    named = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
    picker = Readers(readers, registry)
    problems: list[str] = []
    notes: list[str] = []
    bounds = [Path(folder).resolve() for folder in within]
    files = find_files(named, map(Path, exclude), problems.append, bounds)
    documents: list[Document] = []
    characters = 0
    reader = partial(_read_once, cache, picker.identity) if cache else _read
    with progress_bar("reading", len(files), progress, bar_format=BY_SHARE) as bar:
        for number, (found, name) in enumerate(zip(files, distinct_names(files), strict=True)):
            bar.update(number - bar.n)
            name = "stdin" if found.path == STANDARD_INPUT else name
            try:
                file = SourceFile(name, _content(found), problems.append, picker)
                file = evolve(file, note=notes.append, advance=bar.update)
                read = reader(file) if allow_reports else _read_source(file, reader, draft)
            except InputError as error:
                if found.named and (isinstance(error, LimitError) or len(files) == 1):
                    raise
                kind = notes if isinstance(error, _NoSourceError) else problems
                kind.append(f"{error} It was left out.")
                continue
            documents += read
            characters += sum(len(document.text) for document in read)
            check_size(f"With {name}, the input", len(documents), characters)
    warnings = (*notes, *problems)
    if not documents:
        reasons = "".join(f"\n  {p.removesuffix(' It was left out.')}" for p in warnings[:20])
        raise InputError(f"There is no source to read in {', '.join(map(str, named))}.{reasons}")
    for warning in warnings:
        (warn or _log.warning)(warning)
    if all(document.date for document in documents):
        documents.sort(key=lambda document: (document.date or "")[:10])
    sources = Sources(_with_distinct_ids(documents))
    sources.warnings, sources.unread = warnings, tuple(problems)
    return sources
