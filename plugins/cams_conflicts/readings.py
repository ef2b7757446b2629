"""A claim with what the comparison needs of it: content words, their weights and its values."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from math import log
from operator import itemgetter

import numpy as np
from attrs import frozen

from cams_core import Claim, Run, Span
from cams_core.language import TIMES, Value, find_values, term, terms
from cams_core.protocols import Floats
from cams_core.text import sentence_spans, token_ranges

Range = tuple[int, int]

_LONGEST_LABEL = 5
_REPORTING = terms("said says told tells according reported stated added announced confirmed")


@frozen(eq=False)
class Reading:
    claim: Claim
    values: tuple[Value, ...]
    times: tuple[Value, ...]
    """Its dates, or if it has none, those of the sentence that it was taken from."""
    tokens: tuple[int, ...]
    """The number of each content word among the claim's tokens."""
    ranges: tuple[Range, ...]
    stems: tuple[str, ...]
    weights: Floats
    """How rare each content word is in the topic, from 0 to 1."""

    @property
    def text(self) -> str:
        return self.claim.text

    @property
    def source(self) -> str:
        return self.claim.span.doc_id

    def vectors(self, run: Run) -> Floats:
        """Each content word's meaning in its context."""
        return run.embed_tokens([self.text])[0][list(self.tokens)]


def _is_label(text: str) -> bool:
    """Whether it is a list entry or a caption, such as "42 North Brewing Company"."""
    return len(text.split()) <= _LONGEST_LABEL and not re.search(r"(?<![\w'’])[a-z]{2}", text)


def _times(text: str) -> tuple[Value, ...]:
    return tuple(value for value in find_values(text) if value.kind in TIMES)


def read(claims: Sequence[Claim], run: Run) -> list[Reading]:
    claims = [claim for claim in claims if not _is_label(claim.text)]
    sentences = {doc_id: sentence_spans(doc.text) for doc_id, doc in run.documents.items()}

    def sentence(span: Span) -> str:
        spans = sentences[span.doc_id]
        index = bisect_right(spans, span.char_start, key=itemgetter(0))
        return run.documents[span.doc_id].text[slice(*spans[index - 1])] if index else ""

    frequency = Counter(stem for claim in claims for stem in terms(claim.text))
    rarest = log(len(claims) + 2)
    readings = []
    for claim in claims:
        ranges = token_ranges(claim.text)
        stems = [term(claim.text[start:end]) for start, end in ranges]
        kept = [index for index, stem in enumerate(stems) if stem and stem not in _REPORTING]
        rarity = [1 - log(max(frequency[stems[index]], 1)) / rarest for index in kept]
        readings.append(
            Reading(
                claim,
                find_values(claim.text),
                _times(claim.text) or _times(sentence(claim.span)),
                tuple(kept),
                tuple(ranges[index] for index in kept),
                tuple(stems[index] for index in kept),
                np.array(rarity, dtype=np.float32),
            )
        )
    return readings
