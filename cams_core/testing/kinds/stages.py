"""Checks of the stages, of conflict finders, and of wrappers."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from unittest.mock import patch

from attrs import evolve

from cams_core.data.errors import BackendUnavailableError, EmptySummaryError, InputError
from cams_core.data.records import Fact, Verification
from cams_core.registry.components import STAGES
from cams_core.runtime.run import Run
from cams_core.stages import BUDGET_TOLERANCE
from cams_core.testing.kinds.stage_rules import STAGE_OF_KIND, wrapped
from cams_core.testing.samples import EMPTY, LONE, NEWS, UNICODE, Sample
from cams_core.testing.subject import Broken, Check, NotApplicable, Subject, require
from cams_core.text import word_count

_SMALL_BUDGET = 20


def _settled(output: Any) -> Any:
    return list(output) if isinstance(output, Iterator | tuple) else output


def _judged_output(subject: Subject, sample: Sample, run: Run) -> Any:
    """A wrapper's output is that of each of its hooks, by stage."""
    if subject.kind != "wrapper":
        stage = STAGE_OF_KIND[subject.kind]
        output = _settled(getattr(subject.component, stage.method)(*stage.inputs(sample), run))
        stage.judge(output, sample, run)
        return output
    outputs = {}
    for name in STAGES:
        if hook := getattr(subject.component, f"cams_run_{name}", None):
            run.stage, stage = name, STAGE_OF_KIND[name]
            outputs[name] = _settled(hook(wrapped(name, sample), *stage.inputs(sample), run))
            stage.judge(outputs[name], sample, run)
    return outputs


def _try(subject: Subject, sample: Sample, **settings: Any) -> Any:
    return _judged_output(subject, sample, subject.start(sample.topic, **settings))


def _on_news(subject: Subject) -> tuple[Any, Run]:
    run = subject.start(NEWS.topic)
    return _judged_output(subject, NEWS, run), run


def _repeatable_on_news(subject: Subject) -> Any:
    output, run = subject.once(_on_news)
    if run.usage:
        raise NotApplicable("It asks an LLM, whose replies may vary.")
    return output


def invariant(subject: Subject) -> None:
    """The output is valid, and rests on real quotes, claims and clusters only."""
    subject.once(_on_news)


def unicode(subject: Subject) -> None:
    """The invariant holds with emoji, accents, ligatures and other scripts."""
    with suppress(EmptySummaryError):
        _try(subject, UNICODE)


def one_sentence(subject: Subject) -> None:
    """The invariant holds for one document of one sentence."""
    with suppress(EmptySummaryError):
        _try(subject, LONE)


def empty(subject: Subject) -> None:
    """Empty input gives empty output, an `InputError` or an `EmptySummaryError`."""
    with suppress(InputError, EmptySummaryError):
        _try(subject, EMPTY)


def determinism(subject: Subject) -> None:
    """The same input gives the same output, whatever was run in between."""
    first = _repeatable_on_news(subject)
    require(_try(subject, NEWS) == first, "A second call gave another answer")


def outage(subject: Subject) -> None:
    """A backend's `BackendUnavailableError` gets through as it is, so that a batch stops."""
    healthy = subject.once(_on_news)[1]
    if not healthy.backbones:
        raise NotApplicable("It asked no model.")
    run, outage = subject.start(NEWS.topic), BackendUnavailableError("The backend is down.")
    with patch.object(run, "_rows", side_effect=outage), suppress(BackendUnavailableError):
        _judged_output(subject, NEWS, run)
        raise Broken("It hid the error and went on")


def budget(subject: Subject) -> None:
    """The selected clusters fit in `run.settings.words`, give or take a tenth."""
    selection = _try(subject, NEWS, words=_SMALL_BUDGET)
    if selection.wording:
        raise NotApplicable("It words its choice, and the core cuts that to the budget.")
    chosen = selection.cluster_ids
    words = sum(word_count(NEWS.evidence.cluster[key].text) for key in chosen)
    require(words <= BUDGET_TOLERANCE * _SMALL_BUDGET, f"{words} words for {_SMALL_BUDGET}")


def regenerates(subject: Subject) -> None:
    """`regenerate` gives a valid draft or `None` for each failed draft."""
    failed = [
        evolve(draft, verification=Verification(False, 0.1, (Fact(draft.text, 0.1, False),)))
        for draft in NEWS.drafts[-2:]
    ]
    run = subject.start(NEWS.topic)
    again = list(subject.component.regenerate(NEWS.evidence, failed, run))
    require(len(again) == len(failed), f"It gave {len(again)} answers for {len(failed)} drafts")
    STAGE_OF_KIND["rewrite"].judge(list(filter(None, again)) or list(NEWS.drafts), NEWS, run)


def _assessed(subject: Subject, drafts: Any = NEWS.drafts) -> list[Verification]:
    judged = list(subject.component.assess(NEWS.evidence, drafts, subject.start(NEWS.topic)))
    require(len(judged) == len(drafts), f"It gave {len(judged)} answers for {len(drafts)} drafts")
    return judged


def assesses(subject: Subject) -> None:
    """`assess` judges each draft, and `verify` lets none that fails through unchanged."""
    judged = subject.once(_assessed)
    for judgment in judged:
        valid = isinstance(judgment, Verification) and 0 <= judgment.support <= 1
        require(valid, f"{judgment} is not a Verification with a support from 0 to 1")
    output, run = subject.once(_on_news)
    kept = {(draft.text, draft.cluster_ids) for draft in output}
    for draft, judgment in zip(NEWS.drafts, judged, strict=True):
        agree = judgment.passed or (draft.text, draft.cluster_ids) not in kept or run.usage
        require(agree, f"`assess` fails {draft.text!r}, and `verify` keeps it")


def one_by_one(subject: Subject) -> None:
    """A sentence gets the same verdict alone as among others."""
    output = _repeatable_on_news(subject)
    if subject.kind == "verify":
        together = [judgment.passed for judgment in subject.once(_assessed)]
        alone = [_assessed(subject, [draft])[0].passed for draft in NEWS.drafts]
    else:
        singles = [evolve(NEWS.topic, statements=(text,)) for text in NEWS.topic.statements]
        together = [statement.verdict for statement in output]
        alone = [_try(subject, evolve(NEWS, topic=topic))[0].verdict for topic in singles]
    require(alone == together, f"Alone they get {alone}, and together {together}")


def finds_evidence(subject: Subject) -> None:
    """A sentence copied from a source is supported, and one about something else is not."""
    copied, unrelated = subject.once(_on_news)[0]
    require(copied.verdict == "supported", f"{copied.text!r} is {copied.verdict}")
    require(unrelated.verdict != "supported", f"{unrelated.text!r} is supported")


def hooks(subject: Subject) -> None:
    """A wrapper has at least one run hook, and none with a misspelt name."""
    known = {f"cams_run_{stage}" for stage in STAGES}
    present = {name for name in dir(subject.component) if name.startswith("cams_")}
    require(present <= known, f"{', '.join(sorted(present - known))} would never be called")
    require(present, f"It has none of {', '.join(sorted(known))}")


_COMMON: list[Check] = [invariant, unicode, one_sentence, empty, determinism, outage]
CHECKS: dict[str, list[Check]] = {
    "extract": _COMMON,
    "cluster": _COMMON,
    "select": [*_COMMON, budget],
    "rewrite": [*_COMMON, regenerates],
    "verify": [*_COMMON, assesses, one_by_one],
    "attribute": [*_COMMON, finds_evidence, one_by_one],
    "conflicts": _COMMON,
    "wrapper": [hooks, *_COMMON],
}
