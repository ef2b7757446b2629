"""Puts two clauses of one source sentence together again, with the source's own link."""

import re

from cams_core import Evidence
from cams_core.text.tokens import word_count
from cams_rewrite.points import Point, continuation, opened

_LONGEST = 45
_NEXT_ITEM = re.compile(r"[\r\n]\s*(?:[-*+•–]|\(?\w{1,4}[.)])\s")
_LINK = re.compile(
    r",? (?:(?:and|but)(?: that)?|yet|so|when|(?:shortly |soon )?after"
    r"|while|where|as|although|though|whereas) "
    r"|, (?:who|which) |[;,] | ?(?:--?|[—–]) ?"
)


def _flat(text: str) -> str:
    return re.sub(r"\s+", " ", text)


def _one_quotation(text: str, point: Point) -> str | None:
    speaker, said, quotation = point.text.partition(" said: ")
    if said and text.startswith(speaker + said) and text[-1] in '"”' and quotation[0] in '"“':
        return f"{text[:-1]} {quotation[1:]}"
    return None


def _one_list(text: str, point: Point) -> str | None:
    lead_in, colon, item = opened(point.text).partition(": ")
    return f"{opened(text)}; {item}" if colon and text.startswith(lead_in + colon) else None


def _with_role(text: str, point: Point) -> str | None:
    name, _, role = opened(point.text).partition(" is ")
    fits = role.startswith(("a ", "an ", "the ")) and opened(text).endswith(name)
    return f"{opened(text)}, {role}" if fits else None


def _after(text: str, quote: str) -> str:
    """What a claim adds after its quote: the attribution."""
    ending = quote.split()[-1]
    return text.rpartition(ending)[2] if ending in text else ""


def _linked(text: str, last: Point, link: str, added: str, point: Point) -> str | None:
    head, wording = opened(text), opened(point.text)
    quote = opened(_flat(added))
    repeated = _after(head, last.claim.span.quote)
    if not _LINK.fullmatch(link) or not wording.endswith(repeated):
        return None
    first = quote.split()[0]
    if not any(char.isalpha() for char in link) and first in wording.split()[1:]:
        # These were "Ann Lee, who ran the ward, resigned".
        subject = wording.partition(f" {first}")[0]
        if first not in ("a", "an") and not first.endswith("ing"):
            if not head.startswith(subject):
                return None
            link = " and "
    return f"{head.removesuffix(repeated)}{link}{quote}{_after(wording, quote)}"


def rejoined(text: str, last: Point, point: Point, evidence: Evidence) -> str | None:
    """`text`, which ends with `last`, continued by `point`; or `None` if they do not fit."""
    found = continuation(last.claim.span, point.claim.span, evidence)
    if found is None:
        return None
    gap, added = found
    link = _flat(gap)
    if " said: " in point.text:
        joined = _one_quotation(text, point) if link == " " else None
    elif _NEXT_ITEM.search(gap):
        joined = _one_list(text, point)
    else:
        joined = _with_role(text, point) or _linked(text, last, link, added, point)
    return joined if joined and word_count(joined) <= _LONGEST else None
