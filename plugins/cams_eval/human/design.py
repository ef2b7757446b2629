"""Which claims are judged, and the order in which each annotator sees them."""

import random
import secrets
from collections.abc import Mapping, Sequence
from itertools import chain, zip_longest
from pathlib import Path

from attrs import frozen

from cams_core import InputError
from cams_core.storage import dump_json, read_json_values, structure, unstructure, write_text
from cams_eval.outputs import Written, read_outputs
from cams_eval.text import squeezed

FORMAT_VERSION = 1
GAP = 20
"""How far apart the items of one position are kept, where there are that many positions."""

_FILE = "design.json"


@frozen
class Item:
    system: str
    position: int
    topic_id: str
    claim: str
    material: tuple[str, ...]
    sources: tuple[str, ...] = ()
    """The name of each quote's document."""


@frozen
class Annotator:
    name: str
    token: str
    order: tuple[int, ...]
    """Indexes of the items."""


@frozen
class Design:
    items: tuple[Item, ...]
    annotators: tuple[Annotator, ...]
    seed: int
    format_version: int = FORMAT_VERSION


def _sentences(path: Path) -> dict[str, Sequence[Written]]:
    found = {key: out.sentences or out.statements or () for key, out in read_outputs(path).items()}
    citations = [c for sentences in found.values() for s in sentences for c in s.citations]
    if not citations or not all(citation.quote for citation in citations):
        raise InputError(
            f"{path} must have citations, each with its `quote`. Give results of `cams batch`, "
            "or a file from the outputs folder of `cams eval`."
        )
    return dict(found)


def _shown(sentence: Written) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Quotes and their sources. Context looks like any quote, or it would give a system away."""
    quotes = [c for c in dict.fromkeys((*sentence.citations, *sentence.context)) if c.quote]
    quotes.sort(key=lambda c: (c.doc_id, c.char_start or 0))
    return tuple(squeezed(c.quote or "") for c in quotes), tuple(c.doc_id for c in quotes)


def _items(files: Mapping[str, Path], positions: int, rng: random.Random) -> list[Item]:
    """A position is one sentence of each system on one topic. Topics take turns."""
    outputs = {system: _sentences(path) for system, path in files.items()}
    topic_ids = sorted(set.intersection(*map(set, outputs.values())))
    if not topic_ids:
        ids = "; ".join(f"{system} has '{min(out)}'" for system, out in outputs.items())
        raise InputError(f"The files share no topic id: {ids}. Run all on the same topics.")
    rng.shuffle(topic_ids)
    by_topic = []
    for topic_id in topic_ids:
        drawn = (rng.sample(out[topic_id], len(out[topic_id])) for out in outputs.values())
        by_topic.append([(topic_id, sentences) for sentences in zip(*drawn, strict=False)])
    available = list(filter(None, chain.from_iterable(zip_longest(*by_topic))))
    if len(available) < positions:
        raise InputError(
            f"The topics that all files share give {len(available)} claims a system, not "
            f"{positions}. Lower --claims, or add topics."
        )
    return [
        Item(system, position, topic_id, squeezed(sentence.text), *_shown(sentence))
        for position, (topic_id, sentences) in enumerate(available[:positions])
        for system, sentence in zip(outputs, sentences, strict=True)
    ]


def _order(positions: int, systems: int, row: int, rng: random.Random) -> tuple[int, ...]:
    """Each pass shows every position once, by the system that the Latin square gives it."""
    order: list[int] = []
    gap = min(GAP, positions)
    last = dict.fromkeys(range(positions), -gap)
    for turn in range(systems):
        waiting = list(range(positions))
        while waiting:
            position = rng.choice([p for p in waiting if len(order) - last[p] >= gap])
            waiting.remove(position)
            last[position] = len(order)
            order.append(position * systems + (position + row + turn) % systems)
    return tuple(order)


def design_of(files: Mapping[str, Path], claims: int, annotators: int, seed: int) -> Design:
    items = _items(files, claims, random.Random(seed))
    people = (
        Annotator(
            f"A{row + 1}",
            secrets.token_urlsafe(16),
            _order(claims, len(files), row, random.Random(seed + row + 1)),
        )
        for row in range(annotators)
    )
    return Design(tuple(items), tuple(people), seed)


def save_design(design: Design, folder: Path) -> None:
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder} is not empty, and may hold labels. Name another --out.")
    folder.mkdir(parents=True, exist_ok=True)
    write_text(folder / _FILE, dump_json(unstructure(design), 1) + "\n")


def load_design(folder: Path) -> Design:
    if not (folder / _FILE).is_file():
        raise InputError(f"{folder} holds no study. Make one with `cams study prepare`.")
    try:
        design = structure(next(read_json_values(folder / _FILE), ("", None))[1], Design)
    except ValueError as error:
        raise InputError(f"{folder / _FILE} is damaged: {error}.") from error
    if design.format_version > FORMAT_VERSION:
        raise InputError(f"The study in {folder} needs a newer CAMS.")
    return design
