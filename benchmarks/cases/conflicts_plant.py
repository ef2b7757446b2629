"""Plants conflicts in ordinary topics: figures that sources share are changed in one of them.

    python conflicts_plant.py TOPICS.jsonl 'validation-*' COUNT > planted.jsonl

Every other pair of claims then counts as agreeing, except those that `conflicts-news.json` lists:
real disagreements of Multi-News topics, model-labelled.
"""

import json
import random
import re
import sys
from collections import defaultdict
from fnmatch import fnmatchcase
from itertools import combinations, islice
from pathlib import Path
from typing import Any

from cams_core.language import FIGURES, find_values, terms

MOST_WORDS = 1500
REACH = 60
REAL = json.loads(Path(__file__).with_name("conflicts-news.json").read_text(encoding="utf-8"))


def shared_values(documents: list[dict[str, str]]) -> list[tuple[str, list[str]]]:
    """Each figure in digits that several sources have among like words, and those sources."""
    contexts: dict[str, list[tuple[str, frozenset[str]]]] = defaultdict(list)
    for document in documents:
        text = document["text"]
        for value in find_values(text):
            digits = re.search(r"\d[\d,.]*\d|\d", value.text)
            if value.kind in FIGURES - {"ordinal"} and digits and value.bound != "range":
                around = text[max(value.start - REACH, 0) : value.end + REACH]
                contexts[digits[0]].append((document["id"], terms(around) - terms(digits[0])))
    return [
        (figure, sorted({doc_id for doc_id, _ in held}))
        for figure, held in contexts.items()
        if any(a[0] != b[0] and len(a[1] & b[1]) >= 3 for a, b in combinations(held, 2))
    ]


def changed(figure: str, rng: random.Random) -> str:
    amount = float(figure.replace(",", ""))
    factor = rng.choice((0.5, 0.7, 0.8, 1.25, 1.4, 1.8))
    other = amount * factor if amount >= 6 else amount + rng.choice((1, 2, 3))
    return f"{other:{',' * (',' in figure)}.{len(figure.partition('.')[2])}f}"


def planted(topic: dict[str, Any]) -> dict[str, Any] | None:
    rng, documents = random.Random(topic["id"]), topic["documents"]
    if sum(len(document["text"].split()) for document in documents) > MOST_WORDS:
        return None
    shared, conflicts = shared_values(documents), list(REAL.get(topic["id"], ()))
    for figure, holders in rng.sample(shared, min(len(shared), 3)):
        other, victim = changed(figure, rng), rng.choice(holders)
        whole = rf"(?<!\w)(?<!\d[.,:]){re.escape(figure)}(?!\w|[.,:]\d)"
        for document in documents:
            if document["id"] == victim:
                document["text"] = re.sub(whole, other, document["text"])
        rest = [holder for holder in holders if holder != victim]
        conflicts.append(
            [{"doc_ids": rest, "value": figure}, {"doc_ids": [victim], "value": other}]
        )
    return {"id": f"planted-{topic['id']}", "documents": documents, "conflicts": conflicts}


if __name__ == "__main__":
    path, pattern, count = sys.argv[1:]
    with Path(path).open(encoding="utf-8") as lines:
        topics = (topic for topic in map(json.loads, lines) if fnmatchcase(topic["id"], pattern))
        for made in islice(filter(None, map(planted, topics)), int(count)):
            print(json.dumps(made))
