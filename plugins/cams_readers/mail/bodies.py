"""A plain body as lines, and a message's lines as a document."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from attrs import evolve

from cams_core import Document
from cams_core.text import Piece, infer_pieces
from cams_readers.layout import Layout, tidy
from cams_readers.mail.footers import SIGNATURE_MARK, furniture
from cams_readers.mail.history import Line, Message

_FULL_LINE = range(60, 81)
_QUOTED = re.compile(r"^((?: {0,3}>(?![=\d]))* ?)(.*)", re.MULTILINE)


def plain_lines(text: str, flowed: bool = False, delete_space: bool = False) -> Iterator[Line]:
    """In `flowed` text, a line that ends in a space goes on in the next."""
    held: list[str] = []
    depth = 0
    for marks, rest in _QUOTED.findall(text):
        line = rest if flowed or ">" in marks else marks + rest
        if held and (marks.count(">") != depth or not line.strip()):
            yield Line("".join(held), depth)
            held = []
        depth = marks.count(">")
        if flowed and line.endswith(" ") and line.strip() not in ("", SIGNATURE_MARK):
            held.append(line[:-1] if delete_space else line)
        else:
            yield Line("".join([*held, line]), depth)
            held = []
    yield Line("".join(held), depth)


def _inferred(text: str) -> list[Piece]:
    """A short mail shows too little of its width, but all mail is wrapped near 72 columns."""
    pieces: list[Piece] = []
    for piece in infer_pieces(text):
        if pieces and not piece.lead and not {piece.kind, pieces[-1].kind} & {"row", "header"}:
            line = text[pieces[-1].start : pieces[-1].end].rpartition("\n")[2]
            is_next = text.count("\n", pieces[-1].end, piece.start) == 1
            if is_next and len(line) in _FULL_LINE and (line[-1].isalnum() or line[-1] == ","):
                piece = evolve(pieces.pop(), end=piece.end)
        pieces.append(piece)
    return pieces


def _is_guessed_heading(piece: Piece) -> bool:
    return piece.kind == "heading" and not piece.level


def _blocks(message: Message) -> Iterator[tuple[str, Piece]]:
    for is_marked_up, lines in groupby(message.lines, lambda line: line.piece is not None):
        if is_marked_up:
            yield from ((line.text, line.piece) for line in lines if line.piece)
            continue
        text = "\n".join(line.text for line in lines)
        text = re.sub(rf"(?m)^{SIGNATURE_MARK} ?$", f"\n{SIGNATURE_MARK}\n", text)
        yield from ((text[piece.start : piece.end], piece) for piece in _inferred(text))


def document(message: Message, doc_id: str) -> Document:
    blocks = [(text, piece) for text, piece in _blocks(message) if tidy(text)]
    footers = furniture([text for text, _ in blocks], message.sender or "")
    layout = Layout(doc_id)
    for line in message.header if blocks else ():
        layout.add(tidy(line.text), "header", "furniture", gap="\n")
    # People leave out full stops, so a heading must be short, above text, and no greeting.
    headings = {
        index
        for index, ((text, piece), (_, below)) in enumerate(pairwise(blocks))
        if _is_guessed_heading(piece)
        and (len(text.split()) <= 3 or text.istitle() or text.isupper())
        and below.kind != "heading"
        and not footers & {index, index + 1}
    }
    for index, (text, piece) in enumerate(blocks):
        if _is_guessed_heading(piece) and (index not in headings or headings == {0}):
            piece = evolve(piece, kind="item" if piece.lead else "paragraph")
        layout.add(
            tidy(re.sub(r"\n(?<=\w-\n)(?=\w)", "", text)),
            f"paragraph {index + 1}",
            "furniture" if index in footers else piece.kind,
            level=piece.level,
            lead=piece.lead and len(tidy(text[: piece.lead] + ".")) - 1,
            gap="\n" if piece.kind == "row" else "\n\n",
        )
    return layout.document(message.subject, message.date, message.sender)
