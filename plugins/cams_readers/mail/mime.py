"""An email, with each message that it quotes and each attachment as a document of its own."""

from collections.abc import Iterator
from email import message_from_bytes, policy
from email.headerregistry import HeaderRegistry, UnstructuredHeader
from email.message import EmailMessage
from mimetypes import guess_extension
from typing import Any

from cams_core import Document, InputError
from cams_core.reading import SourceFile
from cams_core.storage import decode, wide_or_marked_encoding
from cams_readers.mail import bodies
from cams_readers.mail.history import Line, Message, sender_name, split

_SIGNATURES = ("pgp-signature", "pkcs7-signature", "x-pkcs7-signature", "pgp-keys")
_SEALED = ("encrypted", "pkcs7-mime", "x-pkcs7-mime")
# The parser of addresses raises on some that mail programs write, and is slow on long lists.
_HEADERS = HeaderRegistry()
_HEADERS.map_to_type("from", UnstructuredHeader)  # type: ignore[arg-type]
POLICY = policy.default.clone(header_factory=_HEADERS)


def _content(part: Any, name: str) -> str:
    data = part.get_payload(decode=True) or b""
    declared = part.get_content_charset("utf-8")
    try:
        text: str = data.decode("cp1252" if declared == "iso-8859-1" else declared)
    except (LookupError, UnicodeDecodeError):
        text = decode(data, name)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _parts(part: Any, file: SourceFile) -> tuple[list[Line], list[Any]]:
    """The lines that a mail program would show, and the attachments."""
    kind, subtype = part.get_content_maintype(), part.get_content_subtype()
    if subtype in _SEALED:
        if part.get_param("smime-type") == "signed-data":
            raise InputError(f"{file.name} is wrapped in its signature. Save an unsigned copy.")
        raise InputError(f"{file.name} is encrypted. Save a decrypted copy.")
    if kind == "multipart" and part.is_multipart():
        children = [_parts(child, file) for child in part.get_payload()]
        shown = [lines for lines, _ in children if any(line.text.strip() for line in lines)]
        # The last alternative is the richest, and the one that people see.
        shown = shown[-1:] if subtype == "alternative" else shown
        attached = [attachment for _, attachments in children for attachment in attachments]
        return [line for lines in shown for line in (*lines, Line(""))], attached
    is_text = kind == "multipart" or (kind == "text" and subtype in ("plain", "html"))
    if not is_text or part.is_attachment() or part.get_filename():
        is_logo = kind == "image" and not part.is_attachment()
        return [], [] if is_logo or subtype in _SIGNATURES else [part]
    text = _content(part, file.name)
    if kind == "multipart" and "\ncontent-type:" in text.lower():
        raise InputError(f"{file.name} is damaged: the boundary between its parts is missing.")
    if text.lstrip().startswith("-----BEGIN PGP MESSAGE-----"):
        raise InputError(f"{file.name} is encrypted. Save a decrypted copy.")
    if subtype == "html":
        from cams_readers.mail.rich import html_lines

        return list(html_lines(text, file.name)), []
    flowed, delete = (str(part.get_param(key, "")).lower() for key in ("format", "delsp"))
    return list(bodies.plain_lines(text, flowed == "flowed", delete == "yes")), []


def _attachment(part: Any) -> tuple[str, bytes]:
    if part.get_content_type() in ("message/rfc822", "message/global"):
        return "forwarded.eml", part.get_payload(0).as_bytes(policy=policy.compat32)
    if part.is_multipart():  # a report of delivery, which is nothing but header lines
        fields = (inner.as_bytes(policy=policy.compat32) for inner in part.get_payload())
        return "status.txt", b"".join(fields)
    name = part.get_filename() or f"attachment{guess_extension(part.get_content_type()) or ''}"
    return name, part.get_payload(decode=True) or b""


def parse(data: bytes) -> EmailMessage:
    return message_from_bytes(data.lstrip(), policy=POLICY)


def content(file: SourceFile) -> bytes:
    """The file's bytes, unless an editor saved it again in an encoding of its own."""
    return file.text().encode() if wide_or_marked_encoding(file.data) else file.data


def documents(mail: EmailMessage, file: SourceFile) -> Iterator[Document]:
    lines, attachments = _parts(mail, file)
    sender, subject = sender_name(str(mail["From"] or "")), str(mail["Subject"] or "")
    own = Message(sender, getattr(mail["Date"], "datetime", None), subject)
    if not attachments and not any(line.text.strip() for line in lines):
        lines = [Line(subject)]
    number = 0
    for message in split(lines, own):
        suffix = "" if message is own else f"#quoted-{number + 1}" if number else "#quoted"
        if (document := bodies.document(message, file.name + suffix)).text:
            number += message is not own
            yield document
    for part in attachments:
        yield from file.read_part(*_attachment(part))


def read(file: SourceFile) -> Iterator[Document]:
    mail = parse(content(file))
    page = mail.get_body(("html",)) if file.name.lower().endswith((".mht", ".mhtml")) else None
    if page is None:
        yield from documents(mail, file)
    else:
        from cams_readers.web import article

        yield article(_content(page, file.name), file.name)
