"""Finds a quote in its document: exactly if it can, else in a normalized window (Algorithm 1)."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from itertools import islice

from cams_core.data.records import Document, Span
from cams_core.language import FIGURES, find_values, lexicon, term
from cams_core.text.sentences import sentence_spans
from cams_core.text.tokens import fold, token_ranges, words

Range = tuple[int, int]

# These bound the work for one quote, so that repetitive text cannot make resolution quadratic.
_MAX_OCCURRENCES = 64
_ANCHOR_WORDS = 8
_WINDOWS = 6
_CONTEXT_WORDS = 60
_SENTENCE_BACK = 3
"""How many words away the subject of the sentence before counts as."""

_FIGURE = re.compile(r"\d+(?:[.:]\d+)*|[%$€£¥不没未无非一二三四五六七八九十]")


def _decisive(text: Sequence[str]) -> list[str]:
    """Figures, signs and negations."""
    return [
        found
        for word in text
        for found in ([word] if _is_a_value(word) else _FIGURE.findall(word.replace(",", "")))
    ]


def _is_a_value(word: str) -> bool:
    """A scale, such as "million", is none alone, but changes the figure before it."""
    scales = any(value.amount > 2 for value in find_values(f"2 {word}") if value.kind == "count")
    alone = any(value.kind in FIGURES | {"negation"} for value in find_values(word))
    return word.isalpha() and (scales or alone)


def _is_slip(typed: str, printed: str) -> bool:
    """One letter off, and not where that makes another word: "hired" and "fired", or "Iraq"."""
    from rapidfuzz.distance import OSA

    typed, printed = typed.replace(",", ""), printed.replace(",", "")
    is_replaced = len(typed) == len(printed) and sorted(typed) != sorted(printed)
    if is_replaced and (len(typed) < 6 or typed[1] != printed[1]):
        return False
    return typed[:1] == printed[:1] and OSA.distance(typed, printed) <= 1


def _says_otherwise(quote: Sequence[str], window: Sequence[str]) -> bool:
    """A quote may skip or misspell words. It has none of its own, and skips no figure or "not"."""
    if _decisive(quote) != _decisive(window):
        return True
    left = iter(window)
    return not all(
        any(_is_slip(typed, printed) for printed in left)
        for typed in _respaced(quote, window)
        if lexicon().get(typed) != "DT" or term(typed)
    )


def _respaced(quote: Sequence[str], window: Sequence[str]) -> Iterator[str]:
    """The quote's words, split and joined as the window has them, and without an added "is"."""
    for change, a, b, c, d in SequenceMatcher(a=quote, b=window, autojunk=False).get_opcodes():
        is_respaced = change == "replace" and _is_slip("".join(quote[a:b]), "".join(window[c:d]))
        mends_grammar = change == "delete" and len("".join(quote[a:b])) <= 2
        yield from window[c:d] if is_respaced or mends_grammar else quote[a:b]


def _stands_for(quote: Sequence[str], window: Sequence[str], rho: float) -> bool:
    from rapidfuzz.fuzz import ratio

    quoted, found = " ".join(quote), " ".join(window)
    is_stub = len(found) < rho * len(quoted)
    return ratio(quoted, found) >= 100 * rho and not is_stub and not _says_otherwise(quote, window)


