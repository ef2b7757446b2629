"""The support and no-overflow checks of texts against the claims that they cite."""

from collections.abc import Sequence

from attrs import frozen

from cams_core import Claim, Fact, Judgment, Run, Verification
from cams_core.text.parts import Part
from cams_core.text.terms import share, terms
from cams_core.text.values import missing_values
from cams_verify.facts import Decomposer
from cams_verify.grounds import Ground, Grounds, repeats
from cams_verify.guards import objection
from cams_verify.options import VerifyOptions

_PREMISES = 3
"""Small models lose track in long premises, so only the most telling claims are shown."""
_PLAINLY_COVERED = 0.6
_CERTAIN = Judgment(1.0, 0.0, 0.0)


@frozen
class Case:
    """A sentence, or one side of a conflict sentence, and what it cites."""

    text: str
    claims: tuple[Claim, ...]


def telling(text: str, grounds: Sequence[Ground]) -> list[Ground]:
    """The few grounds that together cover most of the text's words, in their given order."""
    if len(grounds) <= _PREMISES:
        return list(grounds)
    wanted = left = terms(text)
    offered = {ground: terms(ground.premise) & wanted for ground in grounds}
    chosen: list[Ground] = []
    while offered and len(chosen) <= _PREMISES:
        best = max(offered, key=lambda g: (len(offered[g] & left), len(offered[g])))
        if len(chosen) >= _PREMISES - 1 and not offered[best] & left:
            break
        chosen.append(best)
        left -= offered.pop(best)
    return [ground for ground in grounds if ground in chosen]


class Checker:
    """Checks cases for one run, with one model call for each step of all of them."""

    def __init__(self, options: VerifyOptions, decompose: Decomposer, run: Run) -> None:
        self.options, self.run = options, run
        self.grounds = Grounds(options, run)
        self._decompose = decompose
        self._facts: dict[str, list[Part]] = {}

    def facts(self, text: str) -> list[Part]:
        return self._facts.get(text) or [Part(text, text)]

    def _grounds(self, case: Case) -> list[Ground]:
        return [self.grounds[claim] for claim in case.claims]

    def _is_repeated(self, case: Case) -> bool:
        return not self.options.exhaustive and any(
            repeats(case.text, ground.premise) for ground in self._grounds(case)
        )

    def judge(self, cases: Sequence[Case]) -> dict[Case, Judgment]:
        """Whether the claims of each case entail its text."""
        self.grounds.prepare(claim for case in cases for claim in case.claims)
        pairs = {}
        for case in cases:
            if not self._is_repeated(case):
                grounds = self._grounds(case)
                shown = grounds if self.options.exhaustive else telling(case.text, grounds)
                pairs[case] = (" ".join(dict.fromkeys(g.premise for g in shown)), case.text)
        asked = dict(zip(pairs, self.run.entail(list(pairs.values()), "nli_verify"), strict=True))
        return {case: asked.get(case, _CERTAIN) for case in cases}

    def _follows_from_whole(self, fact: Part, case: Case, whole: Judgment) -> bool:
        """An entailed sentence vouches for those of its facts whose words the claims have."""
        if fact.statement == case.text:
            return True
        offered = frozenset().union(*(terms(ground.premise) for ground in self._grounds(case)))
        return (
            not self.options.exhaustive
            and whole.entailment >= self.options.threshold
            and share(terms(fact.text), offered) >= _PLAINLY_COVERED
        )

    def check(self, cases: Sequence[Case]) -> list[Verification]:
        wholes = self.judge(cases)
        if self.options.overflow:
            new = [c.text for c in cases if c.text not in self._facts and not self._is_repeated(c)]
            if new := list(dict.fromkeys(new)):
                self._facts.update(zip(new, self._decompose(new, self.run), strict=True))
        doubtful = [
            Case(fact.statement, case.claims)
            for case in cases
            for fact in self.facts(case.text)
            if not self._follows_from_whole(fact, case, wholes[case])
        ]
        judged = wholes | self.judge(doubtful)
        return [self._verification(case, judged) for case in cases]

    def _verification(self, case: Case, judged: dict[Case, Judgment]) -> Verification:
        whole, threshold = judged[case], self.options.threshold
        parts, grounds = self.facts(case.text), self._grounds(case)
        facts, reasons = [], []
        for part in parts:
            judgment = judged.get(Case(part.statement, case.claims), whole)
            fault = objection(part, case.text, grounds) if self.options.guards else None
            supported = judgment.entailment >= threshold and fault is None
            contradicted = not supported and judgment.contradiction >= 0.5
            facts.append(Fact(part.text, judgment.entailment, supported, contradicted))
            if not supported:
                verb = "contradict" if contradicted else "do not support"
                reasons.append(fault or f'the citations {verb} "{part.text}"')
        support = whole.entailment
        if not reasons and support < threshold and self._facts_suffice(case, whole):
            support = min(fact.score for fact in facts)
        if support < threshold and not reasons:
            reasons.append("the citations support its parts, but not the sentence as a whole")
        if self.options.guards and not reasons:
            # A decomposition may have left a value out.
            reasons += filter(None, [objection(Part(case.text, case.text), case.text, grounds)])
        return Verification(not reasons, support, tuple(facts), reason="; ".join(reasons))

    def _facts_suffice(self, case: Case, whole: Judgment) -> bool:
        """Small models often fail a long sentence whose every fact they accept."""
        stated = frozenset().union(*(terms(fact.text) for fact in self.facts(case.text)))
        complete = share(terms(case.text), stated) >= 0.9
        return complete and whole.contradiction < 0.5 and not self.options.exhaustive

    def could_hold(self, case: Case) -> bool:
        """False where the claims lack so much of the text that no model need be asked."""
        said = [ground.premise for ground in self._grounds(case)]
        covered = share(terms(case.text), terms(" ".join(said)))
        return covered >= 0.4 and not missing_values(case.text, said)
