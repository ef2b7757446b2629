"""The `rules` rewriter."""

import re
from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from cams_core import (
    Claim,
    Draft,
    Evidence,
    Passage,
    Run,
    Selection,
    Standing,
    departs,
    premise,
    restates,
)
from cams_core.language import is_one_sides_word, with_dates
from cams_rewrite import RuleOptions
from cams_rewrite.disputes import attributed, disputes, sides_of
from cams_rewrite.ordering import by_time, opening
from cams_rewrite.points import Point, as_sentence, opened

DANGLES = "it leans on a sentence that is not in the summary"

_NEARLY_ALL = 0.8
"""A summary with this much of its only source reads best in that source's order."""


def _point(claim: Claim, standing: Standing) -> Point:
    return Point(standing.evidence.cluster_of[claim.id], as_sentence(claim.text), claim)


def _lead_in(point: Point, run: Run) -> str:
    """The words that an item's claim has before its quote."""
    passages = run.passages.touching(point.claim.span)
    head, found, _ = point.text.partition(f": {point.claim.span.quote.split()[0].rstrip(';,')}")
    return f"{head}: " if found and passages and passages[0].kind == "item" else ""


def _named(points: Sequence[Point], evidence: Evidence, names: Mapping[str, str]) -> Draft:
    """The source is named once. A side cites one cluster, so each point is a side."""
    drafts = [attributed([point], [], evidence, names) for point in points]
    return Draft(
        " ".join([drafts[0].text, *(point.text for point in points[1:])]),
        tuple(point.cluster_id for point in points),
        tuple(key for draft in drafts for key in draft.claim_ids),
        tuple(side for draft in drafts for side in draft.sides),
    )


