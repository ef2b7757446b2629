"""A small batch fails at each write and each backend call in turn. A rerun makes it whole."""

import itertools
import json
import random
from contextlib import suppress

import pytest

from cams_core import CamsError, Judgment, Topic, result_to_dict
from cams_core.batch import run_batch
from cams_core.storage.topics import as_documents
from support.disk import Killed, failing_disk
from support.llm import Answer, ScriptedServer, obliging
from support.pipelines import pipeline, singletons

TOPICS = [
    Topic(name, as_documents([f"The {name} closed on Monday.", f"The {name} opens in May."]))
    for name in ("bridge", "tunnel")
]
BAD_REPLIES = (
    Answer("Broken.", status=500),
    Answer("Slow down.", status=429),
    Answer("Bad request.", status=400),
    Answer(raw=b""),
    Answer(raw=b"[]"),
    Answer(""),
)


class Batch:
    """An LLM extracts and writes; an embedder and an NLI model are asked in between."""

    fingerprint = "faults"

    def __init__(self, folder, patch):
        self.folder, self.patch, self.numbers = folder, patch, itertools.count()
        self.server = ScriptedServer(lambda call: self.fault("llm") or obliging(call))
        self.calls, self.faults = [], {}

    def fault(self, backend):
        self.calls.append(backend)
        fault = self.faults.get(len(self.calls) - 1)
        if isinstance(fault, BaseException):
            raise fault
        return fault

    def embed(self, texts):
        return self.fault("embed") or [[1.0]] * len(texts)

    def judge(self, pairs):
        return self.fault("nli") or [Judgment(1, 0, 0)] * len(pairs)

    def start(self, workers):
        def cluster(claims, run):
            run.embed([claim.text for claim in claims])
            run.entail([(claim.span.quote, claim.text) for claim in claims])
            return singletons(claims, run)

        models = dict.fromkeys(("embedder", "nli"), self)
        llm = self.server.table() | {"retries": 0, "concurrency": 1}
        keys = {f"llm.{key}": value for key, value in llm.items()}
        keys |= {"extract.use": "llm", "rewrite.use": "llm"}
        made = pipeline(keys, models, cluster=cluster)
        return lambda topic: result_to_dict(made.process(topic))

    def begin(self, content=b""):
        """A new results file and an empty cache."""
        number = next(self.numbers)
        self.patch.setenv("CAMS_CACHE_DIR", str(self.folder / f"cache-{number}"))
        self.out, self.calls = self.folder / f"{number}.jsonl", []
        self.out.write_bytes(content)

    def run(self):
        """Whether it reports success."""
        with suppress(CamsError, Killed):
            return not run_batch(self, lambda: TOPICS, self.out).failed
        return False

    def results(self):
        """Without the record of what was paid for, which the cache changes."""
        costs = dict.fromkeys(("timing", "usage", "counts"))
        lines = (json.loads(line) | costs for line in self.out.read_bytes().splitlines())
        return sorted(lines, key=lambda line: line["id"])


@pytest.fixture
def batch(tmp_path, monkeypatch):
    made = Batch(tmp_path, monkeypatch)
    with made.server:
        made.begin()
        assert made.run()
        yield made


def test_a_failure_of_any_backend_call_is_reported_and_mended_by_a_rerun(batch):
    undisturbed, calls, chance = batch.results(), batch.calls, random.Random(0)
    assert calls == ["llm", "llm", "embed", "nli", "llm"] * 2
    errors = (RuntimeError("out of memory"), Killed())
    for at, backend in enumerate(calls):
        for fault in chance.sample(BAD_REPLIES if backend == "llm" else errors, 2):
            batch.begin()
            batch.faults = {at: fault}
            assert not batch.run() or batch.results() == undisturbed, (at, fault)
            batch.faults = {}
            assert batch.run(), (at, fault)
            assert batch.results() == undisturbed, (at, fault)


def test_a_topic_with_a_source_unread_fails_but_keeps_what_it_has(batch):
    batch.begin()
    batch.faults = {1: Answer("Broken.", status=500)}
    assert not batch.run()
    line = batch.results()[0]
    assert "'doc2' was not fully read" in line["error"]
    assert [sentence["text"] for sentence in line["sentences"]] == ["The bridge closed on Monday."]
    batch.calls, batch.faults = [], {}
    assert batch.run()
    assert batch.calls.count("llm") == 2  # that source, and the summary


@pytest.mark.parametrize("left", ["nothing", "a torn line", "a failure"])
def test_a_failure_of_any_write_is_mended_by_a_rerun(batch, left):
    undisturbed, chance = batch.results(), random.Random(0)
    first, second = batch.out.read_bytes().splitlines(keepends=True)
    failure = json.dumps(json.loads(second) | {"error": "It failed."}).encode() + b"\n"
    content = {"nothing": b"", "a torn line": first + second[:90], "a failure": failure + first}
    for at in itertools.count():
        batch.begin(content[left])
        with failing_disk(batch.folder, at, chance.choice([None, Killed()])) as disk:
            succeeded = batch.run()
        assert not succeeded or batch.results() == undisturbed, disk.steps
        assert left == "nothing" or first in batch.out.read_bytes()
        assert batch.run(), disk.steps
        assert batch.results() == undisturbed, disk.steps
        if not disk.failed:
            break
    mending = {"nothing": "write", "a torn line": "truncate", "a failure": "replace"}
    assert {"open", "write", "fsync", "set", mending[left]} <= set(disk.steps)
