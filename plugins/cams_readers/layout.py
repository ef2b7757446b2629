"""Puts pieces of a file together as one text, and remembers where each came from."""

import re
from collections import Counter
from collections.abc import Sequence

from attrs import evolve

from cams_core import Document, Location
from cams_core.text import LABEL, BlockKind, Piece, iso_date, nest

_LETTER_FORMS = str.maketrans(
    {"\ufb00": "ff", "\ufb01": "fi", "\ufb02": "fl", "\ufb03": "ffi", "\ufb04": "ffl"}
    | dict.fromkeys("\u00ad\u200b\ufeff")
)
_SUPERSCRIPTS = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")
# After punctuation it cannot be an exponent, and it would hide the end of the sentence.
_NOTE_MARK = re.compile('(?<=[.,;:!?”’"])[⁰¹²³⁴-⁹]+(?:[,–⁻][⁰¹²³⁴-⁹]+)*')


def tidy(text: str) -> str:
    """One line, without typesetting: ligatures, soft hyphens, note marks and runs of spaces."""
    if not text.isascii():
        text = _NOTE_MARK.sub("", text.translate(_LETTER_FORMS))
    return " ".join(text.replace("\0", "").split())


def raised(text: str) -> str:
    """Superscript text. On the line, a footnote's mark would turn "12" into "123"."""
    return text.translate(_SUPERSCRIPTS)


def _is_unticked(text: str) -> bool:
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
    """Collects the blocks of the document `name`, in reading order."""

    def __init__(self, name: str) -> None:
        self.name = name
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
        if text:
            start, kind = self._append(text, label, gap), "unticked" if _is_unticked(text) else kind
            self._pieces.append(Piece(kind, start, self._length, level, lead))

    def extend(self, text: str, label: str, gap: str = " ") -> None:
        """Continues the last block, as when a paragraph runs on to the next page."""
        self._append(text, label, gap)
        self._pieces[-1] = evolve(self._pieces[-1], end=self._length)

    def _append(self, text: str, label: str, gap: str) -> int:
        gap = gap if self._texts else ""
        start = self._length + len(gap)
        if not self._locations or self._locations[-1].label != label:
            self._locations.append(Location(start, label))
        self._texts += [gap, text]
        self._length = start + len(text)
        return start

    def document(
        self, title: str | None = None, day: object = None, source: str | None = None
    ) -> Document:
        text = "".join(self._texts)
        return Document(
            self.name,
            text,
            title=tidy(title or "") or None,
            date=iso_date(day),
            source=tidy(source or "") or None,
            locations=tuple(self._locations),
            blocks=nest(text, _with_turns(text, self._pieces)),
        )
