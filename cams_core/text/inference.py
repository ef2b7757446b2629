"""Infers the blocks of bare text from its shape alone."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from attrs import evolve

from cams_core.data.records import Block, Document
from cams_core.text.blocks import Piece, nest
from cams_core.text.lines import LABEL, Line, cells, is_quoted_mail, logical_lines

_LONGEST_HEADING = 14
_LONGEST_HEADING_WITH_A_STOP = 6
_UNTICKED = ("☐", "[ ]")


def _is_heading(line: str, marker: str) -> bool:
    words = line.split()
    if not words or len(words) > _LONGEST_HEADING or line[0].islower() or "\n" in line:
        return False
    titled = all(not word[0].islower() for word in words if len(word) > 3)
    if line.endswith("."):
        # "9. Cap on Liability.", "THE FACTS." and "Justice Hale, dissenting."
        capitals = sum(word[0].isupper() for word in words) / len(words)
        names_an_author = len(words) > 2 and words[-2].endswith(",") and capitals >= 0.5
        short = len(words) <= _LONGEST_HEADING_WITH_A_STOP
        numbered = titled and marker[:1].isdigit()
        return (names_an_author and not marker) or (short and (line.isupper() or numbered))
    if line.rstrip("\"'”’)]*_")[-1:] in ".!?:;,。！？":
        return False
    return not marker or (titled and marker[0].isdigit())


def _piece(text: str, line: Line, first: bool) -> Piece:
    marker, rest = (
        text[line.start : line.start + line.marker],
        text[line.start + line.marker : line.end],
    )
    if not any(map(str.isalnum, rest)):
        return Piece("furniture", line.start, line.end)
    if line.columns:
        return Piece("row", line.start, line.end)
    if marker.startswith("#"):
        return Piece("heading", line.start, line.end, marker.count("#"), line.marker)
    if rest.startswith(_UNTICKED):
        return Piece("unticked", line.start, line.end, lead=line.marker)
    if is_quoted_mail(text, line.start):
        return Piece("note", line.start, line.end, lead=line.marker)
    is_title = first and text[line.end : line.end + 4].count("\n") > 1
    if label := None if marker or (is_title and _is_heading(rest, "")) else LABEL.match(rest):
        return Piece("paragraph", line.start, line.end, lead=label.end())
    if _is_heading(rest, marker):
        return Piece("heading", line.start, line.end, lead=line.marker)
    return Piece("item" if marker else "paragraph", line.start, line.end, lead=line.marker)


def _is_close(text: str, piece: Piece, following: Piece) -> bool:
    return len(re.findall(r"\r\n|[\r\n]", text[piece.end : following.start])) < 2


def _with_indents(text: str, pieces: Sequence[Piece]) -> Iterator[Piece]:
    """Lines set in under a line that ends with a colon are its items."""
    margin = None
    for piece in pieces:
        before = text[max(piece.start - 16, 0) : piece.start]
        indent = len(before) - len(before.rstrip(" \t"))
        if margin is not None and indent > margin:
            plain = piece.kind in ("paragraph", "heading") and not piece.level
            yield Piece("item", piece.start, piece.end) if plain else piece
        else:
            margin = indent if text[piece.end - 1] == ":" else None
            yield piece


def _stanzas(text: str, pieces: Sequence[Piece]) -> list[list[Piece]]:
    """The groups of lines with no empty line between them."""
    stanzas: list[list[Piece]] = []
    for piece in pieces:
        if stanzas and _is_close(text, stanzas[-1][-1], piece):
            stanzas[-1].append(piece)
        else:
            stanzas.append([piece])
    return stanzas


def _listed(text: str, run: Sequence[Piece], opens: bool) -> Iterator[Piece]:
    """Those of a run of short lines that are a list's items. `opens`: it begins the text."""
    stanzas = _stanzas(text, run)
    for index, stanza in enumerate(stanzas):
        heads_the_next = any(len(following) > 1 for following in stanzas[index + 1 : index + 2])
        if len(stanza) > 2 and index > opens and len(stanzas[index - 1]) == 1:
            yield from stanza
        elif len(stanza) > 1 and len(run) > 2:
            yield from stanza[1:]
        elif len(stanza) == 1 and index and len(run) > 3 and not heads_the_next:
            yield from stanza


