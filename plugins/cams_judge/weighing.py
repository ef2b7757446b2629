"""Weighs one sentence, or one part of a sentence, against the passages of a case."""

from collections.abc import Sequence

from attrs import frozen

from cams_core import Judgment, Passage, Run, premise
from cams_core.language import (
    FIGURES,
    NAMES,
    TIMES,
    Value,
    dropped_condition,
    is_common_word,
    is_modal,
    is_one_sides_word,
    missing_values,
    reports,
    share,
    speaks_personally,
    terms,
)
from cams_judge import JudgeOptions
from cams_judge.premises import Passages, around, narrow, speakers, wide, without_addressee
from cams_judge.rounds import Inquiry

SURE = 0.9
_DENIED = 0.7
_ESTABLISHED = 0.2
_SCOPE = 90
"""The words around a passage in which "the complaint alleges" or "the motion failed" counts."""
_ON_TOPIC = 0.5
"""The share of a text's terms that evidence against it must have.

Models also call a passage about something else a contradiction.
"""
_SOURCES_TRIED = 3
_RUNNER_UP = 0.85
"""A further source is read if it has this much of the terms that the first one has."""
_REJECTED = "It was rejected that"
_CLAIMED = "It is only claimed or proposed that"
_ONLY_SAID = "does not state as a fact"
_CERTAIN = Judgment(1.0, 0.0, 0.0)


@frozen
class Finding:
    text: str
    used: Passages
    score: float
    supported: bool = False
    contradicted: bool = False
    doubt: str = ""
    """Set where the words are in the evidence, and only their standing is not."""


def _lacking(text: str, passages: Passages) -> list[Value]:
    """Models accept any name for a "she", so a reading that lacks one settles nothing."""
    return missing_values(text, premise(passages), FIGURES | TIMES | NAMES)


def _repeats(text: str, passages: Sequence[Passage]) -> bool:
    """Whether the text is all that there is to read, letter for letter."""
    read = premise(passages).removeprefix(f"From {passages[0].source}: ")
    return read.strip(" .") == text.strip(" .")


@frozen
class Scales:
    options: JudgeOptions
    run: Run
    sentence: str = ""
    """The sentence of which a part may be weighed. Its "said" or "if" holds for each part."""
    disputed: bool = False

    def ask(self, text: str, passages: Sequence[Passage]) -> Inquiry[Judgment]:
        return _CERTAIN if _repeats(text, passages) else (yield premise(passages), text)

    def _standing(self, found: Finding, ranked: Sequence[Passage]) -> Inquiry[Finding]:
        """Models take what is argued, moved or conditional for a fact, unless they are asked."""
        text, lead = found.text, found.used[0]
        if is_one_sides_word(self.sentence, lead):
            return Finding(text, found.used, 0.0, doubt=_ONLY_SAID)
        if dropped_condition(self.sentence, lead.line):
            return Finding(text, found.used, 0.0, doubt="sets a condition on")
        scope = around(found.used, ranked, (-1, 1, -2, 2, -3, 3, 4, 5), _SCOPE, self.run)
        plain = lead.kind == "row" or _repeats(text, scope)
        if plain or reports(self.sentence) or not self.options.framings:
            return found
        read, modal = premise(scope), is_modal(self.sentence)
        opened = text[0].lower() + text[1:] if is_common_word(text.split()[0]) else text
        for tried, framing in enumerate(() if modal else self.options.framings):
            least = self.options.threshold if tried else _ESTABLISHED
            if (yield read, f"{framing} {opened}").entailment >= least:
                return found
        if (yield read, f"{_REJECTED} {opened}").entailment >= SURE:
            return Finding(text, scope, 0.0, contradicted=True)
        # All that a transcript or a letter holds is only said, and is a source for it all the same.
        if modal or self.disputed or speakers(lead) or speaks_personally(lead.line):
            return found
        claimed = (yield read, f"{_CLAIMED} {opened}").entailment >= 0.5
        return Finding(text, scope, 0.0, doubt=_ONLY_SAID) if claimed else found

    def _covered(self, text: str, passages: Sequence[Passage]) -> float:
        return share(terms(text), terms(premise(passages)))

    def _read(self, text: str, ranked: Sequence[Passage], size: int) -> Inquiry[Finding]:
        """A narrow reading settles a clear case, and a wide one the rest.

        The narrowest reading that agrees with the verdict is what a person is shown.
        """
        core = narrow(text, ranked, self.run)
        broad = wide(core, ranked, size, self.run)
        lacking, threshold = _lacking(text, broad), self.options.threshold
        complete = _lacking(text, core) == lacking
        close = yield from self.ask(text, core)
        # Passages from apart may seem to be about one thing, until what lies between is read.
        if complete and len(core) == 1 and close.entailment >= SURE:
            return Finding(text, core, close.entailment, supported=True)
        judged = yield from self.ask(text, broad)
        if judged.entailment < threshold:
            denied = judged.contradiction >= 0.5 and self._covered(text, broad) >= _ON_TOPIC
            shown = broad if denied and close.contradiction < 0.5 else core
            return Finding(text, shown, judged.entailment, contradicted=denied)
        if complete and close.entailment >= threshold:
            return Finding(text, core, judged.entailment, supported=True)
        near = around(core, broad, (-1, 1, 2), size, self.run)
        beside = yield from self.ask(text, near)
        mixed = any(p.above != core[0].above or p.kind == "row" for p in broad[len(core) :])
        others_words = speakers(core[0]) and not complete
        if close.contradiction >= _DENIED and (
            others_words or (mixed and beside.contradiction >= 0.4)
        ):
            # The model has taken one section's, row's or speaker's words for another's.
            return Finding(text, core, close.entailment, contradicted=True)
        enough = beside.entailment >= threshold and _lacking(text, near) == lacking
        return Finding(text, near if enough else broad, judged.entailment, supported=True)

    def _look(self, text: str, ranked: Sequence[Passage], size: int) -> Inquiry[Finding]:
        found = yield from self._read(text, ranked, size)
        return (yield from self._standing(found, ranked)) if found.supported else found

    def alone(self, text: str, passages: Passages, size: int) -> Inquiry[Finding]:
        """Against one source at a time, so that none lends another its speaker or its subject."""
        by_source: dict[str, list[Passage]] = {}
        for passage in self.run.passages.ranked(text, without_addressee(text, passages)):
            by_source.setdefault(passage.doc_id, []).append(passage)
        first, *others = list(by_source.values())[:_SOURCES_TRIED]
        best = yield from self._look(text, first, size)
        least = _RUNNER_UP * self._covered(text, narrow(text, first, self.run))
        for ranked in others:
            covered = self._covered(text, narrow(text, ranked, self.run))
            if not best.supported and covered >= max(least, _ON_TOPIC):
                found = yield from self._look(text, ranked, size // 2)
                best = found if found.supported else best
        return best

    def together(self, failed: Finding, passages: Passages) -> Inquiry[Finding]:
        """Against several sources at once, where each has words of the text that others lack."""
        ranked = self.run.passages.ranked(failed.text, passages)
        core = narrow(failed.text, ranked, self.run)
        if len({passage.doc_id for passage in core}) < 2:
            return failed
        own = [passage for passage in ranked if passage.doc_id in {p.doc_id for p in core}]
        found = yield from self._look(failed.text, own, self.options.words)
        return found if found.supported and found.score >= SURE else failed
