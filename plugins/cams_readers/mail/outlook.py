"""Outlook's .msg, read as the email that it holds. Other files in its container are named."""

import io
import struct
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from email import message_from_string
from email.message import EmailMessage
from email.utils import format_datetime
from typing import Any

import olefile

from cams_core import Document, InputError
from cams_core.reading import MAX_NESTING, SourceFile
from cams_core.storage import LimitError, decode
from cams_readers.layout import tidy
from cams_readers.mail import mime

_OTHERS = {
    "EncryptedPackage": "encrypted. Save a copy without its password",
    "WordDocument": "an old Word file (.doc), which has no reader. Save it as DOCX",
    "Workbook": "an old Excel file (.xls), which has no reader. Save it as XLSX",
    "PowerPoint Document": "an old PowerPoint file (.ppt), which has no reader. Save it as PPTX",
}
# Property tags, from Microsoft's specification MS-OXPROPS.
_SUBJECT, _SENDER, _HEADERS, _BODY, _HTML, _RTF = "0037", "0C1A", "007D", "1000", "1013", "1009"
_DATA, _NAME, _SHORT_NAME, _CONTENT_ID, _TYPE = "3701", "3707", "3704", "3712", "370E"
_SENT = 0x00390040
_PROPERTIES = "__properties_version1.0"


class _Item:
    """A message or an attachment: a folder of the container."""

    def __init__(self, container: Any, entry: Any, path: str, name: str) -> None:
        self._container, self._entry, self._path, self._name = container, entry, path, name

    def stream(self, name: str) -> bytes:
        exists = name.lower() in self._entry.kids_dict
        return self._container.openstream(self._path + name).read() if exists else b""

    def binary(self, tag: str, kind: str = "0102") -> bytes:
        return self.stream(f"__substg1.0_{tag}{kind}")

    def text(self, tag: str) -> str:
        wide = self.binary(tag, "001F").decode("utf-16-le", "replace").rstrip("\0")
        narrow = self.binary(tag, "001E") or self.binary(tag)
        return wide or decode(narrow.rstrip(b"\0"), self._name)

    def folders(self, prefix: str) -> Iterator["_Item"]:
        for kid in self._entry.kids:
            if kid.name.startswith(prefix):
                yield _Item(self._container, kid, f"{self._path}{kid.name}/", self._name)


def _sent(item: _Item, depth: int) -> str:
    """The header has the sender's own day. The property is in UTC."""
    if written := message_from_string(item.text(_HEADERS))["Date"]:
        return tidy(str(written))
    table = item.stream(_PROPERTIES)[24 if depth else 32 :]
    ticks = dict(struct.iter_unpack("<I4xQ", table[: len(table) // 16 * 16])).get(_SENT)
    since = timedelta(microseconds=(ticks or 0) // 10)
    return format_datetime(datetime(1601, 1, 1, tzinfo=UTC) + since) if ticks else ""


def _email(item: _Item, file: SourceFile, depth: int = 0) -> EmailMessage:
    if depth > MAX_NESTING:
        raise LimitError(f"{file.name} is over the limit of {MAX_NESTING} nested files.")
    mail = EmailMessage(mime.POLICY)
    mail["Subject"], mail["Date"] = tidy(item.text(_SUBJECT)), _sent(item, depth)
    mail["From"] = tidy(item.text(_SENDER))
    plain, html = item.text(_BODY), item.text(_HTML)
    if not plain and not html and item.binary(_RTF):
        file.warn(f"{file.name} has its body only as rich text, which is not read. Save it as EML.")
    mail.set_content(plain)
    mail.add_alternative(html, subtype="html")
    for part in item.folders("__attach_version1.0_"):
        name = tidy(part.text(_NAME) or part.text(_SHORT_NAME)) or "attachment"
        if part.text(_TYPE).startswith("image/") and part.text(_CONTENT_ID):
            continue  # a logo
        inner = next(part.folders(f"__substg1.0_{_DATA}000D"), None)
        if inner and inner.stream(_PROPERTIES):
            mail.add_attachment(_email(inner, file, depth + 1))
        else:
            mail.add_attachment(part.binary(_DATA), "application", "octet-stream", filename=name)
    return mail


def read(file: SourceFile) -> Iterator[Document]:
    if not file.data.startswith(olefile.MAGIC):  # other programs give plain mail this suffix
        yield from mime.read(file)
        return
    try:
        container = olefile.OleFileIO(io.BytesIO(file.data))
    except (OSError, ValueError) as error:
        if file.name.lower().endswith(".msg"):
            raise
        raise InputError(f"{file.name} is encrypted or an old Office file, and damaged.") from error
    with container:
        if not container.exists(_PROPERTIES):
            problem = next((text for name, text in _OTHERS.items() if container.exists(name)), None)
            raise InputError(f"{file.name} is {problem or 'an old Office file with no reader'}.")
        mail = _email(_Item(container, container.root, "", file.name), file)
    yield from mime.documents(mail, file)
