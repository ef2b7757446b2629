"""What the judge is asked, what it rules, and what an answerer finds."""

from attrs import field, frozen

from cams_core.data.records import Fact, Verdict, Verification
from cams_core.text.passages import Passage


@frozen(cache_hash=True)
class Case:
    statement: str
    passages: tuple[Passage, ...]
    """All that may support it, the likeliest evidence first."""
    background: tuple[Passage, ...] = field(default=(), eq=False)
    """More of their sources, which may only tell what they refer to, or take them back."""
    disputed: bool = False
    """It is shown as one source's word against another's, so it need not be an established fact."""


@frozen
class Ruling:
    verdict: Verdict
    score: float
    """The support for the statement, from 0 to 1."""
    used: tuple[Passage, ...] = ()
    """The passages that the verdict rests on, the chief one first. They are what is shown."""
    facts: tuple[Fact, ...] = ()
    failing: tuple[tuple[int, int], ...] = ()
    """The words that fail, as ranges of the statement."""
    reason: str = ""
    differences: tuple[tuple[str, int, int], ...] = ()
    """The words of the sources that are at odds with it: a document's id, a start and an end."""

    @property
    def verification(self) -> Verification:
        passed = self.verdict == "supported"
        return Verification(passed, self.score, self.facts, (), self.reason, self.failing)


@frozen
class Answer:
    """What one passage answers to a question."""

    passage: Passage
    text: str
    score: float
    """From 0 to 1. Agreeing sources add up, and an answer needs a half."""
    written: bool = False
    """`text` is a sentence for the judge to check. Otherwise, a few words to precede a quote."""
    disputed: bool = False
    """It cannot be true together with another answer that is marked so."""
    context: tuple[Passage, ...] = ()
    """Other passages that were read with it. They are judged and shown with it."""
