"""A point is a selected cluster together with the claim whose wording the summary uses."""

import re

from attrs import frozen

from cams_core import Claim
from cams_core.language import is_common_word, lexicon


@frozen
class Point:
    cluster_id: str
    text: str
    claim: Claim


def as_sentence(text: str) -> str:
    text = " ".join(text.split()).rstrip(",;:") or text.strip()
    if text.split()[0].islower():
        text = text[0].upper() + text[1:]
    return text if re.search(r"[.!?…。！？][\"”'’)]*$", text[-6:]) else f"{text}."


def opened(text: str) -> str:
    """Without the full stop, so that more can follow. An abbreviation keeps its own."""
    last = text.rpartition(" ")[2]
    shortened = last.istitle() and len(last) <= len("Corp.") and last in lexicon()
    if shortened or re.fullmatch(r"(?:[^\W\d]\.){2,}", last):
        return text
    return re.sub(r"(?<!\.)\.([\"”'’]?)$", r"\1", text)


def continued(text: str, source: str) -> str:
    """For the middle of a sentence. A word that `source` capitalizes there keeps its capital."""
    opening = re.match(r"([\w-]+)(?:['’]\w+)?[ ,]+([\w-]*)", text)
    if not opening:
        return text
    first, second = opening.groups()
    if lexicon().get(first.lower()) != "DT" or not first.istitle():
        # "Gross" may be a name, but not in "Gross margin".
        modifies = (
            first.istitle()
            and first.lower() in lexicon()
            and lexicon().get(second) in ("NN", "NNS")
        )
        named = re.search(rf"[a-z,] {re.escape(first)}\b", source)
        if named or not (is_common_word(first) or modifies):
            return text
    return text[0].lower() + text[1:]
