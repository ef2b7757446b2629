"""Faults to put into the sound components, each with the check that must notice it.

A fault replaces one member. It is called with the sound method, then that method's arguments.
"""

import itertools
import pickle
import threading
from contextlib import suppress
from uuid import uuid4

import numpy as np
from attrs import evolve

from cams_core import (
    Clustering,
    ConfigError,
    Disagreement,
    Document,
    Draft,
    Judgment,
    Selection,
    Verification,
)
from cams_core.batch import attempt
from cams_core.llm import Reply
from support.sound import with_cosines


def each(change):
    return lambda sound, *arguments: [change(item) for item in sound(*arguments)]


def after(change):
    return lambda sound, *arguments: change(sound(*arguments))


def ascii_only(sound, *arguments):
    repr([getattr(given, "claims", given) for given in arguments[:2]]).encode("ascii")
    return sound(*arguments)


def byte_offsets(sound, documents, run):
    def shifted(found):
        text = run.documents[found.doc_id].text
        return evolve(found, within=tuple(len(text[:edge].encode()) for edge in found.within))

    return map(shifted, sound(documents, run))


def needs_items(count):
    def fault(sound, items, *rest):
        if len(items) == count:
            raise IndexError("list index out of range")
        return sound(items, *rest)

    return fault


def alternating(change):
    """Changes the answer to every other call."""
    calls = itertools.count()
    return after(lambda answer: change(answer) if next(calls) % 2 else answer)


def hides_outage(sound, claims, run):
    with suppress(Exception):
        run.embed([claim.text for claim in claims])
    return sound(claims, run)


def short_texts_only(sound, texts):
    if max(map(len, texts), default=0) > 2000:
        raise RuntimeError("The size of tensor a must match the size of tensor b")
    return sound(texts)


def misses_the_best(sound, vectors, k, run):
    found = sound(vectors, k + 1, run)[0]
    return with_cosines(vectors, found[:, -k:]) if len(vectors) > k + 1 else sound(vectors, k, run)


def drops_the_first_hit(sound, vectors, k, run):
    """Takes the nearest row for the row itself, which holds only while no row repeats."""
    return with_cosines(vectors, np.argsort(-vectors @ vectors.T, kind="stable")[:, 1 : k + 1])


def dense(sound, vectors, k, run):
    return np.zeros((len(vectors), len(vectors)), dtype=np.float32)


def also_pickles(sound, *arguments):
    sound(*arguments)
    (arguments[-1] / "model.bin").write_bytes(pickle.dumps({"cut": 1}))


def vague(sound, *arguments):
    try:
        return sound(*arguments)
    except ConfigError:
        raise ConfigError("Something is wrong.") from None


def main_thread_only(sound, request):
    assert threading.current_thread() is threading.main_thread()
    return sound(request)


def catches_everything(sound, job, topics):
    worker = job.start(1)
    for topic in topics:
        try:
            yield worker(topic)
        except Exception as error:
            yield {"id": topic.id, "error": str(error)}


def invents_a_cluster(draft):
    return evolve(draft, cluster_ids=(*draft.cluster_ids, "g99"))


def judges_by_company(sound, evidence, drafts, run):
    return [Verification(len(drafts) > 1, 0.5) for _ in drafts]


def reordered(judgment):
    return Judgment(judgment.contradiction, judgment.entailment, judgment.neutral)


def misplaced(statement):
    moved = tuple(evolve(span, tok_start=span.tok_start + 1) for span in statement.citations)
    return evolve(statement, citations=moved)


def without_text(when):
    return lambda sound, request: Reply("") if when(request) else sound(request)


# (kind, the check that must fail, the member replaced, the fault)
def reads_everything(sound, cases, run):
    everything = sound([evolve(case, passages=tuple(run.passages.all)) for case in cases], run)
    return [evolve(r, used=case.passages[:1]) for r, case in zip(everything, cases, strict=True)]


def ignores_headings(sound, cases, run):
    bare = [evolve(p, above=(), line=f"{p.line} covered") for p in cases[0].passages]
    return sound([evolve(case, passages=tuple(bare)) for case in cases], run)


def trusts_a_lone_case(sound, cases, run):
    lone = evolve(sound(cases, run)[0], verdict="supported", used=cases[0].passages)
    return sound(cases, run) if cases[1:] else [lone]


