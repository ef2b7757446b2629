"""Whether two claims that differ are about the same thing, as their sources show it."""

from collections.abc import Sequence

from attrs import frozen

from cams_conflicts.slots import Slot
from cams_core import Case, Claim, Evidence, Run, Standing
from cams_core.language import is_common_word, recognizes, speaks_personally, title_of
from cams_core.text import word_count, words

_TELLING = 100


@frozen
class Matters:
    claims: Sequence[Claim]
    run: Run

    @property
    def are_separate(self) -> bool:
        """Two studies or two firms may differ in everything."""
        evidence = Evidence(self.run.topic.documents, tuple(self.claims), ())
        # Short texts may share no name by chance, so their titles must be of one pattern too.
        # Titles that share a name are of one matter.
        alike = len({tuple(words(title_of(own))[:2]) for own in evidence.documents}) == 1
        telling = all(word_count(own.text) >= _TELLING for own in evidence.documents)
        named = [word for own in evidence.documents for word in set(title_of(own).split()[1:])]
        named = [word for word in named if word.istitle() and not is_common_word(word)]
        telling &= len(set(named)) == len(named)
        return (alike or telling) and Standing(evidence, self.run.passages).separate_works

    def _also_says(self, own: Claim, other: Claim) -> bool:
        return any(c.text == other.text and c.span.doc_id == own.span.doc_id for c in self.claims)

    def _voice(self, claim: Claim) -> str:
        document = self.run.documents[claim.span.doc_id]
        return document.source or title_of(document)

    def is_one(self, slot: Slot) -> bool:
        a, b = slot.a.reading.claim, slot.b.reading.claim
        if self._also_says(a, b) and self._also_says(b, a):
            return False
        both_speak = speaks_personally(a.text) and speaks_personally(b.text)
        if both_speak and self._voice(a) != self._voice(b) and slot.kind == "figure":
            return False
        # Each may abbreviate the same name in its own way.
        return slot.kind != "name" or not all(
            filler.reading.text[: filler.start].endswith("(") for filler in (slot.a, slot.b)
        )

    def is_confirmed(self, slot: Slot) -> bool:
        """Other words need not exclude one another, as English values do, so the judge is asked."""
        if slot.kind != "wording" and recognizes(f"{slot.a.reading.text} {slot.b.reading.text}"):
            return True
        cases = [
            Case(theirs.reading.text, tuple(self.run.passages.touching(ours.reading.claim.span)))
            for ours, theirs in slot.sides
        ]
        return any(ruling.verdict == "contradicted" for ruling in self.run.judge(cases))
