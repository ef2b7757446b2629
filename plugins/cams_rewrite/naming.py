"""Introduces each person once, and uses the surname afterwards."""

import re
from collections.abc import Iterable

from cams_core import Evidence
from cams_core.text.people import ROLES, Person, by_surname, find_people
from cams_core.text.sentences import sentence_spans
from cams_core.text.tagging import Word, quotations, tagged
from cams_core.text.tokens import word_count


def _people_in(text: str) -> list[Person]:
    return find_people([tagged(text, span) for span in sentence_spans(text)])


class Introductions:
    """Follows one summary, sentence by sentence."""

    def __init__(self, evidence: Evidence, doc_ids: Iterable[str], spare_words: int) -> None:
        self._people = {key: _people_in(evidence.document[key].text) for key in doc_ids}
        everyone = [person for people in self._people.values() for person in people]
        self._unambiguous = by_surname(everyone)
        self._everyone = list({person.full_name: person for person in everyone}.values())
        self._met: set[str] = set()
        self._spare = spare_words

    def note(self, text: str) -> None:
        """For a sentence whose wording must stay as it is."""
        self._met.update(p.surname for p in self._everyone if p.full_name in text)

    def named(self, text: str, doc_ids: Iterable[str]) -> str:
        """A title comes only from `doc_ids`, the documents that the sentence cites."""
        titles = {
            person.full_name: person.title
            for doc_id in doc_ids
            for person in self._people[doc_id]
            if person.title
        }
        before = word_count(text)
        for person in self._everyone:
            found = re.search(rf"(?<![\w-]){re.escape(person.full_name)}(?![\w-])", text)
            if not found or any(a <= found.start() < b for a, b in quotations(text, 0, len(text))):
                continue
            if person.surname not in self._met:
                title = titles.get(person.full_name, "")
                if 0 < word_count(title) <= self._spare + before - word_count(text):
                    text = _with_title(text, *found.span(), title)
            elif person.surname in self._unambiguous:
                text = _shortened(text, *found.span(), person, titles.get(person.full_name, ""))
            self._met.add(person.surname)
        self._spare += before - word_count(text)
        return text


def _neighbours(text: str, start: int, end: int) -> tuple[Word | None, list[Word]]:
    words = tagged(text)
    before = [word for word in words if word.end <= start]
    return (before[-1] if before else None), [word for word in words if word.start >= end]


def _is_bare(before: Word | None, after: list[Word]) -> bool:
    """Whether nothing next to a name describes the person, or makes it part of a longer name."""
    modified = before and (before.key in ROLES or before.tag in ("NN", "NNP", "JJ", "POS", "DT"))
    return not modified and not (after and after[0].tag in ("NNP", "CD"))


def _with_title(text: str, start: int, end: int, title: str) -> str:
    before, after = _neighbours(text, start, end)
    described = len(after) > 1 and (after[0].tag == "," or after[0].key in ("is", "was", "of"))
    repeats = title.split()[-1].lower() in text.lower()
    if not _is_bare(before, after) or repeats or (described and after[1].tag not in ("VBN", "VBG")):
        return text
    return text[:start] + (title if start else title[0].upper() + title[1:]) + " " + text[start:]


def _shortened(text: str, start: int, end: int, person: Person, title: str) -> str:
    if title and text[:start].lower().endswith(f"{title.lower()} "):
        untitled = start - len(title) - 1
        if _is_bare(*_neighbours(text, untitled, end)):
            start = untitled
    if not _is_bare(*_neighbours(text, start, end)):
        return text
    surname = person.surname if start else person.surname[0].upper() + person.surname[1:]
    return text[:start] + surname + text[end:]