def _with_plain_lists(text: str, pieces: Sequence[Piece]) -> Iterator[Piece]:
    """Many short lines in a row are a list without bullets, under its heading or lead-in."""
    previous = None
    for unmarked, group in groupby(pieces, lambda p: p.kind == "heading" and not p.level):
        run = list(group)
        items = set(_listed(text, run, previous is None)) if unmarked else set()
        for index, piece in enumerate(run):
            close = previous is not None and _is_close(text, previous, piece)
            led = previous is not None and text[previous.end - 1] == ":"
            goes_on = index > 0 and close and previous is not None and previous.kind == "item"
            # A short line that hangs under a paragraph, with a gap after it, ends that paragraph.
            hangs = close and previous is not None and previous.kind == "paragraph"
            gap = len(re.findall(r"\r\n|[\r\n]", text[piece.end : piece.end + 4])) > 1
            if unmarked and (led or goes_on or piece in items):
                piece = evolve(piece, kind="item")
            elif unmarked and (piece is pieces[-1] or (hangs and gap and not piece.lead)):
                piece = evolve(piece, kind="item" if index or piece.lead else "paragraph")
            yield (previous := piece)


def _with_letterheads(text: str, pieces: Sequence[Piece]) -> Iterator[Piece]:
    """The sender of a pasted mail or memo heads all that follows. Its other fields are notes."""
    head: list[Piece] = []
    for piece in [*pieces, None]:
        labelled = piece is not None and piece.kind == "paragraph" and piece.lead > 0
        if piece and labelled and head and _is_close(text, head[-1], piece):
            head.append(piece)
            continue
        labels = [text[own.start : own.start + own.lead].strip().casefold() for own in head]
        if "from:" in labels and len(set(labels)) == len(head) > 1:
            head = [
                Piece("heading" if label == "from:" else "note", own.start, own.end, level=1)
                for own, label in zip(head, labels, strict=True)
            ]
        yield from head
        head = [piece] if piece and labelled else []
        yield from [piece] if piece and not labelled else []


def _with_turns(text: str, pieces: Sequence[Piece]) -> Iterator[Piece]:
    """Labels name speakers where one comes back, or where several look like full names."""

    def label(piece: Piece) -> str:
        written = text[piece.start : piece.start + piece.lead] if piece.kind == "paragraph" else ""
        return re.sub(r"^[\W\d]+| \(.*", "", written).strip(": \t")

    uses = Counter(filter(None, map(label, pieces)))
    names = {name for name in uses if " " in name and not any(map(str.isdigit, name))}
    speaks = len(uses) > 1 and (max(uses.values()) > 1 or len(names) > 1 or "Q." in uses)
    for piece in pieces:
        yield evolve(piece, kind="turn") if speaks and label(piece) else piece


def _with_headers(text: str, pieces: Sequence[Piece]) -> Iterator[Piece]:
    """A table's first row names its columns, unless the table lists keys and their values."""
    previous = None
    for piece, following in zip(pieces, [*pieces[1:], None], strict=False):
        opens = previous is None or not (
            previous.kind in ("row", "furniture") and _is_close(text, previous, piece)
        )
        if piece.kind == "row" and opens and following:
            own, below = cells(text[piece.start : piece.end]), text[following.start : following.end]
            figures = any(map(str.isdigit, below)) and not any(map(str.isdigit, own[-1]))
            if len(own) > 2 or following.kind == "furniture" or figures:
                yield evolve(piece, kind="header")
                previous = piece
                continue
        yield (previous := piece)


def infer_pieces(text: str) -> list[Piece]:
    """Headings, list items, rows, speakers' turns and paragraphs, in order."""
    pieces = [_piece(text, line, not n) for n, line in enumerate(logical_lines(text))]
    for refine in (_with_indents, _with_plain_lists, _with_letterheads, _with_turns, _with_headers):
        pieces = list(refine(text, pieces))
    return pieces


def blocks_of(document: Document) -> tuple[Block, ...]:
    """Those that its reader gave, or else those that its text shows."""
    return document.blocks or nest(document.text, infer_pieces(document.text))
