"""A mailbox: each message as an email file would give it, but for quotes of earlier ones."""

import re
from collections.abc import Iterator

from attrs import evolve

from cams_core import Document, InputError
from cams_core.reading import SourceFile
from cams_core.storage import MAX_DOCUMENTS, LimitError, check_size
from cams_readers.mail import mime

# The standard library's reader needs a path, and cuts at any line that starts with "From ".
_SEPARATOR = re.compile(rb"^From [^\n]*\n(?=[!-9;-~]+:[^\n]*\n(?:[ \t]|[!-9;-~]+:))", re.MULTILINE)
_THREAD = 20
"""How many of the messages that one refers to are searched for its quotes."""


def _said(document: Document) -> list[str]:
    blocks = (block for block in document.blocks if block.kind != "furniture")
    return ["".join(document.text[block.start : block.end].split()) for block in blocks]


def read(file: SourceFile) -> Iterator[Document]:
    data = mime.content(file)
    data = data if b"\n" in data else data.replace(b"\r", b"\n")
    pieces = _SEPARATOR.split(data, MAX_DOCUMENTS + 1)
    messages = [piece for piece in pieces if piece.strip()]
    check_size(file.name, len(messages))
    paragraphs: set[str] = set()
    texts: dict[str, str] = {}
    for number, data in enumerate(messages, 1):
        part = evolve(file, name=f"{file.name}#{number}")
        mail = mime.parse(re.sub(rb"(?m)^>(>*From )", rb"\1", data))
        try:
            documents = list(mime.documents(mail, part))
        except LimitError:
            raise
        except InputError as error:
            file.warn(f"{error} It was left out.")
            continue
        headers = {name.lower(): str(value) for name, value in mail.raw_items()}
        earlier = f"{headers.get('references', '')} {headers.get('in-reply-to', '')}".split()
        thread = [texts.get(key, "") for key in earlier[-_THREAD:]]
        for document in documents:
            said = _said(document)
            if document.id == part.name:
                texts[headers.get("message-id", "").strip()] = "".join(said)
            elif document.id.startswith(f"{part.name}#quoted") and all(
                text in paragraphs or any(text in whole for whole in thread) for text in said
            ):
                continue  # it would count as a second source
            paragraphs.update(said)
            yield document
