"""How long a run will take, from how fast its models last read on this machine."""

from collections.abc import Iterable

from cams_core.config.assembly import Assembly
from cams_core.config.options import decisive_options
from cams_core.data.handoffs import Topic
from cams_core.data.records import Task
from cams_core.storage.cache import digest

_USUAL = {"embedder": 22_000, "nli_verify": 1_500}
"""Characters a second of the default models on two cores, until a model has been timed here."""
_RULES = 55_000
"""Characters a second of all that needs no model."""
_START = 6
_TELLING = 5_000
"""Fewer characters, such as a question and its answer, time the call and not the model."""
_JUDGED_FOR_A_WORD = {"summarize": 90, "attribute": 120, "ask": 30}
"""Characters that the judge reads for each word of a summary, draft or answer."""


def _key(assembly: Assembly, section: str) -> str:
    """Unlike the model's identity, this needs no download."""
    choice = assembly.config.choice(section)
    return digest("pace", choice.use, decisive_options(choice.options))


def note_pace(assembly: Assembly, section: str, characters: int, seconds: float) -> None:
    """A model's first call is left out, since it loads the model."""
    calls, key = assembly.shared.setdefault("pace", {}), _key(assembly, section)
    if key in calls:
        characters, seconds = calls[key] = calls[key][0] + characters, calls[key][1] + seconds
        if characters >= _TELLING:
            assembly.cache.set_many({key: str(characters / max(seconds, 1e-6)).encode()})
    calls.setdefault(key, (0, 0.0))


def _pace(assembly: Assembly, section: str) -> float:
    key = _key(assembly, section)
    return float(assembly.cache.get_many([key]).get(key, 0)) or _USUAL[section]


def expected_seconds(assembly: Assembly, topics: Iterable[Topic], task: Task, words: int) -> float:
    """For the default stages, with no LLM, and as if the cache held no scores."""
    size = written = 0
    for topic in topics:
        size += (own := sum(len(document.text) for document in topic.documents))
        drafted = sum(len(statement.split()) for statement in topic.statements)
        written += drafted if task == "attribute" else min(words, own // 6)
    read = {"embedder": size, "nli_verify": _JUDGED_FOR_A_WORD[task] * written}
    return _START + size / _RULES + sum(n / _pace(assembly, name) for name, n in read.items())


def in_words(seconds: float) -> str:
    if seconds < 90:
        return f"{5 * round(seconds / 5)} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:,.1f} hours"
