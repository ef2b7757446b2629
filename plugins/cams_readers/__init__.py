"""Readers of users' files. Each format's parser is imported when a file of it is met."""

import re
from collections.abc import Iterable
from importlib import import_module

from attrs import frozen

from cams_core import Component, Document, InputError, hookimpl
from cams_core.reading import SourceFile


@frozen
class Format:
    module: str
    summary: str
    suffixes: tuple[str, ...]
    start: bytes | None = None
    """A pattern for the first bytes of such a file."""

    def recognizes(self, data: bytes) -> bool:
        return bool(self.start and re.match(self.start, data[:4096], re.IGNORECASE | re.DOTALL))

    def read(self, file: SourceFile) -> Iterable[Document]:
        # Downloads and renamed files often have the wrong suffix, and these starts cannot mislead.
        actual = next((f for f in _UNMISTAKABLE if f.recognizes(file.data)), self)
        if file.data.startswith(b"{\\rtf"):
            raise InputError(f"{file.name} is RTF, which has no reader. Save it as DOCX or text.")
        documents: Iterable[Document] = import_module(f"{__name__}.{actual.module}").read(file)
        return documents


_BLANK = rb"(?:\xef\xbb\xbf)?\s*"
_FORMATS = {
    "text": Format("plain", "Plain text, cited by line.", (".txt", ".text")),
    "markdown": Format("markdown", "Markdown, cited by line.", (".md", ".markdown")),
    "html": Format(
        "web",
        "The article of a web page, cited by paragraph.",
        (".html", ".htm", ".xhtml"),
        _BLANK + rb"(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*<(?:!doctype html|html)",
    ),
    "pdf": Format(
        "pdf", "PDF, and scans with the extra ocr, cited by page.", (".pdf",), rb"\s*%PDF-\d"
    ),
    # One module reads these three, and tells them apart by their content.
    "docx": Format(
        "office",
        "Word, cited by paragraph and clause.",
        (".docx", ".docm", ".dotx"),
        rb"PK\x03\x04.*(?:word/|xl/|ppt/|\[Content_Types\])",
    ),
    "xlsx": Format("office", "Excel, cited by sheet and row.", (".xlsx", ".xlsm")),
    "pptx": Format("office", "PowerPoint, cited by slide.", (".pptx", ".pptm", ".ppsx")),
    "csv": Format("delimited", "CSV and TSV, cited by row.", (".csv", ".tsv")),
    "email": Format(
        "mail.mime",
        "Email and its attachments, cited by paragraph.",
        (".eml", ".mht", ".mhtml"),
        rb"(?=[\w-]+: )(?=(?:.*\n)?From: )(?:.*\n)?(?:MIME-Version|Message-ID|Received): ",
    ),
    "mbox": Format(
        "mail.mbox",
        "A mailbox, message by message.",
        (".mbox", ".mbx"),
        _BLANK + rb"From \S[^\n]* \d\d:\d\d[^\n]*\n[\w-]+:",
    ),
    "outlook": Format("mail.outlook", "Outlook's saved mail.", (".msg",), rb"\xd0\xcf\x11\xe0"),
    "subtitles": Format(
        "subtitles",
        "WebVTT and SubRip, cited by time and speaker.",
        (".vtt", ".srt"),
        _BLANK + rb"(?:WEBVTT\s|\d+\s+\d+:\d\d:\d\d[,.]\d+ --> )",
    ),
    "json": Format(
        "records",
        "JSON or JSON Lines objects with a `text`.",
        (".json", ".jsonl", ".ndjson"),
        _BLANK + rb'\[?\s*\{\s*"',
    ),
}
_UNMISTAKABLE = [_FORMATS[name] for name in ("pdf", "docx", "mbox", "outlook", "subtitles")]


@hookimpl
def cams_readers() -> list[Component]:
    def offer(name: str, reader: Format) -> Component:
        return Component(name, lambda _: reader, reader.summary)

    return [offer(name, reader) for name, reader in _FORMATS.items()]
