"""Work that is timed with its models loaded. Each piece has a process, for its peak memory.

Usage: python loaded.py NAME, with the arguments as a JSON list on standard input.
"""

import contextlib
import json
import re
import sys
from functools import partial
from statistics import mean

from workloads import timed

import cams_core as cams

_PEER = "facebook/bart-large-cnn"
_TOKENS_A_WORD = 1.3
_WARM_UP = [
    "The pool closed on Monday. It had leaked since May.",
    "A leak shut the pool, Ann said.",
]
_QUESTIONS = ("How many people died?", "When did the trial begin?", "What did the study find?")


def _pipeline(preset: str = "local") -> cams.Pipeline:
    pipeline = cams.Pipeline.from_config(preset=preset, overrides={"pipeline.cache": False})
    pipeline.summarize(_WARM_UP)
    pipeline.start(cams.Topic("", ())).entail([("Warm.", "Up.")], "nli_verify")
    return pipeline


def peer(texts: list[str], words: int) -> float:
    from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

    model = AutoModelForSeq2SeqLM.from_pretrained(_PEER, dtype="float32")
    encode = AutoTokenizer.from_pretrained(_PEER)
    inputs = encode("\n\n".join(texts), truncation=True, max_length=1024, return_tensors="pt")
    model.generate(**encode("Warm up.", return_tensors="pt"), min_length=3, max_length=3)
    length = round(_TOKENS_A_WORD * words)
    return timed(partial(model.generate, **inputs, min_length=length, max_length=length))[0]


def summaries(topics: list[list[str]], words: int, preset: str) -> float:
    summarize = _pipeline(preset).summarize
    return mean(timed(partial(summarize, texts, words=words))[0] for texts in topics)


def further_question(texts: list[str]) -> float:
    ask = partial(_pipeline().ask, documents=texts)
    ask("Who was arrested?")
    return mean(timed(partial(ask, question))[0] for question in _QUESTIONS)


def comparison(old: str) -> float:
    """One sentence in twenty is edited, and the first tenth of the text goes to the end."""
    sentences = re.split(r"(?<=\.) ", old)
    sentences[::20] = (own.replace(" the ", " no ", 1) for own in sentences[::20])
    new = " ".join(sentences[len(sentences) // 10 :] + sentences[: len(sentences) // 10])
    _pipeline()
    return timed(partial(cams.compare, old, new))[0]


def growth(small: list[str], large: list[str]) -> list[float]:
    pipeline = _pipeline()

    def summarize(texts: list[str]) -> None:
        with contextlib.suppress(cams.EmptySummaryError):
            pipeline.summarize(texts)

    return [timed(partial(summarize, texts))[0] for texts in (small, large)]


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*json.load(sys.stdin))))
