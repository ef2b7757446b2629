"""The verify stage: check, repair at most twice, then drop."""

from collections.abc import Sequence
from itertools import islice
from typing import Literal

from attrs import evolve, frozen

from cams_core import Draft, Evidence, Repair, Run, Standing, Verification
from cams_verify.agreeing import Backing, backings
from cams_verify.checker import Checker, Cited
from cams_verify.facts import Decomposer
from cams_verify.options import VerifyOptions
from cams_verify.reciting import recited
from cams_verify.sides import frame_faults

UNSUPPORTED = "its citations do not support it"
UNCHECKED = "the judge gave no verdict on it"


def _cases(draft: Draft, evidence: Evidence) -> list[Cited]:
    cited = evidence.cited(draft)
    disputed = any({*link.cluster_ids} <= {*draft.cluster_ids} for link in evidence.conflicts)
    sides = [
        Cited(
            side.text, tuple(c for c in cited if c in evidence.members(side.cluster_id)), disputed
        )
        for side in draft.sides
    ]
    return sides or [Cited(draft.text, cited)]


def _assess(drafts: Sequence[Draft], evidence: Evidence, checker: Checker) -> list[Verification]:
    cases = [_cases(draft, evidence) for draft in drafts]
    checked = iter(checker.check([case for listed in cases for case in listed]))
    verifications = []
    for draft, listed in zip(drafts, cases, strict=True):
        rulings = list(islice(checked, len(listed)))
        if any(ruling.verdict == "unchecked" for ruling in rulings):
            verifications.append(Verification(passed=False, support=0.0, reason=UNCHECKED))
            continue
        parts = [ruling.verification for ruling in rulings]
        faults = frame_faults(draft, evidence) if draft.sides else []
        reasons = [part.reason for part in parts if not part.passed]
        reasons += [f'neither side supports "{fault.text}"' for fault in faults]
        facts = (*(fact for part in parts for fact in part.facts), *faults)
        support = min(part.support for part in parts)
        passed = not faults and all(part.passed for part in parts)
        failing = () if draft.sides else parts[0].failing
        verifications.append(Verification(passed, support, facts, (), "; ".join(reasons), failing))
    return verifications


@frozen
class _Attempt:
    """A sentence as it stands, with its latest verification."""

    draft: Draft
    verification: Verification

    @property
    def verified(self) -> Draft:
        return evolve(self.draft, verification=self.verification)

    def after(
        self, action: Literal["recite", "regenerate"], draft: Draft, verification: Verification
    ) -> "_Attempt":
        repair = Repair(action, self.draft.text, self.draft.cluster_ids, self.verification.reason)
        repairs = (*self.verification.repairs, repair)
        if action == "recite" and not verification.passed:
            # The rewriter is to work from the clusters that were selected.
            draft, verification = self.draft, self.verification
        return _Attempt(draft, evolve(verification, repairs=repairs))


def _keeps_sides(old: Draft, new: Draft) -> bool:
    return {side.cluster_id for side in old.sides} <= {side.cluster_id for side in new.sides}


@frozen
class EntailmentVerifier:
    options: VerifyOptions
    decompose: Decomposer

    def assess(self, evidence: Evidence, drafts: Sequence[Draft], run: Run) -> list[Verification]:
        return _assess(drafts, evidence, Checker(self.options, self.decompose, run))

    def verify(self, evidence: Evidence, drafts: Sequence[Draft], run: Run) -> list[Draft]:
        checker = Checker(self.options, self.decompose, run)
        attempts = list(map(_Attempt, drafts, _assess(drafts, evidence, checker)))
        if self.options.recite != "none":
            self._repair("recite", attempts, evidence, checker)
        for _ in range(self.options.repairs):
            if not self._repair("regenerate", attempts, evidence, checker):
                break
        kept: dict[str, Draft] = {}
        for attempt in attempts:
            draft, verification = attempt.verified, attempt.verification
            if verification.passed and draft.text not in kept:
                kept[draft.text] = draft
                continue
            reason = UNCHECKED if verification.reason == UNCHECKED else UNSUPPORTED
            reason = "it repeats another sentence" if verification.passed else reason
            run.drop(reason, draft.text, cluster_ids=draft.cluster_ids, verification=verification)
        return _backed(list(kept.values()), evidence, checker)

    def _repair(
        self,
        action: Literal["recite", "regenerate"],
        attempts: list[_Attempt],
        evidence: Evidence,
        checker: Checker,
    ) -> bool:
        """One round, in place. False if there was nothing new to try."""
        failed = {
            index: attempt.verified
            for index, attempt in enumerate(attempts)
            if not attempt.verification.passed
            and attempt.verification.reason != UNCHECKED
            and len(attempt.verification.repairs) < self.options.repairs
            and not (action == "recite" and attempt.draft.sides)
        }
        if action == "recite":
            offers = recited(list(failed.values()), evidence, checker)
        else:
            offers = checker.run.regenerate(evidence, list(failed.values()))
        new = {
            index: offer
            for (index, old), offer in zip(failed.items(), offers, strict=True)
            if offer and _keeps_sides(old, offer)
            if _cases(offer, evidence) != _cases(old, evidence) or offer.text != old.text
        }
        verifications = _assess(list(new.values()), evidence, checker)
        for (index, draft), verification in zip(new.items(), verifications, strict=True):
            attempts[index] = attempts[index].after(action, draft, verification)
        return bool(new)


def _backed(drafts: Sequence[Draft], evidence: Evidence, checker: Checker) -> list[Draft]:
    """The drafts with the sources that state them, and all that the judge read there."""
    cited = [item for draft in drafts for item in _cases(draft, evidence)]
    if checker.options.narrow:
        # An LLM has compared all claims already, and two studies do not state one another's facts.
        apart = checker.reads_much or Standing(evidence, checker.run.passages).separate_works
        searched = [not (apart or d.sides) for d in drafts for _ in _cases(d, evidence)]
        found = iter(backings(cited, searched, evidence, checker))
    else:
        wholes = zip(cited, checker.wholes(cited), strict=True)
        found = (Backing(item.claims, whole.used) for item, whole in wholes)
    backed = []
    for draft in drafts:
        own = list(islice(found, len(draft.sides) or 1))
        claims = {claim.id: claim.span for backing in own for claim in backing.claims}
        clusters = dict.fromkeys(evidence.cluster_of[key] for key in claims)
        named = dict.fromkeys([*(key for key in draft.cluster_ids if key in clusters), *clusters])
        read = [passage for backing in own for passage in backing.read]
        backed.append(
            evolve(
                draft,
                cluster_ids=tuple(named),
                claim_ids=tuple(claims),
                partial_sources=tuple(dict.fromkeys(d for b in own for d in b.partial_sources)),
                context=checker.run.context(read, list(claims.values())),
            )
        )
    return backed
