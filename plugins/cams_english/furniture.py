"""The words around a text: the labels of pages, figures and sections, and the footers of mail."""

import re

_LABELS = {
    **dict.fromkeys(("page", "p."), "page"),
    **dict.fromkeys(("figure", "fig.", "table", "chart", "exhibit"), "caption"),
    **dict.fromkeys(("section", "article", "clause"), "section"),
    **dict.fromkeys("correction corrections erratum corrigendum addendum".split(), "correction"),
}
_DEVICE = r"(?:sent|get outlook) (?:from|for|via|with) (?:my )?\w+(?: \w+){0,3}\.?(?:<\S+>)?"
_ABOUT_ITSELF = (
    r"\b(?:this|the|these|our) (?:electronic )?(?:e-?mail|message|communication|transmission)"
)
_LEGAL = (
    r"confidential|privileged|intended (?:only|solely|for)|(?:intended|named) recipient|addressee"
    r"|it is addressed|in error|by mistake|the sender|delete|prohibited|unauthori[sz]ed|liability"
    r"|virus|unsubscribe|registered (?:in|office|number)|company (?:no|number)|disclaimer"
    r"|before printing|consider the environment|monitored|views (?:or opinions|expressed)"
)


def label_kind(word: str) -> str:
    return _LABELS.get(word.lower(), "")


def is_mail_footer(paragraph: str, below_signature: bool) -> bool:
    text = paragraph.lower()
    phrases = set(re.findall(_LEGAL, text))
    signs = len(phrases) + bool(re.search(_ABOUT_ITSELF, text))
    return signs >= (2 if below_signature else 4) or bool(re.fullmatch(_DEVICE, text))
