"""Puts two clauses of one source sentence together again, with the source's own link."""

import re

from cams_core import Evidence
from cams_core.text.tokens import word_count
from cams_rewrite.points import Point, opened

_LONGEST = 45
_LINK = re.compile(
    r",? (?:and|but|yet|so|when|(?:shortly |soon )?after|while|where|as|although|though|whereas) "
    r"|, (?:who|which) |[;,] | ?(?:--?|[—–]) ?"
)


def _flat(text: str) -> str:
    return re.sub(r"\s+", " ", text)


def rejoined(text: str, last: Point, point: Point, evidence: Evidence) -> str | None:
    """`text`, which ends with `last`, continued by `point`; or `None` if they do not fit."""
    before, span = last.claim.span, point.claim.span
    if before.doc_id != span.doc_id or not 0 < span.char_start - before.char_end < 80:
        return None
    name, _, role = opened(point.text).partition(" is ")
    if role.startswith(("a ", "an ", "the ")) and opened(text).endswith(name):
        return f"{opened(text)}, {role}"
    link = _flat(evidence.document[span.doc_id].text[before.char_end : span.char_start])
    if not _LINK.fullmatch(link):
        return None
    head, quote = opened(text), opened(_flat(span.quote))
    wording, own = opened(point.text), quote.split()
    # What follows the quote in the claim is its attribution, which the first clause repeats.
    ending = wording.rpartition(own[-1])[2] if own[-1] in wording else ""
    closing = _flat(before.quote).split()[-1]
    repeated = head.rpartition(closing)[2] if closing in head else ""
    if repeated and not wording.endswith(repeated):
        return None
    if link == ", " and not own[0].endswith("ing") and own[0] not in ("a", "an"):
        subject = wording.partition(own[0])[0]
        if not subject or not head.startswith(subject):
            return None
        link = " and "
    joined = f"{head.removesuffix(repeated)}{link}{quote}{ending}"
    return joined if word_count(joined) <= _LONGEST else None
