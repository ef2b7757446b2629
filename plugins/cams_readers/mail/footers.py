"""Tells a mail's sign-off, signature and legal footer from what its sender has to say."""

import re
from collections.abc import Sequence

from cams_core.language import is_mail_footer

SIGNATURE_MARK = "--"
_LAST_PARAGRAPHS = 100
_CONTACT = r"@|www\.|https?:|\d[\d ().-]{7,}\d"


def _is_card(text: str) -> bool:
    """Names, titles and addresses: short lines that are no sentences and give no figure."""
    return all(
        re.search(_CONTACT, line) and len(re.findall(r"\b[a-z]+ ", line)) < 3
        if re.search(r"[\d@]|www\.", line)
        else len(line.split()) <= 6 and len(re.findall(r"(?<!\S)[a-z]{3,}", line)) < 2
        for line in text.splitlines()
    )


def _signs_off(text: str, sender: str) -> bool:
    names = set(re.findall(r"\w+", sender.lower()))
    return _is_card(text) and any(
        (words := re.findall(r"\w+", line.rpartition(",")[2].lower())) and names >= set(words)
        for line in text.splitlines()[:3]
    )


def furniture(paragraphs: Sequence[str], sender: str) -> set[int]:
    """The positions of those that say nothing. In doubt a paragraph is the sender's."""
    found: set[int] = set()
    signed = marked = False
    for index in range(max(len(paragraphs) - _LAST_PARAGRAPHS, 1), len(paragraphs)):
        text = paragraphs[index]
        if re.match(r"(?i)p\.? ?p?\.?s\b", text):
            marked = False
        elif text.partition("\n")[0].strip() == SIGNATURE_MARK and len(paragraphs) - index <= 8:
            signed = marked = True
            found.add(index)
        elif _signs_off(text, sender):
            signed = True
            found.add(index)
            if re.fullmatch(r"\w+(?: \w+){0,2},", paragraphs[index - 1]) and index > 1:
                found.add(index - 1)
        elif (
            is_mail_footer(text, signed or index - 1 in found)
            or (marked and paragraphs[index - 1].strip() == SIGNATURE_MARK)
            or ((marked or (signed and index - 1 in found)) and _is_card(text))
        ):
            found.add(index)
    return found
