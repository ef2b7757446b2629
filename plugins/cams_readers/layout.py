"""Puts pieces of a file together as one text, and remembers where each came from."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from attrs import evolve

from cams_core import Document, Location
from cams_core.text import LABEL, BlockKind, Piece, iso_date, nest

_LETTER_FORMS = str.maketrans(
    {"\ufb00": "ff", "\ufb01": "fi", "\ufb02": "fl", "\ufb03": "ffi", "\ufb04": "ffl"}
    | dict.fromkeys("\u00ad\u200b\ufeff\0")
)
_TYPESET = re.compile(f"[{''.join(map(chr, _LETTER_FORMS))}]")
_SUPERSCRIPTS = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")
# After punctuation it cannot be an exponent, and it would hide the end of the sentence.
_NOTE_MARK = re.compile('(?<=[.,;:!?”’"])[⁰¹²³⁴-⁹]+(?:[,–⁻][⁰¹²³⁴-⁹]+)*')


def tidy(text: str) -> str:
    """One line, without typesetting: ligatures, soft hyphens, note marks and runs of spaces."""
    plain = _TYPESET.sub(lambda found: found[0].translate(_LETTER_FORMS), text)
    return " ".join((plain if plain.isascii() else _NOTE_MARK.sub("", plain)).split())


def raised(text: str) -> str:
    """Superscript text. On the line, a footnote's mark would turn "12" into "123"."""
    return text.translate(_SUPERSCRIPTS)


def is_unticked(text: str) -> bool:
    """Whether a line starts with an empty box, and has no ticked one."""
    before, box, after = text.partition("☐")
    return bool(box) and not any(map(str.isalpha, before)) and not {"☒", "☑"} & {*before, *after}


def _with_turns(text: str, pieces: Sequence[Piece]) -> Sequence[Piece]:
    """It is a transcript if a few labels keep coming back at the start of its paragraphs."""
    prose = [piece for piece in pieces if piece.kind in ("paragraph", "item")]
    labels = {p.start: found[0] for p in prose if (found := LABEL.match(text[p.start : p.end]))}
    repeats = [count for count in Counter(labels.values()).values() if count > 1]
    if len(repeats) < 2 or 3 * sum(repeats) < len(prose):
        return pieces
    return [
        Piece("turn", p.start, p.end, lead=len(labels[p.start])) if p.start in labels else p
        for p in pieces
    ]


class Layout:
    """Collects a file's blocks in reading order."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._length = 0
        self._locations: list[Location] = []
        self._pieces: list[Piece] = []

    def add(
        self,
        text: str,
        label: str,
        kind: BlockKind = "paragraph",
        *,
        level: int = 0,
        lead: int = 0,
        gap: str = "\n\n",
    ) -> None:
        """Appends a block, which a person finds at `label`. See `Piece` for the rest."""
        if not text:
            return
        start = self._append(text, label, gap)
        self._pieces.append(Piece(kind, start, self._length, level, lead))

    def extend(self, text: str, label: str, gap: str = " ") -> None:
        """Continues the last block, as when a paragraph runs on to the next page."""
        if not self._pieces:
            self.add(text, label)
        elif text:
            self._append(text, label, gap)
            self._pieces[-1] = evolve(self._pieces[-1], end=self._length)

    def add_table(self, rows: Iterable[tuple[Sequence[str], str]], header: bool = True) -> None:
        """Appends rows of cells, each with its label. An empty cell keeps its place."""
        filled = ((cells, label) for cells, label in rows if any(map(str.strip, cells)))
        for number, (cells, label) in enumerate(filled):
            line = " | ".join(tidy(cell).replace("|", "\u00a6") for cell in cells).strip()
            kind: BlockKind = "header" if header and not number else "row"
            kind = "unticked" if is_unticked(line) else kind
            self.add(line, label, kind, gap="\n" if number else "\n\n")

    def _append(self, text: str, label: str, gap: str) -> int:
        gap = gap if self._texts else ""
        start = self._length + len(gap)
        if not self._locations or self._locations[-1].label != label:
            self._locations.append(Location(start, label))
        self._texts += [gap, text]
        self._length = start + len(text)
        return start

    def document(
        self, doc_id: str, title: str | None = None, day: object = None, source: str | None = None
    ) -> Document:
        text = "".join(self._texts)
        return Document(
            doc_id,
            text,
            title=tidy(title or "") or None,
            date=iso_date(day),
            source=tidy(source or "") or None,
            locations=tuple(self._locations),
            blocks=nest(text, _with_turns(text, self._pieces)),
        )
