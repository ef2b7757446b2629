"""The words around a text: the labels of pages, figures and sections, and the footers of mail."""

import re

from cams_english.vocabulary import wordset

_LABELS = {
    "page": wordset("page p."),
    "caption": wordset("figure fig. table chart exhibit"),
    "section": wordset("section article clause"),
    "correction": wordset("correction corrections erratum corrigendum addendum"),
    "citation": wordset("source sources doc docs document documents ref see"),
    "file": wordset("document source file text"),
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


def labels(kind: str) -> frozenset[str]:
    return _LABELS.get(kind, frozenset())


def is_mail_footer(paragraph: str, below_signature: bool) -> bool:
    text = paragraph.lower()
    phrases = set(re.findall(_LEGAL, text))
    signs = len(phrases) + bool(re.search(_ABOUT_ITSELF, text))
    return signs >= (2 if below_signature else 4) or bool(re.fullmatch(_DEVICE, text))
