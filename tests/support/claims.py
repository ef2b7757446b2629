from functools import cache

from cams_core import Document, Pipeline, Topic, stages


@cache
def pipeline(*overrides):
    return Pipeline.from_config(overrides=list(overrides))


def extracted(texts, *overrides):
    """The checked claims of some documents, and their run."""
    documents = tuple(Document(f"{n}.txt", text) for n, text in enumerate(texts))
    run = pipeline(*overrides).start(Topic("t", documents))
    return stages.extract(run), run


def claims(text, *overrides):
    return [claim.text for claim in extracted([text], *overrides)[0]]


def clauses(text):
    """Claims, with every cut that the rules allow."""
    return claims(text, "extract.split_above=0")
