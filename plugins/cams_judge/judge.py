"""Rules on a statement sentence by sentence, and on a doubtful sentence part by part."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from attrs import evolve, frozen

from cams_core import Case, Fact, Ruling, Run, Verdict, premise
from cams_core.language import share, split_parts, term, terms
from cams_core.text import sentence_spans, token_ranges
from cams_judge import JudgeOptions
from cams_judge.premises import Passages
from cams_judge.rivals import Range, differing, disputes, revised
from cams_judge.rounds import Inquiry, in_rounds
from cams_judge.weighing import SURE, Finding, Scales

_PLAINLY_COVERED = 0.6
"""A supported sentence vouches for each part that has this share of its terms in the evidence."""
_TORN = 0.3
"""A part that is cut from its clause reads oddly. An invented one scores far less than this."""


def _parts(whole: Finding, passages: Passages, scales: Scales) -> Inquiry[list[Finding]]:
    """A finding for each part, under the words that the part has in the sentence."""
    findings: list[Finding] = []
    read = terms(premise(whole.used))
    for part in split_parts(whole.text):
        found = whole
        vouched = whole.supported and share(terms(part.text), read) >= _PLAINLY_COVERED
        if part.statement != whole.text and not vouched:
            found = yield from scales.alone(part.statement, passages, scales.options.words // 2)
            undecided = not (found.supported or found.contradicted or found.doubt)
            if undecided and whole.supported and whole.score >= SURE and found.score >= _TORN:
                found = whole
        leans = part.role in ("adjunct", "attribution") and not findings[-1].supported
        if not leans:  # An adjunct is stated with its clause, so it fails when that does.
            findings.append(evolve(found, text=part.text))
    return findings


def _sentence(text: str, passages: Passages, scales: Scales) -> Inquiry[list[Finding]]:
    scales = evolve(scales, sentence=text)
    whole = yield from scales.alone(text, passages, scales.options.words)
    if not (whole.supported or whole.contradicted or whole.doubt):
        whole = yield from scales.together(whole, passages)
    whole = yield from revised(whole, passages, scales)
    if whole.doubt:
        return [whole]
    parts = yield from _parts(whole, passages, scales)
    if whole.contradicted and not any(part.contradicted for part in parts):
        return [whole]
    return parts


def _failing(statement: str, finding: Finding) -> Iterator[tuple[int, int]]:
    """The stretches of a failed part that its evidence lacks, or else all of it."""
    at = statement.find(finding.text)
    at, text = (at, finding.text) if at >= 0 else (0, statement)
    read = terms(premise(finding.used))
    telling = [(a, b) for a, b in token_ranges(text) if term(text[a:b])]
    stretches = groupby(telling, key=lambda ends: term(text[ends[0] : ends[1]]) not in read)
    lacking = [list(group) for lacks, group in stretches if lacks]
    yield from [(at + own[0][0], at + own[-1][1]) for own in lacking] or [(at, at + len(text))]


def _reason(failed: Finding) -> str:
    fault = "contradicts" if failed.contradicted else failed.doubt or "does not support"
    return f'the evidence {fault} "{failed.text}"'


def _ruling(statement: str, findings: Sequence[Finding], differences: list[Range]) -> Ruling:
    failed = [finding for finding in findings if not finding.supported]
    against = [finding for finding in failed if finding.contradicted]
    verdict: Verdict = "partial" if len(failed) < len(findings) else "unsupported"
    differences += [at for f in against for at in differing(f.text, f.used[0])]
    return Ruling(
        "contradicted" if against else verdict if failed else "supported",
        min((finding.score for finding in findings), default=0.0),
        tuple(dict.fromkeys(p for finding in (*against, *findings) for p in finding.used)),
        tuple(Fact(f.text, f.score, f.supported, f.contradicted) for f in findings),
        tuple(sorted({at for finding in failed for at in _failing(statement, finding)})),
        "; ".join(dict.fromkeys(map(_reason, failed))),
        tuple(dict.fromkeys(differences)),
    )


def _inquiry(case: Case, scales: Scales) -> Inquiry[Ruling]:
    findings: list[Finding] = []
    differences: list[Range] = []
    for start, end in sentence_spans(case.statement):
        findings += yield from _sentence(case.statement[start:end], case.passages, scales)
    for finding in findings:
        if finding.supported:
            differences += yield from disputes(finding, case.passages, scales)
    return _ruling(case.statement, findings, differences)


@frozen
class EntailmentJudge:
    options: JudgeOptions

    def judge(self, cases: Sequence[Case], run: Run) -> list[Ruling]:
        inquiries = [_inquiry(c, Scales(self.options, run, disputed=c.disputed)) for c in cases]
        return in_rounds(inquiries, lambda pairs: run.entail(pairs, "nli_verify"))
