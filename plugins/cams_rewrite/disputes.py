"""Sentences that name their sources: conflicts, changes, and what is one source's own word."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from cams_core import Claim, Conflict, Draft, Evidence, Side
from cams_core.language import name_sources, speaks_personally, with_dates
from cams_core.text import words
from cams_rewrite.points import Point, as_sentence, continued, opened

_MOST_SIDES = 4


def disputes(cluster_ids: Sequence[str], evidence: Evidence) -> list[list[Conflict]]:
    """The conflicts between the given clusters, grouped into what one sentence will cover."""
    chosen = set(cluster_ids)
    groups: list[tuple[set[str], list[Conflict]]] = []
    for conflict in sorted(evidence.conflicts, key=lambda conflict: -conflict.score):
        ends = set(conflict.cluster_ids)
        if not ends <= chosen:
            continue
        touched = [group for group in groups if group[0] & ends]
        if len(ends.union(*(sides for sides, _ in touched))) > _MOST_SIDES:
            if ends <= set().union(*(sides for sides, _ in touched)):
                continue
            touched = [group for group in touched if len(ends | group[0]) <= _MOST_SIDES][:1]
        groups = [group for group in groups if group not in touched]
        links = [link for _, earlier in touched for link in earlier]
        groups.append((ends.union(*(sides for sides, _ in touched)), [*links, conflict]))
    return [links for _, links in groups]


def sides_of(links: Sequence[Conflict], evidence: Evidence) -> list[Point]:
    """Each side in the words that show the disagreement, the earliest first."""
    points: dict[str, Point] = {}
    for link in links:
        for index, cluster_id in enumerate(link.cluster_ids):
            shown = evidence.claim[link.claim_ids[index]] if link.claim_ids else None
            claim = shown or evidence.members(cluster_id)[0]
            points.setdefault(cluster_id, Point(cluster_id, as_sentence(claim.text), claim))
    listed = list(evidence.document)
    changes = [link.cluster_ids for link in links if link.is_change]

    def when(point: Point) -> tuple[int, bool, str, int]:
        document = evidence.document[point.claim.span.doc_id]
        later = sum((new == point.cluster_id) - (old == point.cluster_id) for old, new in changes)
        return later, not document.date, document.date or "", listed.index(document.id)

    return sorted(points.values(), key=when)


def _holders(point: Point, links: Sequence[Conflict], evidence: Evidence) -> list[Claim]:
    """The claims that take this side. A merged claim may be silent on the disputed detail."""
    span = point.claim.span
    disputed = {
        word
        for link in links
        for part in link.differences
        if part.doc_id == span.doc_id and span.char_start <= part.char_start < span.char_end
        for word in words(part.quote)
    } or set(words(point.text))
    others = (c for c in evidence.members(point.cluster_id) if disputed <= set(words(c.text)))
    return list(dict.fromkeys([point.claim, *others]))


def _side(
    point: Point, holders: Sequence[Claim], evidence: Evidence, names: Mapping[str, str]
) -> tuple[Side, str]:
    """A side, and how it reads with its source."""
    text = opened(point.text)
    if speaks_personally(text) and not any(mark in text for mark in '"“”'):
        holders, shown = [point.claim], f'"{text}"'
    else:
        text = shown = continued(text, evidence.document[point.claim.span.doc_id].text)
    source = name_sources((claim.span.doc_id for claim in holders), names)
    return Side(text, point.cluster_id, source), f"according to {source}, {shown}"


def attributed(
    points: Sequence[Point], links: Sequence[Conflict], evidence: Evidence, names: Mapping[str, str]
) -> Draft:
    """One sentence that gives each point with its sources."""
    names = with_dates(names, (evidence.document[p.claim.span.doc_id] for p in points))
    holders = [_holders(point, links, evidence) for point in points]
    sides, phrases = zip(
        *(_side(point, held, evidence, names) for point, held in zip(points, holders, strict=True)),
        strict=True,
    )
    changes = {link.cluster_ids for link in links if link.is_change}
    steps = [(a.cluster_id, b.cluster_id) in changes for a, b in pairwise(points)]
    if any(steps):
        joints = ("", *("; later, " if step else "; " for step in steps))
        text = "".join(joint + phrase for joint, phrase in zip(joints, phrases, strict=True))
    elif len(sides) == 2:
        text = ("; but " if any(", " in side.text for side in sides) else ", but ").join(phrases)
    else:
        text = "; and ".join(filter(None, ("; ".join(phrases[:-1]), phrases[-1])))
    if text.endswith('"') and text[-2] not in ".!?":
        text = f'{text[:-1]}."'
    cited = tuple(claim.id for held in holders for claim in held)
    return Draft(as_sentence(text), tuple(point.cluster_id for point in points), cited, sides)
