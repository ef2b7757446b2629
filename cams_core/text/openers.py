"""Whether a sentence can be understood without the one before it."""

import re

_DANGLING = re.compile(
    r"\W*(?:he|she|they|his|her|their|its|but|and|however|this|that|these|those|such|so"
    r"|instead|(?:until |since |by )?then|therefore|also|both|another|others|the others?|the latter"
    r"|well(?=,)|(?:\w+ )?of (?:these|those|them|it)"
    r"|it(?!(?:'s|’s| is| was) .{0,40}\b(?:that|to|whether|if|how|why)\b))\b(?!-)",
    re.IGNORECASE,
)
_FRONTED = re.compile(
    r"(?:In|On|At|By|Now|Later|Last|Earlier)(?: [\w.]+){0,3}, (?:s?he|they|it(?! is| was)|his|her) "
)
_QUOTED_POINTER = re.compile(r": [\"“](?:s?he|they|that|those|these|but|and|so)\b", re.IGNORECASE)
_QUOTED = re.compile(r"[\"“][^\"“”]*[\"”]")
_UNNAMED_SPEAKER = re.compile(r"\b(?:s?he|they) (?:said|says?|added|wrote)(?:\W*$|, [a-z])")
_PERSONAL = re.compile(r"(?:^(?:I|We|My|Our|Your?)|\b(?:I|we|my|our|me|your?))\b(?![.-]\w)")
_NUMERAL = re.compile(
    r"\b(?:war|phase|stage|type|class|grade|level|tier|title|schedule|article|annex|part|chapter"
    r"|section|division|count|factor|troponin) (?-i:I)\b",
    re.IGNORECASE,
)


def dangles(text: str) -> bool:
    """Whether it opens with a pronoun or a connective that points back."""
    return bool(_DANGLING.match(text) or _FRONTED.match(text))


def speaks_personally(text: str) -> bool:
    """Whether it says "I", "we" or "you" outside quotation marks."""
    return _PERSONAL.search(_NUMERAL.sub(" ", _QUOTED.sub(" ", text))) is not None


def stands_alone(text: str) -> bool:
    """False for a dangling opener, a question, a quotation with no speaker, or "I" and "you"."""
    outside = _QUOTED.sub(" ", text)
    unspoken = not any(char.isalnum() for char in outside) or _UNNAMED_SPEAKER.search(outside)
    points_back = dangles(text) or _QUOTED_POINTER.search(text)
    return not (points_back or unspoken or outside.endswith("?") or speaks_personally(text))
