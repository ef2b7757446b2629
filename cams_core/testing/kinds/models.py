"""Checks of the backends that score texts: embedders, NLI models, pair scorers and matchers."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from cams_core.data.errors import BackendError, InputError
from cams_core.data.handoffs import Judgment
from cams_core.protocols import Floats, Pair, TokenEmbedder
from cams_core.testing.samples import NEWS, UNICODE, UNRELATED
from cams_core.testing.subject import Check, NotApplicable, Subject, require
from cams_core.text import token_ranges

_FACT = "The red footbridge collapsed on Monday morning."
_PAIRS = [
    (_FACT, "The footbridge collapsed on Monday."),
    (_FACT, "The footbridge did not collapse."),
    (_FACT, UNRELATED),
    (NEWS.topic.documents[0].text, "A path is closed."),
]
_ROUNDING = 0.01
_BATCHING = 0.05
"""Padding changes a half-precision model's scores by a few hundredths."""


def _ask(subject: Subject, pairs: Sequence[Pair]) -> Floats:
    """One row for each pair. An embedder is given the second text of each."""
    backend = subject.component
    answers: Any
    if subject.kind == "embedder":
        answers = backend.embed([text for _, text in pairs])
    elif subject.kind == "nli":
        judged = list(backend.judge(pairs))
        require(all(isinstance(j, Judgment) for j in judged), "An answer is not a Judgment")
        answers = [(j.entailment, j.neutral, j.contradiction) for j in judged]
    elif subject.kind == "matcher":
        answers = list(backend.match(pairs, subject.start(NEWS.topic)))
    else:
        answers = list(backend.score(pairs))
    rows = np.asarray(answers, dtype=np.float32)
    require(len(rows) == len(pairs), f"It gave {len(rows)} answers for {len(pairs)} inputs")
    if pairs:
        _require_normalized(rows, subject.kind)
    return rows


def _require_normalized(rows: Floats, kind: str) -> None:
    require(rows.ndim == (2 if kind in ("embedder", "nli") else 1), f"The shape is {rows.shape}")
    if kind == "embedder":
        lengths = np.linalg.norm(rows, axis=1)
        require(np.allclose(lengths, 1, atol=_ROUNDING), f"The rows have the lengths {lengths}")
    else:
        require(((rows >= 0) & (rows <= 1)).all(), f"Not all of {rows.tolist()} are from 0 to 1")
    if kind == "nli":
        sums = rows.sum(axis=1)
        require(np.allclose(sums, 1, atol=_ROUNDING), f"The probabilities sum to {sums}")


def _answers(subject: Subject) -> Floats:
    return _ask(subject, _PAIRS)


def _require_close(first: Floats, second: Floats, tolerance: float, when: str) -> None:
    gap = np.linalg.norm((first - second).reshape(len(first), -1), axis=1).max()
    require(gap <= tolerance, f"An answer moved by {gap:.3g} {when}")


def shape(subject: Subject) -> None:
    """One answer an input: a unit row, probabilities that sum to 1, or a score from 0 to 1."""
    subject.once(_answers)


def empty(subject: Subject) -> None:
    """No input gives no answer."""
    _ask(subject, [])


def unicode(subject: Subject) -> None:
    """Emoji, other scripts and blank texts get valid answers."""
    texts = [*(claim.text for claim in UNICODE.evidence.claims), "", " "]
    _ask(subject, list(zip(texts, texts[1:] + texts[:1], strict=True)))


def long_text(subject: Subject) -> None:
    """A text past the model's limit is answered, or refused with one of CAMS's errors."""
    with suppress(BackendError, InputError):
        _ask(subject, [(_FACT, " ".join(f"Pier {number} cracked." for number in range(300)))])


def determinism(subject: Subject) -> None:
    """The same input gives the same answer."""
    _require_close(subject.once(_answers), _answers(subject), 1e-4, "on a second call")


def one_by_one(subject: Subject) -> None:
    """An input gets the same answer alone as in a batch."""
    alone = np.concatenate([_ask(subject, [pair]) for pair in _PAIRS])
    _require_close(subject.once(_answers), alone, _BATCHING, "when asked alone")


def meaning(subject: Subject) -> None:
    """A rewording scores higher than a text about something else."""
    scores = subject.once(_answers)
    if subject.kind == "embedder":
        scores = scores @ _ask(subject, [("", _FACT)])[0]
    require(scores[0] > scores[2], f"They score {scores[0]:.2f} and {scores[2]:.2f}")


def label_order(subject: Subject) -> None:
    """Entailment, neutral and contradiction are what they say, premise first."""
    entailed, denied, *_ = subject.once(_answers)
    backwards = _ask(subject, [_PAIRS[0][::-1]])[0]
    require(entailed.argmax() == 0, f"A plain entailment gets {Judgment(*entailed.tolist())}")
    require(backwards[0] < entailed[0], "It takes the hypothesis for the premise")
    three_way = bool(subject.component.three_way)
    require(denied.argmax() == 1 + three_way, f"A plain denial gets {Judgment(*denied.tolist())}")
    require(three_way or not subject.once(_answers)[:, 2].any(), "It is two-way, yet contradicts")


def symmetry(subject: Subject) -> None:
    """The order of a pair's texts does not matter."""
    swapped = _ask(subject, [(second, first) for first, second in _PAIRS])
    _require_close(subject.once(_answers), swapped, _BATCHING, "when its texts were swapped")


def token_rows(subject: Subject) -> None:
    """`embed_tokens` gives one unit row for each of a text's `token_ranges`."""
    if not isinstance(subject.component, TokenEmbedder):
        raise NotApplicable("It has no embed_tokens.")
    texts = [_FACT, *(claim.text for claim in UNICODE.evidence.claims)]
    for text, rows in zip(texts, subject.component.embed_tokens(texts), strict=True):
        tokens = len(token_ranges(text))
        require(len(rows) == tokens, f"{text!r} has {tokens} tokens and got {len(rows)} rows")
        _require_normalized(np.asarray(rows, dtype=np.float32), "embedder")


_COMMON: list[Check] = [shape, empty, unicode, determinism, one_by_one]
CHECKS: dict[str, list[Check]] = {
    "embedder": [*_COMMON, long_text, meaning, token_rows],
    "nli": [*_COMMON, long_text, label_order],
    "similarity": [*_COMMON, long_text, meaning],
    "matcher": [*_COMMON, meaning, symmetry],
}
