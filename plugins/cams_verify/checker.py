"""Puts a text and the sources' own words behind its claims before the judge."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from cams_core import Case, Claim, Fact, Passage, Ruling, Run, premise
from cams_core.language import NAMES, missing_values, terms
from cams_verify.facts import Decomposer, facts_by_rules
from cams_verify.options import VerifyOptions


@frozen
class Cited:
    """A sentence, or one side of a conflict sentence, and what it cites."""

    text: str
    claims: tuple[Claim, ...]
    disputed: bool = False

    def by_source(self) -> list["Cited"]:
        return [
            evolve(self, claims=tuple(c for c in self.claims if c.span.doc_id == doc_id))
            for doc_id in dict.fromkeys(claim.span.doc_id for claim in self.claims)
        ]


def _with_facts(whole: Ruling, facts: Sequence[Fact]) -> Ruling:
    failed = [fact for fact in facts if not fact.supported]
    if not failed:
        return whole if whole.verdict != "supported" else evolve(whole, facts=tuple(facts))
    reason = "; ".join(f'the evidence does not support "{fact.text}"' for fact in failed)
    return evolve(whole, verdict="partial", facts=tuple(facts), reason=reason)


class Checker:
    def __init__(self, options: VerifyOptions, decompose: Decomposer, run: Run) -> None:
        self.options, self.run = options, run
        self.reads_much = run.judge_reads_much and not options.exhaustive
        self._decompose = decompose
        self._facts: dict[str, list[str]] = {}

    def facts(self, texts: Sequence[str]) -> list[list[str]]:
        """The facts of each text, each worded to stand alone."""
        if new := [text for text in dict.fromkeys(texts) if text not in self._facts]:
            self._facts.update(zip(new, self._decompose(new, self.run), strict=True))
        return [self._facts[text] for text in texts]

    def holding(self, claim: Claim) -> list[Passage]:
        span = claim.span
        line = " ".join(span.quote.split())
        quote = Passage(span.doc_id, span.char_start, span.char_end, span.quote, line)
        return [quote] if self.options.premise == "quotes" else self.run.passages.touching(span)

    def _introductions(self, text: str, own: Passage) -> Iterator[Passage]:
        """Where the passage's document gives a name that the text has and the passage lacks."""
        listed = self.run.passages.of_document(own.doc_id)
        # At a sentence's opening, a name such as "William" would pass for an ordinary word.
        opening = [v for v in missing_values(f"and {text}", premise([own]), NAMES) if v.words[1:]]
        for name in (*opening, *missing_values(text, premise([own]), NAMES)):
            naming = [passage for passage in listed if terms(name.text) <= terms(passage.line)]
            yield from sorted(naming, key=lambda p: -len(terms(text) & terms(p.line)))[:1]

    def _case(self, cited: Cited) -> Case:
        passages = [passage for claim in cited.claims for passage in self.holding(claim)]
        background: list[Passage] = []
        if self.options.premise == "passages":
            names = [p for own in passages for p in self._introductions(cited.text, own)]
            if self.reads_much:
                background = names + [p for o in passages for p in self.run.passages.background(o)]
            else:
                passages += names
        own, more = (tuple(dict.fromkeys(listed)) for listed in (passages, background))
        return Case(cited.text, own, more, cited.disputed)

    def _by_recipe(self, cases: Sequence[Case]) -> list[Ruling]:
        pairs = [(premise(case.passages), case.statement) for case in cases]
        rulings = []
        for case, judged in zip(cases, self.run.entail(pairs, "nli_verify"), strict=True):
            holds = judged.entailment >= self.options.threshold
            rulings.append(
                Ruling(
                    "supported" if holds else "unsupported",
                    judged.entailment,
                    case.passages,
                    (Fact(case.statement, judged.entailment, holds),),
                    reason="" if holds else f'the evidence does not support "{case.statement}"',
                )
            )
        return rulings

    def _rulings(self, cases: Sequence[Case]) -> list[Ruling]:
        if self.options.exhaustive:
            return self._by_recipe(cases)
        return [
            evolve(ruling, verdict="unsupported", reason="its support is under verify.threshold")
            if ruling.verdict == "supported" and ruling.score < self.options.threshold
            else ruling
            for ruling in self.run.judge(cases, exact=self.options.guards)
        ]

    def wholes(self, cited: Sequence[Cited]) -> list[Ruling]:
        return self._rulings([self._case(item) for item in cited])

    def check(self, cited: Sequence[Cited]) -> list[Ruling]:
        if self.reads_much and self.options.narrow:  # which will ask about each source alone
            self.wholes([own for item in cited for own in (item, *item.by_source())])
        wholes = self.wholes(cited)
        left_to_the_judge = self._decompose is facts_by_rules and not self.options.exhaustive
        if left_to_the_judge or not self.options.overflow:
            return wholes
        facts = self.facts([item.text for item in cited])
        asked = [evolve(item, text=f) for item, own in zip(cited, facts, strict=True) for f in own]
        rulings = iter(self.wholes(asked))
        return [
            _with_facts(
                whole,
                [
                    Fact(fact, r.score, r.verdict == "supported", r.verdict == "contradicted")
                    for fact, r in zip(own, rulings, strict=False)
                ],
            )
            for whole, own in zip(wholes, facts, strict=True)
        ]
