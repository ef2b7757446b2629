"""Warns about sources that the default models were not made for."""

from cams_core.run import Run
from cams_core.text.tokens import words

_COMMON = frozenset("the and of to that with for is was are were has have by from it at".split())


def warn_unless_english(run: Run) -> None:
    for document in run.topic.documents:
        sample = words(document.text[:20_000])
        if len(sample) >= 20 and sum(word in _COMMON for word in sample) < 0.03 * len(sample):
            run.warn(f"'{document.id}' does not look English. The default models are English.")
