"""Notices an allegation that a sentence turns into a fact. NLI models let that through."""

import re
from collections.abc import Iterator

from cams_core.text.terms import share, terms

_ALLEGES = re.compile(
    r"\b(?:alleg(?:e[sd]?|ing|edly)|reportedly|purportedly|supposedly|rumou?red"
    r"|accus(?:es?|ed|ing)(?= (?:\S+ ){0,5}of )|suspected(?= of| that)|(?:believed|thought)(?= to )"
    r"|(?<!the )(?<!a )(?:claim(?:s|ed|ing)?|contend(?:s|ed)?|insist(?:s|ed)?|argue[sd]?)"
    r"(?! (?:responsibility|\S+ lives|the li[fv]e|for|with|about|over|on|of)\b))\b",
    re.IGNORECASE,
)
_ACCUSER = (
    r"(?:police|investigators?|prosecutors?|authorities|deputies|detectives?|officials|lawyers?"
    r"|attorneys?|critics|witness(?:es)?|(?:law)?suit|complaint|indictment|affidavit|documents)"
)
_ACCUSER_SAYS = re.compile(
    rf"\b{_ACCUSER} (?:\w+ )?(?:sa(?:id|ys?)|believed?s?|suspects?|state[sd])\b"
    rf"|\b(?:according to|said|says?) (?:[\w']+ ){{0,3}}{_ACCUSER}\b",
    re.IGNORECASE,
)
_WRONGDOING = re.compile(
    r"\b(?:stab|murder|kill(?:ed|ing) (?:h|th|[A-Z])|shot|shoot|stole|steal|robb|assault|attack"
    r"|rap(?:ed|ing)|abus|molest|kidnap|abduct|lur(?:ed|ing)|plott|conspir|brib|defraud|embezzl"
    r"|lied|forged|falsif|smuggl|threaten|beat|punch|strangl|poison|harass|conceal|cover(?:ed)? up"
    r"|set fire|drunk|knew|ignored|took|pocketed|diverted)"
)
_ANY_HEDGE = re.compile(
    r"\b(?:sa(?:id|ys?|ying)|told|tells?|according|alleg|accus|charg|suspect|report|purport"
    r"|suppos|rumou?r|claim|contend|insist|argu|believ|think|thought|stat(?:ed|es)\b|testif|wr[io]te"
    r"|apparent|possibl|may\b|might|could|convict|admit|confess|guilty|su(?:ed|es|ing)\b|lawsuit)",
    re.IGNORECASE,
)
_CLAUSE_END = re.compile(r"[;]|, (?:and|but|while|was|were|is|has|had) |$")


def _scopes(source: str) -> Iterator[tuple[str, str]]:
    """Each hedge of a source sentence, with the words that it governs."""
    for pattern in (_ALLEGES, _ACCUSER_SAYS):
        for hedge in pattern.finditer(source):
            before, after = source[: hedge.start()], source[hedge.end() :]
            end = _CLAUSE_END.search(after)
            scope = after[: end.start()] if end else after
            if len(terms(after)) < 3 and "," in before:
                scope = before
            elif hedge[0].lower() == "alleged" and re.search(r"\b(?:the|an|his|her) $", before):
                continue
            if pattern is _ALLEGES or _WRONGDOING.search(scope):
                yield hedge[0], scope


def lost_hedge(fact: str, sentence: str, source: str) -> str | None:
    """The hedge under which `source` states `fact`, if `sentence` has none."""
    if _ANY_HEDGE.search(sentence):
        return None
    shared = terms(fact) & terms(source)
    for hedge, scope in _scopes(source):
        governed = shared & terms(scope)
        if share(shared, governed) >= 0.5 or share(terms(scope), governed) >= 0.6:
            return hedge
    return None
