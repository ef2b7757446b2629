"""The two ways of decomposing sentences into facts."""

from collections.abc import Callable, Sequence

from cams_core import Run
from cams_core.language import split_parts

Decomposer = Callable[[Sequence[str], Run], list[list[str]]]


def facts_by_rules(texts: Sequence[str], run: Run) -> list[list[str]]:
    return [[part.statement for part in split_parts(text)] for text in texts]


def facts_by_llm(texts: Sequence[str], run: Run) -> list[list[str]]:
    from cams_core.llm import decompose

    found = zip(decompose(texts, run), facts_by_rules(texts, run), strict=True)
    return [list(facts) or fallback for facts, fallback in found]
