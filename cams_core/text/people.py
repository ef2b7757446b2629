"""Finds the people whom a document names, with the titles that it gives them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from attrs import frozen

from cams_core.text.tagging import ABBREVIATED_TITLES, Word, lexicon, spelled, wordset

TITLES = frozenset(f"{title.lower()}." for title in ABBREVIATED_TITLES) | wordset(
    "mr mrs ms dr miss sir dame lord lady president senator governor mayor judge justice officer "
    "chief sheriff detective sergeant captain lieutenant colonel general professor secretary "
    "minister chancellor commissioner director chairman chairwoman chair ceo attorney prosecutor "
    "spokesman spokeswoman spokesperson superintendent supervisor councilman councilwoman deputy "
    "representative congressman congresswoman speaker leader coach pastor bishop rabbi trooper "
    "agent inspector coroner ambassador executive manager editor founder administrator principal"
)
ROLES = TITLES | wordset(
    "actor actress singer rapper author writer reporter journalist lawyer counsel doctor nurse "
    "researcher scientist analyst economist student teacher driver pilot owner resident neighbor "
    "neighbour witness suspect victim defendant plaintiff patient candidate nominee official star "
    "host player quarterback comedian producer activist gunman shooter employee worker co-founder "
    "friend partner artist musician soldier investigator historian expert physician surgeon"
)
_NOT_A_SURNAME = wordset(
    "news times post press journal daily tribune herald inc. inc corp. co. ltd. llp llc company "
    "group university college school institute hospital center centre department office court "
    "county city state states street avenue road park river lake island beach valley bay airport "
    "police house senate congress party committee council board commission association agency "
    "service services bank airlines church museum foundation network magazine day act award awards "
    "washington staff york angeles francisco korea carolina dakota virginia jersey mexico zealand africa america "
    "arabia kingdom vegas diego orleans kong globe guardian today weekly mail sun star show live"
)
_CALENDAR = wordset(
    "monday tuesday wednesday thursday friday saturday sunday january february september october "
    "november december"
)
_PARTICLES = wordset("de del della di da van von der den bin al el la le")
_SUFFIXES = wordset("jr. jr sr. sr ii iii")
_SPEAKS = wordset("said says told tells added wrote testified")


@frozen
class Person:
    name: tuple[str, ...]
    """The given names and the surname."""
    title: str = ""
    """What the source put before the name, such as "Police Chief" or "study author"."""

    @property
    def full_name(self) -> str:
        return " ".join(self.name)

    @property
    def surname(self) -> str:
        """With its particles: "de Blasio"."""
        first = len(self.name) - 1
        while first > 1 and self.name[first - 1].lower() in _PARTICLES:
            first -= 1
        return " ".join(self.name[first:])


def name_runs(words: Sequence[Word]) -> Iterator[tuple[int, int]]:
    """The index ranges of unbroken capitalized words, without any title that leads them."""
    start = None
    for index in range(len(words) + 1):
        word = words[index] if index < len(words) else None
        inside = word is not None and (
            (word.tag == "NNP" and word.key not in TITLES and word.key not in _CALENDAR)
            or (start is not None and word.key in _PARTICLES)
        )
        if inside and start is None:
            start = index
        elif not inside and start is not None:
            if word is None or word.tag != "NNP" or word.key not in TITLES:
                yield start, index
            start = None


def _title(words: Sequence[Word], start: int) -> str:
    if not start or words[start - 1].key not in ROLES:
        return ""
    first = start - 1
    while first and words[first - 1].tag in ("NNP", "NN", "JJ"):
        if words[first - 1].key in _CALENDAR:
            break
        first -= 1
    # "Secretary of State" and "his lawyer" would lose their sense without what precedes them.
    cut_short = first and words[first - 1].key in ("of", "and", "'s", "'", "’", "his", "her", "for")
    return "" if cut_short or start - first > 5 else spelled(words[first:start])


def _looks_personal(name: Sequence[Word]) -> bool:
    if not 2 <= len(name) <= 4 or any(word.key in _NOT_A_SURNAME for word in name):
        return False
    return not any(
        len(word.text) > 2 and word.text.isupper() and "." not in word.text for word in name
    )


def find_people(sentences: Sequence[Sequence[Word]]) -> list[Person]:
    """People named in full. A title, an age, speech or a later bare surname marks a name as one."""
    runs = [(words, *run) for words in sentences for run in name_runs(words)]
    bare = Counter(
        words[start].text
        for words, start, end in runs
        if end - start == 1 and not (start and words[start - 1].key == "the")
    )
    found: dict[tuple[str, ...], Person] = {}
    for words, start, end in runs:
        first = words[start]
        if end - start > 2 and (first.key in ROLES or lexicon().get(first.text, "NNP") != "NNP"):
            start += 1
        name = [word for word in words[start:end] if word.key not in _SUFFIXES]
        before = words[start - 1].key if start else ""
        if before in ("the", "a", "an") or not _looks_personal(name):
            continue
        after = [word.key for word in words[end : end + 3]] + ["", "", ""]
        aged = after[0] == "," and after[1].isdigit() and len(after[1]) < 3 and after[2] in ",."
        plain = any(lexicon().get(word.text) not in (None, "NNP") for word in name[:-1])
        speaks = before in _SPEAKS - {"told", "tells"} or after[0] in _SPEAKS
        marked = before in ROLES or aged or after[:2] == [",", "who"]
        referred_to = not start and any(w.key in ("he", "she", "his", "her") for w in words)
        recurs = bare[name[-1].text] > 0 or referred_to
        if marked or (not plain and (recurs or (speaks and name[-1].key not in lexicon()))):
            person = Person(tuple(word.text for word in name), _title(words, start))
            if person.name not in found or not found[person.name].title:
                found[person.name] = person
    # "Democrat Hillary Clinton" is Hillary Clinton.
    return [p for name, p in found.items() if not (name[1:] in found or name[2:] in found)]


def by_surname(people: Sequence[Person]) -> dict[str, Person]:
    """The people whose surname nobody else among them has."""
    first_names: dict[str, set[str]] = {}
    for person in people:
        first_names.setdefault(person.surname, set()).add(person.name[0])
    return {p.surname: p for p in reversed(people) if len(first_names[p.surname]) == 1}