class Locator:
    """Makes the spans of one document."""

    def __init__(self, document: Document) -> None:
        self.document = document
        ranges = token_ranges(document.text)
        self._starts = [start for start, _ in ranges]
        self._ends = [end for _, end in ranges]

    def span(self, start: int, end: int) -> Span:
        """The span of a character range. Raises `ValueError` if it holds no token."""
        text = self.document.text
        if not 0 <= start < end <= len(text) or not text[start:end].strip():
            raise ValueError(f"characters {start} to {end} of '{self.document.id}' hold no text")
        first, last = bisect_right(self._ends, start), bisect_left(self._starts, end)
        return Span(self.document.id, start, end, first, last, text[start:end])

    def locate(
        self, quote: str, *, claim: str = "", within: Range | None = None, rho: float = 0.85
    ) -> Span | None:
        """The span of `quote`, or `None`. `within`, then `claim`, picks among occurrences."""
        quote = quote.strip()
        if not quote:
            return None
        whole = (0, len(self.document.text))
        for scope in [(max(within[0], 0), within[1]), whole] if within else [whole]:
            found = list(islice(self._exact(quote, scope), _MAX_OCCURRENCES))
            if found := found or self._inexact(words(quote), scope, rho):
                return self.span(*self._most_fitting(found, claim, quote))
        return None

    @cached_property
    def _words(self) -> tuple[list[str], list[int], list[int]]:
        """The folded words, their starts and their ends."""
        text = self.document.text
        tokens = zip(self._starts, self._ends, strict=True)
        kept = [(word, start, end) for start, end in tokens if (word := fold(text[start:end]))]
        return [item[0] for item in kept], [item[1] for item in kept], [item[2] for item in kept]

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions = defaultdict(list)
        for index, word in enumerate(self._words[0]):
            positions[word].append(index)
        return dict(positions)

    def _cuts_a_token(self, offset: int) -> bool:
        index = bisect_left(self._starts, offset) - 1
        return index >= 0 and offset < self._ends[index]

    def _exact(self, quote: str, scope: Range) -> Iterator[Range]:
        start = self.document.text.find(quote, *scope)
        while start >= 0:
            # "5 dead" is in "15 dead", and "legal" in "illegal".
            if not (self._cuts_a_token(start) or self._cuts_a_token(start + len(quote))):
                yield start, start + len(quote)
            start = self.document.text.find(quote, start + 1, scope[1])

    def _likely_starts(self, quote: Sequence[str], low: int, high: int) -> list[int]:
        """Word indexes at which the quote would begin, by the votes of its rarest words."""
        anchors = []
        for offset, word in enumerate(quote):
            positions = self._positions.get(word, [])
            first, last = bisect_left(positions, low), bisect_left(positions, high)
            if last > first:
                anchors.append((last - first, offset, first))
        votes: Counter[int] = Counter()
        for _, offset, first in sorted(anchors)[:_ANCHOR_WORDS]:
            positions = self._positions[quote[offset]][first : first + 8 * _MAX_OCCURRENCES]
            votes.update(position - offset for position in positions if position < high)
        ranked = votes.most_common(_MAX_OCCURRENCES)
        return [
            start
            for rank, (start, count) in enumerate(ranked)
            if count == ranked[0][1] > 1 or (rank < _WINDOWS and 3 * count >= ranked[0][1])
        ]

    def _best_window(self, quote: Sequence[str], start: int, scope: Range) -> tuple[float, Range]:
        """Moves each edge of a window of words for as long as that brings it closer to `quote`."""
        from rapidfuzz.fuzz import ratio

        text, (low, high), joined = self._words[0], scope, " ".join(quote)

        def rated(left: int, right: int) -> tuple[float, Range]:
            # By letters alone, "the pool" would stop at "the old" in "the old pool".
            window = text[left:right]
            return (2 * ratio(joined, " ".join(window)) + ratio(quote, window)) / 300, (left, right)

        best = rated(max(start, low), min(start + len(quote), high))
        steps = (-4, -3, -2, -1, 1, 2, 3, 4)
        while best[0] < 1:
            left, right = best[1]
            moves = [(left + step, right) for step in steps] + [(left, right + s) for s in steps]
            moved = max((rated(a, b) for a, b in moves if low <= a < b <= high), default=best)
            if moved[0] <= best[0]:
                break
            best = moved
        return best

    def _inexact(self, quote: Sequence[str], scope: Range, rho: float) -> list[Range]:
        text, starts, ends = self._words
        low, high = bisect_left(starts, scope[0]), bisect_right(ends, scope[1])
        windows = {
            self._best_window(quote, start, (low, high))
            for start in self._likely_starts(quote, low, high)
        }
        accepted = [
            (score, (starts[left], ends[right - 1]))
            for score, (left, right) in windows
            if _stands_for(quote, text[left:right], rho)
        ]
        best = max((score for score, _ in accepted), default=0)
        return sorted(found for score, found in accepted if score == best)

    def _reach(self, first: int) -> Iterator[tuple[str, int]]:
        """The words before word `first`, each with how far back a reader has to look for it.

        A pronoun stands for the subject of its sentence, or of the one before, however far off.
        """
        text, starts, ends = self._words
        low = max(first - _CONTEXT_WORDS, 0)
        yield from ((text[index], first - 1 - index) for index in range(low, first))
        stretch = self.document.text[starts[low] : ends[first]] if first < len(text) else ""
        high = first
        for back, (start, _) in enumerate(sentence_spans(stretch)[:-3:-1]):
            opening = bisect_left(starts, starts[low] + start)
            yield from ((w, back * _SENTENCE_BACK + n) for n, w in enumerate(text[opening:high]))
            high = opening

    def _most_fitting(self, found: Sequence[Range], claim: str, quote: str) -> Range:
        """The occurrence nearest to the words that the claim adds to its quote."""
        if len(found) == 1:
            return found[0]
        text, starts, _ = self._words
        if not (added := set(words(claim)).difference(words(quote)) & self._positions.keys()):
            return found[0]

        def fit(occurrence: Range) -> float:
            first, last = bisect_left(starts, occurrence[0]), bisect_left(starts, occurrence[1])
            before = dict(sorted(self._reach(first), key=lambda item: -item[1]))
            after = text[last : last + _CONTEXT_WORDS]

            def nearness(word: str) -> float:
                ahead = 0.4 / (after.index(word) + 5) if word in after else 0
                return max(1 / (before[word] + 5) if word in before else 0, ahead)

            return sum(nearness(w) / len(self._positions[w]) ** 0.5 for w in sorted(added))

        return max(found, key=fit)
