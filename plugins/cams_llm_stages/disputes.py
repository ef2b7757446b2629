"""Conflict sentences. The LLM words the sides; a plain rewriter frames them and names the sources.

So both sides always appear, each under its own source, whatever the LLM does.
"""

import re
from collections.abc import Sequence

from attrs import evolve

from cams_core import Draft, Evidence, Run, Selection, Side
from cams_core.config import build_options
from cams_core.language import missing_values, terms
from cams_core.protocols import Rewriter


def framer(run: Run) -> Rewriter:
    """Ordering by time would load the embedder, and the rest is for plain sentences."""
    registry, plain = run.assembly.registry, {"order": "salience", "tidy": False, "names": False}
    options: object = build_options(registry.get("rewrite", "rules").options, plain, "rewrite")
    rewriter: Rewriter = registry.build("rewrite", "rules", options)
    return rewriter


def disputes_among(ids: Sequence[str], evidence: Evidence, run: Run) -> list[Draft]:
    """A sentence for each conflict between these clusters, with its sides and their sources."""
    known = set(ids)
    links = (conflict.cluster_ids for conflict in evidence.conflicts)
    disputed = {key for ends in links if known.issuperset(ends) for key in ends}
    selection = Selection(tuple(key for key in ids if key in disputed))
    framed = framer(run).rewrite(evidence, selection, run) if disputed else []
    return [draft for draft in framed if len(draft.sides) > 1]


def _at_issue(side: Side, evidence: Evidence) -> list[str]:
    """The side's words that differ from the others'. All of them, if no conflict says which."""
    own = [claim.span for claim in evidence.members(side.cluster_id)]
    return [
        part.quote
        for conflict in evidence.conflicts
        if side.cluster_id in conflict.cluster_ids
        for part in conflict.differences
        if any(
            s.doc_id == part.doc_id and s.char_start <= part.char_start < s.char_end for s in own
        )
    ] or [side.text]


def _wordings(sentence: str, dispute: Draft, evidence: Evidence) -> list[str] | None:
    """Each side's words, if the sentence has the form asked for: SOURCE, CLAIM; SOURCE, CLAIM."""
    names = "|".join(re.escape(side.source) for side in dispute.sides)
    parts = [re.split(f"(?:{names}), ", part) for part in sentence.removesuffix(".").split(";")]
    pieces = [part[1] for part in parts if len(part) == 2 and not re.search(names, part[1])]
    if not len(parts) == len(pieces) == len(dispute.sides):
        return None
    wordings = []
    for side in dispute.sides:
        others = (terms(other.text) for other in dispute.sides if other is not side)
        at_issue = _at_issue(side, evidence)
        distinctive = terms(side.text).difference(*others)
        distinctive = distinctive & terms(" ".join(at_issue)) or distinctive
        best = max(pieces, key=lambda piece: len(distinctive & terms(piece)))
        # Without its distinctive words, a side would no longer show what is in dispute.
        lost = any(missing_values(words, best) for words in at_issue)
        if best in wordings or not distinctive & terms(best) or lost:
            return None
        wordings.append(best)
    return wordings


def reworded(dispute: Draft, sentence: str, evidence: Evidence) -> Draft:
    """The conflict sentence with the sides as `sentence` words them, or else unchanged."""
    wordings = _wordings(sentence, dispute, evidence)
    if wordings is None or any(f'"{side.text}' in dispute.text for side in dispute.sides):
        return dispute
    text, rest = "", dispute.text
    for side, wording in zip(dispute.sides, wordings, strict=True):
        before, found, rest = rest.partition(side.text)
        if not found:
            return dispute
        text += before + wording
    sides = (evolve(side, text=new) for side, new in zip(dispute.sides, wordings, strict=True))
    return evolve(dispute, text=text + (rest or "."), sides=tuple(sides))
