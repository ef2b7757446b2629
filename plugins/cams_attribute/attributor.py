"""Finds the evidence for each statement, has the judge rule on it, and cites what was judged."""

from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher

from attrs import evolve, frozen

from cams_attribute import SpansOptions
from cams_attribute.cuts import best_piece
from cams_attribute.meanings import meanings_of
from cams_attribute.ranker import Hits, ranked_hits
from cams_core import Case, Evidence, Passage, Ruling, Run, Span, Statement
from cams_core.language import find_values, terms

_HOPELESS = 0.02
"""Under this score, even the best passage is no evidence."""
_STATES_A_PART = 2
"""With so many of a statement's terms to itself, names aside, a passage is more than context."""
_NO_ASSERTION = Ruling("unchecked", 0.0, reason="it asserts nothing")
_PREFERRED = ("supported", "contradicted", "partial", "unsupported", "unchecked")


@frozen
class _Finding:
    text: str
    reading: str
    """The text without its markup, and with what its pronoun stands for."""
    ruling: Ruling


def _findings(
    statements: Sequence[str], meanings: Sequence[list[Case]], run: Run, checks: bool
) -> list[_Finding]:
    findings = [
        _Finding(text, own[0].statement if own else "", _NO_ASSERTION)
        for text, own in zip(statements, meanings, strict=True)
    ]
    for attempt in range(2 if checks else 0):
        doubted = {
            number: own[attempt]
            for number, own in enumerate(meanings)
            if own[attempt:] and findings[number].ruling.verdict in ("unchecked", "unsupported")
        }
        for (number, case), ruling in zip(
            doubted.items(), run.judge([*doubted.values()]), strict=True
        ):
            tried = (findings[number], _Finding(statements[number], case.statement, ruling))
            findings[number] = min(tried, key=lambda found: _PREFERRED.index(found.ruling.verdict))
    return findings


def _in_text(finding: _Finding) -> tuple[tuple[int, int], ...]:
    """The failing ranges of the reading, as ranges of the text as it was written."""
    alike = SequenceMatcher(None, finding.reading, finding.text, autojunk=False)
    blocks = alike.get_matching_blocks() if finding.ruling.failing else []
    ranges = []
    for start, end in finding.ruling.failing:
        own = [
            (b + max(start - a, 0), b + min(end - a, size))
            for a, b, size in blocks
            if min(a + size, end) - max(a, start) >= min(end - start, 3)
        ]
        ranges += [(own[0][0], own[-1][1])] if own else []
    return tuple(ranges) or ((0, len(finding.text)),) * bool(finding.ruling.failing)


def _predicated(text: str) -> frozenset[str]:
    return terms(text) - terms(" ".join(v.text for v in find_values(text) if v.kind == "name"))


def _stating(finding: _Finding, ranked: Sequence[Passage]) -> list[Passage]:
    """The ruling's passages that state a part: the ranker's, and those that add what they lack."""
    ruling, left = finding.ruling, _predicated(finding.reading)
    if ruling.verdict == "unsupported" and ranked:
        return []
    stating = list(ruling.used[:1]) if ruling.verdict == "contradicted" else []
    stating += [passage for passage in ranked if passage in ruling.used]
    for passage in stating:
        left -= terms(passage.line)
    for passage in sorted(ruling.used, key=lambda own: not left & terms(own.line)):
        if not stating or len(left & terms(passage.line)) >= _STATES_A_PART:
            stating.append(passage)
            left -= terms(passage.line)
    return stating


def _piece(finding: _Finding, passage: Passage, run: Run) -> Span:
    """A row is cited whole, since its cells mean nothing alone."""
    if passage.kind == "row":
        return run.span(passage.doc_id, passage.start, passage.end)
    (start, end), _ = best_piece(finding.reading, passage.text, run)
    return run.span(passage.doc_id, passage.start + start, passage.start + end)


def _further(finding: _Finding, ranked: Sequence[Passage]) -> dict[Passage, Case]:
    """Beside a supported statement, a citation claims to agree, so each is judged alone too."""
    ruling = finding.ruling
    unread = [p for p in ranked if ruling.verdict == "supported" and p not in ruling.used]
    return {passage: Case(finding.reading, (passage,)) for passage in unread}


def _statement(finding: _Finding, ranked: Sequence[Passage], run: Run) -> Statement:
    ruling, further = finding.ruling, _further(finding, ranked)
    alone = {passage: run.judge([case])[0].verdict for passage, case in further.items()}
    read = list(ruling.used) if ranked or ruling.verdict != "unsupported" else []
    says = _predicated(finding.reading)
    kept = [p for p in ranked if p not in alone or alone[p] in ("supported", "partial")]
    kept = [passage for passage in kept if passage not in read or says & terms(passage.line)]
    cited = [*(_stating(finding, kept) if read else ()), *kept]
    citations = tuple(dict.fromkeys(_piece(finding, passage, run) for passage in cited))
    whole = {passage.doc_id for passage, verdict in alone.items() if verdict == "supported"}
    whole |= own if len(own := {passage.doc_id for passage in read}) == 1 else set()
    doc_ids = dict.fromkeys(span.doc_id for span in citations)
    supported = ruling.verdict == "supported"
    checked = ruling.verdict != "unchecked" or not finding.reading
    differences = tuple(run.span(*ends) for ends in ruling.differences)
    if supported and differences:
        values = " and ".join(f'"{span.quote}" ({span.doc_id})' for span in differences)
        run.warn(f'The sources disagree about "{finding.text}": another has {values}.')
    return Statement(
        finding.text,
        ruling.verdict,
        citations,
        tuple(
            doc_id
            for doc_id in doc_ids
            if supported and doc_ids.keys() - {doc_id} and doc_id not in whole
        ),
        evolve(ruling.verification, failing=_in_text(finding)) if checked else None,
        run.context([*read, *kept], citations),
        differences,
    )


@frozen
class SpanAttributor:
    options: SpansOptions
    reads_claims = False

    def attribute(self, statements: Sequence[str], evidence: Evidence, run: Run) -> list[Statement]:
        meanings = meanings_of(statements, run)
        wholes = [case for own in meanings for case in own]
        hits = ranked_hits([case.statement for case in wholes], run)
        strong = defaultdict(list, {text: self._strong(own) for text, own in hits.items()})
        checks = run.assembly.config.choice("verify").use != "none"
        if checks and run.judge_reads_much:
            # All that may come to be asked, in one round.
            singles = [Case(text, (p,)) for text, passages in strong.items() for p in passages]
            run.judge([*wholes, *singles], exact=False)
        findings = _findings(statements, meanings, run, checks)
        further = [case for f in findings for case in _further(f, strong[f.reading]).values()]
        run.judge(further, exact=False)
        return [_statement(finding, strong[finding.reading], run) for finding in findings]

    def _strong(self, hits: Hits) -> list[Passage]:
        floor = min(self.options.threshold, max([_HOPELESS, *hits.values()]))
        return [passage for passage, score in hits.items() if score >= floor]
