"""Resolution of inexact quotes, beside langextract's aligner."""

import random
import re
from collections.abc import Sequence

from workloads import documents, timed

from cams_core import Document, Topic
from cams_core.provenance.locator import Locator
from cams_core.text import sentence_spans

Range = tuple[int, int]


def _inexact_quotes(text: str, count: int) -> dict[str, Range]:
    """Sentences that occur once, each with one plain word dropped or misspelt."""
    chance = random.Random(0)
    quotes = {}
    for start, end in sentence_spans(text):
        words = text[start:end].split()
        plain = [n for n, word in enumerate(words[:-1]) if n and re.fullmatch("[a-z]{5,}", word)]
        if plain and len(words) >= 10 and text.count(text[start:end]) == 1:
            index = chance.choice(plain)
            words[index : index + 1] = chance.choice([[], [words[index][:-1] + "x"]])
            quotes[" ".join(words)] = (start, end)
    return dict(chance.sample(list(quotes.items()), min(count, len(quotes))))


def _ours(text: str, quotes: Sequence[str]) -> list[Range | None]:
    locator = Locator(Document("d", text))
    spans = map(locator.locate, quotes)
    return [(span.char_start, span.char_end) if span else None for span in spans]


def _theirs(text: str, quotes: Sequence[str]) -> list[Range | None]:
    from langextract import data, resolver

    extractions = [data.Extraction("claim", quote) for quote in quotes]
    aligned = resolver.Resolver().align(extractions, text, token_offset=0, char_offset=0)
    found = {item.extraction_text: item.char_interval for item in aligned}
    return [(at.start_pos, at.end_pos) if (at := found.get(quote)) else None for quote in quotes]


def _right(found: Sequence[Range | None], truth: Sequence[Range]) -> int:
    """How many overlap the true range by nine tenths of their union."""
    return sum(
        min(got[1], end) - max(got[0], start) >= 0.9 * (max(got[1], end) - min(got[0], start))
        for got, (start, end) in zip(found, truth, strict=True)
        if got
    )


def against_langextract(topics: Sequence[Topic]) -> list[tuple[str, str]]:
    (corpus,) = documents(topics, 1, 40_000)
    text, quotes = corpus[:30_000], _inexact_quotes(corpus[:30_000], 50)
    for resolve in (_ours, _theirs):
        resolve("Imports are not timed here.", ["Imports are timed here."])
    ours, our_spans = timed(lambda: _ours(text, list(quotes)))
    theirs, their_spans = timed(lambda: _theirs(text, list(quotes)))
    truth = list(quotes.values())
    many = _inexact_quotes(corpus[:200_000], 100)
    seconds, spans = timed(lambda: _ours(corpus[:200_000], list(many)))
    return [
        (
            f"{len(quotes)} inexact quotes in 30 KB",
            f"{ours:.3f} s, {theirs / ours:.0f} times faster than langextract ({theirs:.1f} s); "
            f"{_right(our_spans, truth)} right against {_right(their_spans, truth)}",
        ),
        (
            f"{len(many)} inexact quotes in 200 KB",
            f"{seconds:.2f} s; {_right(spans, list(many.values()))} right",
        ),
    ]
