"""Finds where a source says the words that a claim has in its slot."""

import re

from cams_core import Claim, Run, Span
from cams_core.language import compatible, find_values

_REACH = 200
"""How many characters from its quote a claim may have taken its subject or date."""


def occurrences(words: str, text: str) -> list[tuple[int, int]]:
    pattern = r"\s+".join(map(re.escape, words.split()))
    verbatim = re.finditer(rf"(?<!\w)(?<!\d[.,]){pattern}(?!\w|[.,]\d)", text, re.IGNORECASE)
    if found := [match.span() for match in verbatim]:
        return found
    # An LLM may write "12" for "a dozen".
    wanted = [value for value in find_values(words) if value.text == words]
    return [(v.start, v.end) for v in find_values(text) if any(compatible(v, w) for w in wanted)]


def place(claim: Claim, words: str, run: Run) -> Span | None:
    """The span of the words in the claim's quote, or else of their nearest occurrence to it."""
    quote = claim.span
    text = run.documents[quote.doc_id].text
    for reach in (0, _REACH):
        offset = max(quote.char_start - reach, 0)
        if found := occurrences(words, text[offset : quote.char_end + reach]):
            start, end = min(found, key=lambda at: abs(offset + at[0] - quote.char_start))
            return run.span(quote.doc_id, offset + start, offset + end)
    return None
