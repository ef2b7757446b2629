"""Tells a change of wording from a change of meaning."""

from collections.abc import Sequence
from itertools import compress

from attrs import evolve

from cams_core.data.handoffs import Evidence, Topic
from cams_core.data.records import Change, Result, Span
from cams_core.language import lexicon
from cams_core.outcome import result_of
from cams_core.pipeline import Pipeline
from cams_core.text.cases import Case
from cams_core.text.passages import Passage
from cams_core.text.tokens import words

SURE = 0.9
_DECISIVE_TAGS = ("MD", "CC", "DT", "CD", "RB")
"""Modals, conjunctions, determiners, numbers and adverbs. NLI overlooks an "or" or an "only"."""


def _line(spans: Sequence[Span]) -> str:
    return " ".join(word for span in spans for word in span.quote.split())


def _may_be_wording(change: Change) -> bool:
    differing = words(_line(change.differences))
    has_figure = any(map(str.isdigit, "".join(differing)))
    is_decisive = has_figure or any(lexicon().get(word) in _DECISIVE_TAGS for word in differing)
    return change.kind == "changed" and not is_decisive


def _case(stated: Sequence[Span], read: Sequence[Span]) -> Case:
    passages = (Passage(s.doc_id, s.char_start, s.char_end, s.quote, _line([s])) for s in read)
    return Case(_line(stated), tuple(passages))


def with_meaning(result: Result, pipeline: Pipeline) -> Result:
    """A change is one of wording if each side supports the other. In doubt it is not."""
    run = pipeline.start(Topic(result.id, result.documents))
    alike = [change for change in result.changes if _may_be_wording(change)]
    for direction in (1, -1):
        rulings = run.judge([_case(*(change.old, change.new)[::direction]) for change in alike])
        alike = list(
            compress(alike, (r.verdict == "supported" and r.score >= SURE for r in rulings))
        )
    reworded, judged = set(alike), result_of(Evidence(result.documents, (), ()), run)
    return evolve(
        judged,
        task="compare",
        changes=tuple(evolve(change, reworded=change in reworded) for change in result.changes),
        warnings=(*result.warnings, *judged.warnings),
        incomplete=(*result.incomplete, *judged.incomplete),
    )
