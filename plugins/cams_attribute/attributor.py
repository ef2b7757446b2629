"""Finds the evidence for each statement, has the judge rule on it, and cites what was judged."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from attrs import evolve, frozen

from cams_attribute import SpansOptions
from cams_attribute.meanings import meanings_of
from cams_attribute.ranker import Hit, ranked_hits
from cams_core import Case, Evidence, Passage, Ruling, Run, Span, Statement
from cams_core.language import find_values, terms

_HOPELESS = 0.02
"""Under this score, even the best piece is no evidence."""
_STATES_A_PART = 2
"""With so many of a statement's terms to itself, names aside, a passage is more than context."""
_NO_ASSERTION = "it asserts nothing"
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
        _Finding(
            text, own[0].statement if own else "", Ruling("unchecked", 0.0, reason=_NO_ASSERTION)
        )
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


def _piece(passage: Passage, hits: Sequence[Hit], run: Run) -> Span:
    """A row is cited whole, since its cells mean nothing alone."""
    own = [hit for hit in hits if hit.passage == passage and passage.kind != "row"]
    piece = own[0] if own else passage
    return run.span(passage.doc_id, piece.start, piece.end)


def _statement(
    finding: _Finding, hits: Sequence[Hit], others: dict[Passage, Ruling | None], run: Run
) -> Statement:
    """`others` are further passages that hold evidence, with the ruling on each alone."""
    ruling = finding.ruling
    related = ruling.verdict != "unsupported" or any(hit.score >= _HOPELESS for hit in hits)
    read = list(ruling.used) if related else []
    kept = [p for p, alone in others.items() if not alone or alone.verdict != "contradicted"]
    says = _predicated(finding.reading)
    kept = [passage for passage in kept if passage not in read or says & terms(passage.line)]
    cited = [*(_stating(finding, kept) if related else ()), *kept]
    citations = tuple(dict.fromkeys(_piece(passage, hits, run) for passage in cited))
    whole = {p.doc_id for p, alone in others.items() if alone and alone.verdict == "supported"}
    whole |= own if len(own := {passage.doc_id for passage in read}) == 1 else set()
    doc_ids = dict.fromkeys(span.doc_id for span in citations)
    supported, checked = (
        ruling.verdict == "supported",
        ruling.verdict != "unchecked" or not finding.reading,
    )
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
        meanings, checks = (
            meanings_of(statements, run),
            run.assembly.config.choice("verify").use != "none",
        )
        if checks and run.judge_reads_much and run.passages.all:
            self._ask_ahead([case for own in meanings for case in own], run)
        findings = _findings(statements, meanings, run, checks)
        texts = list(dict.fromkeys(f.reading for f in findings if f.reading and run.passages.all))
        ranked = dict(zip(texts, ranked_hits(texts, run), strict=True))
        strong = {text: self._strong(hits) for text, hits in ranked.items()}
        # Beside a supported statement, a citation claims to agree, so each is judged too.
        cases = [
            Case(finding.reading, (passage,))
            for finding in findings
            if finding.ruling.verdict == "supported"
            for passage in strong[finding.reading]
            if passage not in finding.ruling.used
        ]
        alone = dict(zip(cases, run.judge(cases), strict=True))
        return [
            _statement(
                finding,
                ranked.get(finding.reading, ()),
                {
                    p: alone.get(Case(finding.reading, (p,)))
                    for p in strong.get(finding.reading, ())
                },
                run,
            )
            for finding in findings
        ]

    def _ask_ahead(self, wholes: Sequence[Case], run: Run) -> None:
        """All that `attribute` may come to ask, in one round."""
        cases, texts = [], [case.statement for case in wholes]
        for whole, hits in zip(wholes, ranked_hits(texts, run), strict=True):
            cases += [whole, *(Case(whole.statement, (p,)) for p in self._strong(hits))]
        run.judge(cases, exact=False)

    def _strong(self, hits: Sequence[Hit]) -> list[Passage]:
        floor = min(self.options.threshold, max(hits[0].score, _HOPELESS))
        return [hit.passage for hit in hits if hit.score >= floor]
