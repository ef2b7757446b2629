"""The text of shapes, and of the tables, charts and diagrams among them."""

from collections.abc import Iterator
from typing import Any

from cams_readers.flow import BREAK, BULLET, Line, Part, Table, as_cell, numeral
from cams_readers.layout import raised
from cams_readers.office.equations import equation
from cams_readers.office.formats import shown
from cams_readers.office.package import Package, is_on
from cams_readers.symbols import in_font
from cams_readers.tables import EMPTY, Cell

FRAMED = ("chart", "relIds", "OLEObject", "oleObj")
"""What stands in a frame, and has a part of its own."""

_NUMERALS = {"alphaLc": "a", "alphaUc": "A", "romanLc": "i", "romanUc": "I"}


def _run(run: Any) -> str:
    if run.tag == "br":
        return BREAK
    if run.tag not in ("r", "fld"):
        return "".join(map(equation, run.xpath(".//oMath[not(ancestor::Fallback)]")))
    if run.xpath("rPr[@strike != 'noStrike']"):
        return ""
    font, symbols = (run.xpath(f"string(rPr/{name}/@typeface)") for name in ("latin", "sym"))
    text = in_font(run.findtext("t", ""), font, symbols)
    return raised(text) if run.xpath("rPr[translate(@baseline, '%', '') > 0]") else text


def _number(rule: Any, count: int) -> str:
    scheme = rule.get("type", "")
    written = numeral(int(rule.get("startAt", 1)) + count, _NUMERALS.get(scheme[:7], "1"))
    return f"({written})" if "Both" in scheme else written + (")" if "Paren" in scheme else ".")


def lines(body: Any, bulleted: bool = False) -> Iterator[Line]:
    counts: dict[int, int] = {}
    for paragraph in body.iter("p"):
        if not (text := "".join(map(_run, paragraph))).strip():
            continue
        depth = int(paragraph.xpath("string(pPr/@lvl)") or 0)
        rule = paragraph.find("pPr/buAutoNum")
        before = counts.get(depth, 0)
        counts = {above: count for above, count in counts.items() if above < depth}
        if rule is not None:
            marker, counts[depth] = _number(rule, before), before + 1
        else:
            has_bullet = bulleted or paragraph.find("pPr/buChar") is not None
            marker = BULLET if has_bullet and paragraph.find("pPr/buNone") is None else ""
        yield Line(text, "item", depth + 1, marker) if marker else Line(text)


def _cells(row: Any, heads: bool) -> Iterator[Cell]:
    for cell in row.iter("tc"):
        if not is_on(cell.get("hMerge")) and not is_on(cell.get("vMerge")):
            across, down = int(cell.get("gridSpan", 1)), int(cell.get("rowSpan", 1))
            yield as_cell(lines(cell), across, down, heads)


def table(grid: Any) -> Table:
    has_header = is_on(grid.xpath("string(tblPr/@firstRow)"))
    return Table([list(_cells(row, has_header and not n)) for n, row in enumerate(grid.iter("tr"))])


def _points(series: Any, *names: str) -> dict[int, str]:
    """The values that the chart keeps of its sheet. Outer groups of categories come first."""
    found: dict[int, str] = {}
    for data in series.iterchildren(*names):
        code = data.findtext(".//formatCode")
        for group in data.findall(".//lvl") or [data]:
            texts = {int(p.get("idx")): p.findtext("v", "") for p in group.iter("pt")}
            outer = ""
            for index in sorted(found or texts):
                outer = texts.get(index, outer)
                found[index] = f"{shown(outer, code) if code else outer} {found.get(index, '')}"
    return found


def _chart(root: Any) -> Iterator[Part]:
    for title in root.xpath("chart/title | chart/plotArea/*/title"):
        yield Line(as_cell(lines(title)).text or title.findtext(".//v", ""), "caption")
    # Series that share their categories share a table.
    tables: dict[tuple[tuple[int, str], ...], list[tuple[str, dict[int, str]]]] = {}
    for series in root.xpath("chart/plotArea/*/ser"):
        values = _points(series, "val", "yVal")
        categories = _points(series, "cat", "xVal") or {n: str(n + 1) for n in values}
        name = " ".join(series.xpath("tx//v/text()"))
        tables.setdefault(tuple(categories.items()), []).append((name, values))
    for labels, columns in tables.items():
        header = [EMPTY, *(Cell(name, heads=True) for name, _ in columns)]
        rows = [[Cell(label), *(Cell(v.get(n, "")) for _, v in columns)] for n, label in labels]
        yield Table([header, *rows], "chart")


def framed(package: Package, part: str, frame: Any) -> Iterator[Part]:
    target = package.target(part, frame.get("link-dm") or frame.get("link-id"))
    root = package.tree(target) if target and frame.tag in ("relIds", "chart") else frame
    if root.tag == "dataModel":  # a diagram
        yield from lines(root)
    elif root.find(".//ser") is not None:
        yield from _chart(root)
    else:
        kind = frame.get("ProgID") or frame.get("progId") or frame.tag
        package.warn(f"an embedded object ({kind}) was not read.")
