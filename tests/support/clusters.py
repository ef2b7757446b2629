"""Runs of the cluster stage on given claims, with real models or with a table of scores."""

import zlib
from functools import cache
from types import SimpleNamespace

import numpy as np

from cams_core import Component, Document, Extraction, Pipeline, Registry, Topic, stages
from support.pipelines import offering

GIVEN = {"extract.use": "given", "conflicts.use": "none"}


def topic(sources, **extras):
    """`sources` maps a document id to its sentences, each of which is a claim."""
    documents = tuple(Document(key, " ".join(texts)) for key, texts in sources.items())
    claims = []
    for key, texts in sources.items():
        start = 0
        for text in texts:
            claims.append(Extraction(text, text, key, (start, start + len(text))))
            start += len(text) + 1
    return Topic(extras.pop("id", "t"), documents, claims=tuple(claims), extras=extras)


def one_each(*texts):
    return {f"d{number}": [text] for number, text in enumerate(texts)}


@cache
def real(*overrides):
    return Pipeline.from_config(overrides=[*(f"{k}={v}" for k, v in GIVEN.items()), *overrides])


def gather(pipeline, sources):
    return stages.gather(pipeline.start(topic(sources)))


def groups(evidence):
    return {frozenset(claim.text for claim in evidence.members(key)) for key in evidence.cluster}


class AllNear:
    """Vectors with a cosine of about 0.9 between any two texts."""

    model = "all-near"

    def embed(self, texts):
        seeds = (zlib.crc32(text.encode()) for text in texts)
        rows = np.array([3 + np.random.default_rng(seed).normal(size=32) for seed in seeds])
        return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def scripted(score, find=lambda claims, run: [], **options):
    """A pipeline whose matcher is `score(one, other)`, and the list of pairs that it is asked."""
    asked = []

    def match(pairs, run):
        asked.extend(pairs)
        return [score(*pair) for pair in pairs]

    offers = {
        "embedder": AllNear(),
        "matcher": SimpleNamespace(match=match),
        "conflicts": SimpleNamespace(find=find),
    }
    plugins = {
        f"test-{kind}": offering(kind, Component("test", lambda _, made=made: made))
        for kind, made in offers.items()
    }
    overrides = GIVEN | {f"{kind}.use": "test" for kind in offers} | {"pipeline.cache": False}
    if "use" not in options:
        options.setdefault("link_by", "matcher")
    overrides |= {f"cluster.{key}": value for key, value in options.items()}
    return Pipeline.from_config(overrides=overrides, registry=Registry.installed(plugins)), asked


def table(scores, default=0.01):
    known = {frozenset(pair): score for pair, score in scores.items()}
    return lambda one, other: known.get(frozenset((one, other)), default)
