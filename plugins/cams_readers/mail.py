"""An email, and each attachment as a document of its own."""

import re
from collections.abc import Iterator
from email import message_from_bytes, policy
from email.message import EmailMessage
from email.utils import parseaddr
from typing import Any

from cams_core import Document, InputError
from cams_core.files import decode, wide_or_marked_encoding
from cams_core.reading import SourceFile
from cams_readers.layout import Layout
from cams_readers.web import article, paragraphs_of

_QUOTED = re.compile(r"^(?:On .{5,200}(?:\n.{0,100})?wrote:\s*\n)?(?:>.*\n?)+", re.MULTILINE)
_SIGNATURE = re.compile(r"^-- \n(?:.+\n?){0,8}\s*\Z", re.MULTILINE)
_LIST_ITEM = r"\n(?=[ \t]*(?:[-*•]|\d{1,2}[.)])[ \t])"


def _content(part: Any, name: str) -> str:
    data = part.get_payload(decode=True) or b""
    declared = part.get_content_charset("utf-8")
    try:
        text: str = data.decode("cp1252" if declared == "iso-8859-1" else declared)
    except (LookupError, UnicodeDecodeError):
        text = decode(data, name)
    return text.replace("\r\n", "\n")


def _paragraphs(body: Any, file: SourceFile) -> list[str]:
    text = _content(body, file.name)
    if body.get_content_subtype() == "html":
        return paragraphs_of(text)
    own = _QUOTED.sub("\n", text)
    is_reply = re.search(r"wrote:\s*\n>", text)
    if is_reply and own.strip():
        # Kept, another person's words would be cited as this sender's.
        file.warn(f"{file.name} quotes an earlier message, which was left out.")
        text = own
    text = re.sub(r"^[> ]*>", "", _SIGNATURE.sub("", text), flags=re.MULTILINE)
    if str(body.get_param("delsp", "")).lower() == "yes":
        text = text.replace(" \n", "")
    return re.split(rf"\n\s*\n|{_LIST_ITEM}", re.sub(r"(?<=\w-)\n(?=\w)", "", text))


def _attachments(part: Any, body: Any) -> Iterator[tuple[str, bytes]]:
    if part.get_content_type() == "message/rfc822":
        yield "forwarded.eml", part.get_payload(0).as_bytes()
    elif part.is_multipart():
        for child in part.get_payload():
            yield from _attachments(child, body)
    elif part is not body and (part.get_filename() or part.is_attachment()):
        is_logo = part.get_content_maintype() == "image" and not part.is_attachment()
        if not is_logo:
            yield part.get_filename() or "attachment", part.get_payload(decode=True) or b""


def read(file: SourceFile) -> Iterator[Document]:
    data = file.text().encode() if wide_or_marked_encoding(file.data) else file.data
    message: EmailMessage = message_from_bytes(data.lstrip(), policy=policy.default)
    if message.get_content_subtype() in ("encrypted", "pkcs7-mime", "x-pkcs7-mime"):
        raise InputError(f"{file.name} is encrypted. Save a decrypted copy.")
    body = message.get_body(("plain", "html"))
    if body is not None and file.name.lower().endswith((".mht", ".mhtml")):
        yield article(_content(body, file.name), file.name)
        return
    layout = Layout().add_paragraphs([] if body is None else _paragraphs(body, file))
    name, address = parseaddr(str(message["From"] or ""))
    sent = getattr(message["Date"], "datetime", None)
    yield layout.document(file.name, str(message["Subject"] or ""), sent, name or address)
    for part_name, part in _attachments(message, body):
        yield from file.read_part(part_name, part)