FAULTS = [
    ("language", "stems", "term", lambda _, token: token),
    ("language", "values", "find_values", after(lambda _: ())),
    ("language", "values", "find_values", after(lambda found: found * 2)),
    ("language", "cuts", "sentence_ends", lambda _, text, proposed: [text.index(".")]),
    ("judge", "verdicts", "judge", each(lambda ruling: evolve(ruling, verdict="unsupported"))),
    ("judge", "own_passages", "judge", reads_everything),
    ("judge", "context", "judge", ignores_headings),
    ("judge", "one_by_one", "judge", trusts_a_lone_case),
    ("answerer", "answers", "answer", after(lambda _: [])),
    ("answerer", "declines", "answer", lambda sound, _, passages, run: sound("", passages, run)),
    ("extract", "invariant", "extract", each(lambda e: evolve(e, quote="Nobody wrote this."))),
    ("extract", "unicode", "extract", byte_offsets),
    ("extract", "determinism", "extract", alternating(lambda found: found[1:])),
    ("cluster", "invariant", "cluster", after(lambda found: Clustering(found.clusters[1:]))),
    ("cluster", "one_sentence", "cluster", needs_items(1)),
    ("cluster", "empty", "cluster", needs_items(0)),
    ("cluster", "outage", "cluster", hides_outage),
    ("select", "invariant", "select", after(lambda _: Selection(("g1", "g99")))),
    ("select", "budget", "select", lambda _, evidence, run: Selection(tuple(evidence.cluster))),
    ("rewrite", "invariant", "rewrite", each(invents_a_cluster)),
    ("rewrite", "invariant", "rewrite", after(lambda _: [Draft("Not selected.", ("g6",))])),
    ("rewrite", "regenerates", "regenerate", after(lambda _: [])),
    ("verify", "invariant", "verify", after(lambda drafts: drafts[1:])),
    ("verify", "assesses", "assess", each(lambda _: Verification(False, 0.0))),
    ("verify", "one_by_one", "assess", judges_by_company),
    ("attribute", "invariant", "attribute", each(misplaced)),
    ("attribute", "finds_evidence", "attribute", each(lambda s: evolve(s, verdict="unsupported"))),
    ("conflicts", "invariant", "find", after(lambda _: [Disagreement(("c1", "c1"), 0.9)])),
    ("wrapper", "invariant", "cams_run_rewrite", each(invents_a_cluster)),
    ("wrapper", "hooks", "cams_run_rewrtie", after(list)),
    ("embedder", "shape", "embed", after(lambda rows: 3 * rows)),
    ("embedder", "empty", "embed", needs_items(0)),
    ("embedder", "unicode", "embed", ascii_only),
    ("embedder", "long_text", "embed", short_texts_only),
    ("embedder", "one_by_one", "embed", lambda sound, texts: sound(sorted(texts, key=len))),
    ("embedder", "token_rows", "embed_tokens", each(lambda rows: rows[1:])),
    ("nli", "shape", "judge", each(lambda _: Judgment(0.9, 0.9, 0.1))),
    ("nli", "label_order", "judge", each(reordered)),
    ("nli", "label_order", "judge", lambda sound, pairs: sound([pair[::-1] for pair in pairs])),
    ("nli", "label_order", "three_way", False),
    ("similarity", "shape", "score", each(lambda score: 5 * score)),
    ("similarity", "meaning", "score", each(lambda score: 1 - score)),
    ("similarity", "determinism", "score", alternating(lambda scores: scores[::-1])),
    ("matcher", "symmetry", "match", lambda _, pairs, run: [a < b for a, b in pairs]),
    ("selector", "shape", "score", after(lambda scores: scores - 0.5)),
    ("selector", "determinism", "score", after(np.sort)),
    ("selector", "save_and_load", "score", after(np.zeros_like)),
    ("selector", "no_pickle", "fit", also_pickles),
    ("selector", "other_features", "score", lambda s, x, _, run: s(x, ["length", "size"], run)),
    ("selector", "untrained", "score", vague),
    ("neighbors", "shape", "search", after(lambda answer: (answer[0], 2 - 2 * answer[1]))),
    ("neighbors", "brute_force", "search", misses_the_best),
    ("neighbors", "repeats", "search", drops_the_first_hit),
    ("neighbors", "determinism", "search", alternating(lambda a: (np.full_like(a[0], -1), a[1]))),
    ("neighbors", "sparse", "search", dense),
    ("llm", "replies", "complete", after(lambda reply: reply.text)),
    ("llm", "usage", "complete", after(lambda reply: evolve(reply, input_tokens=0))),
    ("llm", "unicode", "complete", without_text(lambda request: not request.prompt.isascii())),
    ("llm", "schema", "complete", without_text(lambda request: request.schema)),
    ("llm", "cut_off", "complete", after(lambda reply: evolve(reply, finish="complete"))),
    ("llm", "empty", "complete", lambda sound, request: request.prompt[0] and sound(request)),
    ("llm", "threads", "complete", main_thread_only),
    ("llm", "batches", "complete_many", after(lambda replies: list(replies)[1:])),
    ("executor", "every_topic", "map", after(lambda lines: list(lines)[1:])),
    ("executor", "starts_once", "map", lambda _, job, ts: (attempt(job.start(1), t) for t in ts)),
    ("executor", "streams", "map", lambda sound, job, topics: sound(job, list(topics))),
    ("executor", "outage", "map", catches_everything),
    ("reader", "suffixes", "suffixes", ("TOY",)),
    ("reader", "any_bytes", "read", lambda _, file: [Document(file.name, file.data.decode())]),
    ("report", "renders", "render", lambda _, r: " ".join(s.text for s in r.sentences)),
    ("report", "determinism", "render", after(lambda text: f"{text} {uuid4()}")),
    ("report", "text_stays_text", "render", lambda _, result: result.text),
    ("report", "text_stays_text", "render", after(lambda text: f"<p>{text}</p>")),
    ("trainer", "unlabelled", "examples", lambda _, run: run.topic.extras["labels"]),
    ("command", "has_help", "help", None),
    ("metric", "travels", "lock", threading.Lock()),
]
