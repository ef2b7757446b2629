"""How a sentence names the documents behind one side of a conflict."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from cams_core.data.records import Document

_LONGEST_NAME = 8
_LONGEST_TITLE = 400
_MOST_NAMED = 2


def _short(name: str | None) -> str:
    parts = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name or "").split()
    return " ".join(parts) if len(parts) <= _LONGEST_NAME else ""


def title_of(document: Document) -> str:
    """Bare text may open with its title: a line of its own that does not end as a sentence does."""
    line, gap, _ = document.text.lstrip()[:_LONGEST_TITLE].replace("\r", "").partition("\n\n")
    stands = gap and line[-1] not in '.!:,"”' and "\n" not in line
    return document.title or (line.strip("# ") if stands else "")


def source_names(documents: Sequence[Document]) -> dict[str, str]:
    """A distinct name for each document id: its publisher, else its short title, else its id."""
    names = {}
    for document in documents:
        # Labels such as "Subject: RE:" and a subtitle name nothing.
        title = _short(re.sub(r"^(?:\w{1,9}: )+|(?<=.{10}): .*", "", title_of(document)))
        names[document.id] = _short(document.source) or (f'"{title}"' if title else document.id)
    uses = Counter(names.values())
    dated = Counter((names[document.id], (document.date or "")[:10]) for document in documents)
    for document in documents:
        name, day = names[document.id], (document.date or "")[:10]
        if uses[name] > 1 and name != document.id:
            names[document.id] = f"{name} ({day if day and dated[name, day] == 1 else document.id})"
    return names


def with_dates(names: Mapping[str, str], documents: Iterable[Document]) -> dict[str, str]:
    """The names, with the day of each of these documents if they are not all of one day."""
    days = {document.id: document.date[:10] for document in documents if document.date}
    shown = days if len(set(days.values())) > 1 else {}
    return {
        key: f"{name} ({shown[key]})" if shown.get(key, "") not in name else name
        for key, name in names.items()
    }


def name_sources(doc_ids: Iterable[str], names: Mapping[str, str]) -> str:
    """Several documents as one phrase: "A", "A and B", or "A and 3 other sources"."""
    named = [names[doc_id] for doc_id in dict.fromkeys(doc_ids)]
    if len(named) <= _MOST_NAMED:
        return " and ".join(named)
    return f"{named[0]} and {len(named) - 1} other sources"