class Rules:
    def __init__(self, options: RuleOptions) -> None:
        self._options = options

    def rewrite(self, evidence: Evidence, selection: Selection, run: Run) -> list[Draft]:
        rank = {cluster_id: index for index, cluster_id in enumerate(selection.cluster_ids)}
        standing = Standing(evidence, run.passages)
        # A conflict sentence takes the place of the side that was selected first.
        contested: dict[Point, list[Draft]] = {}
        for links in disputes(selection.cluster_ids, evidence):
            sides = sides_of(links, evidence)
            earliest = min(sides, key=lambda point: rank[point.cluster_id])
            contested.setdefault(earliest, []).append(
                attributed(sides, links, evidence, standing.names)
            )
        stated = {key for drafts in contested.values() for d in drafts for key in d.cluster_ids}
        free = [_point(standing.spokesman(key), standing) for key in rank if key not in stated]
        groups = {group[0]: group for group in self._groups(free, rank, standing, run)}
        ranks = {head: min(rank[p.cluster_id] for p in group) for head, group in groups.items()}
        heads = sorted([*groups, *contested], key=lambda p: ranks.get(p, rank[p.cluster_id]))
        whole = len(evidence.documents) == 1 and len(rank) >= _NEARLY_ALL * len(evidence.clusters)
        # A turn answers those before it, so a conversation keeps its order too.
        read = (p for head in heads for p in run.passages.touching(head.claim.span))
        talk = len(evidence.documents) == 1 and all(passage.kind == "turn" for passage in read)
        if self._options.order == "time" and (talk or (whole and not run.settings.focus)):
            heads.sort(key=lambda point: point.claim.span.char_start)
        elif self._options.order == "time":
            first = heads[:1] if run.settings.focus else opening(heads, standing)
            heads = by_time(first, heads, evidence, standing.separate_works, run)
        return [
            draft
            for head in heads
            for draft in contested.get(head) or [self._draft(groups[head], free, standing, run)]
        ]

    def _groups(
        self, points: Sequence[Point], chosen: Mapping[str, int], standing: Standing, run: Run
    ) -> Iterator[list[Point]]:
        """Points that stand or fall together: a pronoun and its antecedent, a list, a study."""
        groups: list[list[Point]] = []
        for point in points:
            anchors = standing.anchors(point.claim)
            if anchors is None or any(
                standing.evidence.cluster_of[a.id] not in chosen for a in anchors
            ):
                if self._options.tidy and point is not points[0]:
                    run.drop(DANGLES, point.text, cluster_ids=[point.cluster_id])
                    continue
                anchors = []
            group = [*(_point(anchor, standing) for anchor in anchors), point]
            lead_in = _lead_in(point, run) if self._options.join else ""
            for other in list(groups):
                shared = {p.cluster_id for p in other} & {p.cluster_id for p in group}
                here = other[0].claim.span.doc_id == point.claim.span.doc_id
                listed = lead_in and here and _lead_in(other[0], run) == lead_in
                listed = listed or (here and standing.separate_works and self._options.join)
                if shared and len(group) == 1:
                    group = []
                elif group and (listed or (shared and (here or len(other) == 1))):
                    groups.remove(other)
                    group = list({p.cluster_id: p for p in (*other, *group)}.values())
            groups += [group] if group else []
        return (sorted(group, key=lambda p: p.claim.span.char_start) for group in groups)

    def _draft(
        self, group: Sequence[Point], others: Sequence[Point], standing: Standing, run: Run
    ) -> Draft:
        head, lead_in = group[0], _lead_in(group[0], run)
        text = head.text
        for point in group[1:]:
            listed = lead_in and point.text.startswith(lead_in)
            text = (
                f"{opened(text)}; {point.text[len(lead_in) :]}"
                if listed
                else f"{text} {point.text}"
            )
        ids = tuple(point.cluster_id for point in group)
        evidence, source = standing.evidence, head.claim.span.doc_id
        alike = (p for p in others if p.cluster_id not in ids and restates(head.text, p.text))
        rivals = {point.claim.span.doc_id for point in alike if departs(head.text, point.text)} - {
            source
        }
        if not self._options.names or not (rivals or standing.needs_name(head.claim)):
            return Draft(text, ids)
        dated = (evidence.document[key] for key in (source, *rivals))
        return _named(group, evidence, with_dates(standing.names, dated))

    def regenerate(
        self, evidence: Evidence, failed: Sequence[Draft], run: Run
    ) -> list[Draft | None]:
        standing = Standing(evidence, run.passages)
        return [_own_words(draft, standing, run) for draft in failed]


def _unheaded(passage: Passage, said: str) -> Passage:
    """Without the headings that merely name its subject."""
    above = tuple(
        evolve(frame, line=re.sub(r"^[\dIVX.]+\. ", "", frame.line))
        for frame in passage.above
        if frame.kind not in ("title", "heading")
        or f"{frame.line.rstrip(':. ').split()[-1]}: " in said
        or is_one_sides_word("", evolve(passage, above=(frame,)))
    )
    beside = tuple(_unheaded(other, said) for other in passage.beside)
    return evolve(passage, source="", above=above, beside=beside)


def _as_written(points: Sequence[Point], run: Run) -> Point:
    """The first point, in the words of all their passages."""
    passages = [
        _unheaded(p, own.text) for own in points for p in run.passages.touching(own.claim.span)
    ]
    return evolve(points[0], text=as_sentence(premise(passages) or points[0].text))


def _own_words(draft: Draft, standing: Standing, run: Run) -> Draft | None:
    """The last resort: the source's own sentences, with their speaker, lead-in or header."""
    evidence = standing.evidence
    links = [link for group in disputes(draft.cluster_ids, evidence) for link in group]
    points = sides_of(links, evidence)
    points = points or [_point(standing.spokesman(key), standing) for key in draft.cluster_ids]
    if links:
        again = attributed([_as_written([p], run) for p in points], links, evidence, standing.names)
    elif draft.sides:
        again = _named([_as_written([p], run) for p in points], evidence, standing.names)
    else:
        cited = tuple(point.claim.id for point in points)
        again = Draft(_as_written(points, run).text, draft.cluster_ids, cited)
    return None if again.text == draft.text else again
