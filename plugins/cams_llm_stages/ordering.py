"""The order in which the selected claims are shown to the LLM."""

from collections.abc import Sequence

from cams_core import Evidence
from cams_core.language import find_values


def _when(cluster_id: str, evidence: Evidence) -> tuple[int, int, int] | None:
    """The first date that the claim states. Its documents supply a missing year."""
    values = find_values(evidence.cluster[cluster_id].text)
    year, month, day = next((v.date for v in values if v.kind == "date"), (0, 0, 0))
    if month and not year:
        written = (evidence.document[c.span.doc_id].date for c in evidence.members(cluster_id))
        year = min((int(date[:4]) for date in written if date and date[:4].isdecimal()), default=0)
    return (year, month, day) if year or month else None


def chronological(cluster_ids: Sequence[str], evidence: Evidence) -> list[str]:
    """If at least half the claims have a date, they take one another's places in order of time."""
    dates = {key: date for key in cluster_ids if (date := _when(key, evidence))}
    comparable = len({year == 0 for year, _, _ in dates.values()}) == 1
    if not comparable or 2 * len(dates) < len(cluster_ids):
        return list(cluster_ids)
    in_order = iter(sorted(dates, key=dates.__getitem__))
    return [next(in_order) if key in dates else key for key in cluster_ids]
