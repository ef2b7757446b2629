"""The words that the text and Markdown reports share. None of them is a source's."""

from cams_reports.disagreements import Disagreement
from cams_reports.review import Item, Review


def markers(item: Item) -> str:
    return "".join(f"[{citation.number}]" for citation in item.citations)


def caveats(item: Item, review: Review) -> str:
    """What a reader should know before relying on it, in brackets; usually nothing."""
    notes = []
    if review.is_summary and item.status != "verified":
        notes.append(item.label.lower())
    if item.status == "unsupported" and item.citations:
        notes.append("nearest passage only")
    partial = [str(citation.number) for citation in item.citations if citation.role == "part"]
    if partial and item.status != "partial":
        notes.append(f"in part: {', '.join(partial)}")
    if context := [str(c.number) for c in item.citations if c.role == "context"]:
        notes.append(f"context: {', '.join(context)}")
    if item.disputes:
        notes.append(f"see disagreement {', '.join(map(str, item.disputes))}")
    return f" ({'; '.join(notes)})" if notes else ""


def standing(disagreement: Disagreement, review: Review) -> str:
    if disagreement.items:
        return ""
    return " (not in the summary)" if review.is_summary else " (not cited for the draft)"
