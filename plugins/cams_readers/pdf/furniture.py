"""Sets aside what belongs to the page and not to the text: headers, footers and numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import evolve

from cams_readers.pdf.lines import Line, Page, Row, closed_up, ends_sentence, joined, rows
from cams_readers.printed import running_lines

_MARGIN = 0.15
_OUTER_MARGIN = 0.07


def _margin(row: Row, page: Page) -> float:
    share = row[0].baseline / page.height
    return min(share, 1 - share)


def _outermost(by_row: Sequence[Row], page: Page, size: float) -> Iterator[Row]:
    """The first few rows, if a space parts them from the rest."""
    count = 0
    for index, row in enumerate(by_row[:4]):
        if any(line.cells or line.size > 1.25 * size for line in row):
            break
        if _margin(row, page) > (_MARGIN if index else 0.3):
            break
        gaps = [abs(b[0].baseline - a[0].baseline) for a, b in pairwise(by_row[index : index + 3])]
        gap = gaps[0] if gaps else page.height
        if gaps and gap < min(3 * size, 1.8 * gaps[-1]) and _in_step(row, by_row[index + 1]):
            break
        # Text may come as near the edge as a header does, but then in whole lines.
        at_edge = _margin(row, page) < _OUTER_MARGIN and len(joined(row).text) < 40
        if gap > 1.6 * min(size, row[0].size) or at_edge:
            count = index + 1
    yield from by_row[:count]


def _in_step(row: Row, other: Row) -> bool:
    """Like two rows of a table."""
    row, other = closed_up(row), closed_up(other)
    return len(row) == len(other) > 1 and all(map(Line.overlaps, row, other))


def _numbering(row: Row, page: Page) -> set[int]:
    """By how much a number at either end of the row is ahead of the page's own."""
    words = joined(row).text.split()
    ends = (word for word in (words[0], words[-1]) if len(word) < 5 and word.isdecimal())
    return {int(word) - page.number for word in ends}


def _without_line_numbers(lines: list[Line]) -> list[Line]:
    """Court papers and transcripts number every line, in the left margin."""
    start = min((line.left for line in lines if not line.text.isdecimal()), default=0)
    numbers = [row[0] for row in rows(line for line in lines if line.right < start)]
    counts_up = all(int(b.text) == int(a.text) + 1 for a, b in pairwise(numbers))
    in_table = sum(len(closed_up(row)) > 2 for row in rows(lines)) > len(numbers) / 2
    if numbers[9:] and counts_up and not in_table:
        return [line for line in lines if line.right >= start]
    return lines


def without_furniture(pages: Sequence[Page], size: float) -> Iterator[tuple[Page, list[str]]]:
    """Each page, and the text that was taken from it."""
    edges = []
    for page in pages:
        by_row = rows(page.lines)
        top = [row for row in _outermost(by_row, page, size) if 2 * row[0].baseline < page.height]
        foot = [r for r in _outermost(by_row[::-1], page, size) if 2 * r[0].baseline >= page.height]
        edges.append(top + foot)
    by_number: dict[int, list[str]] = {}
    for page, edge in zip(pages, edges, strict=True):
        by_number.setdefault(page.number, []).extend(joined(row).text for row in edge)
    running = dict(zip(by_number, running_lines(list(by_number.values())), strict=True))
    leads = Counter(
        lead
        for page, edge in zip(pages, edges, strict=True)
        for lead in {lead for row in edge for lead in _numbering(row, page)}
    )
    usual = {lead for lead, count in leads.items() if count > max(2, len(by_number) / 3)}
    for page, edge in zip(pages, edges, strict=True):
        taken = []
        for row in edge:
            line, margin = joined(row), _margin(row, page)
            sentence = ends_sentence(line.text)
            # Small print at the very edge is a header even if the file is too short to repeat it.
            small = margin < _OUTER_MARGIN and line.size < 0.9 * size and not sentence
            # A whole sentence in the type of the text may be said on every page, and is still said.
            runs_on = any(
                0 < other[0].baseline - line.baseline < 1.6 * line.size
                and other[0].text[0].islower()
                and ends_sentence(other[-1].text)
                for other in edge
            )
            said = (sentence or runs_on) and line.size > 0.95 * size and margin > _OUTER_MARGIN
            repeated = line.text in running[page.number] and not said
            if small or (repeated and margin < _MARGIN) or _numbering(row, page) & usual:
                taken.append(row)
        gone = {line for row in taken for line in row}
        kept = _without_line_numbers([line for line in page.lines if line not in gone])
        yield evolve(page, lines=kept), [*(joined(row).text for row in taken), page.stamp]
