"""The visible text of HTML, as blocks. Nothing is fetched."""

import re
from collections.abc import Iterator
from typing import Any

import lxml.etree
import lxml.html
from attrs import evolve, frozen

from cams_core.storage import LimitError
from cams_core.text import BlockKind
from cams_readers.flow import BREAK, BULLET, Line, Part, Table, as_cell, numeral, write
from cams_readers.layout import Layout, raised
from cams_readers.tables import Cell

MAX_ELEMENT_DEPTH = 2000

HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
BLOCKS = frozenset(HEADINGS).union(
    "address article aside blockquote body caption center dd details div dl dt fieldset "
    "figcaption figure footer form header hr legend li main nav ol p pre section summary table "
    "td th tr ul".split()
)
_UNSEEN = frozenset(
    "annotation annotation-xml audio button canvas datalist del head iframe noscript object rp rt "
    "s script strike style svg template title video".split()
)
_UNSEEN_STYLE = re.compile(
    r"(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*hidden|mso-hide\s*:\s*all"
    r"|text-decoration[\w-]*\s*:[^;]*line-through)",
    re.IGNORECASE,
)
_NOTE_LINKS = "//sup[.//a[@href]] | //a[sup and not(normalize-space(text()))]"
_LIST_STYLES = {
    **dict.fromkeys(("lower-alpha", "lower-latin"), "a"),
    **dict.fromkeys(("upper-alpha", "upper-latin"), "A"),
    "lower-roman": "i",
    "upper-roman": "I",
    "none": "",
}


def parse(markup: str, name: str) -> Any:
    """The tree of a page or a fragment, from the file `name`."""
    parser = lxml.html.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True
    )
    markup = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", markup)
    # A browser reads on after these tags, and libxml2 does not.
    markup = re.sub(r"(?i)</(?:body|html)\s*>", "", markup)
    tree = lxml.etree.fromstring(markup.encode("utf-8", "replace"), parser)
    if any("Excessive depth" in entry.message for entry in parser.error_log):
        raise LimitError(f"{name} is over the limit of {MAX_ELEMENT_DEPTH:,} nested elements.")
    return lxml.html.Element("html") if tree is None else tree


def _class_styles(tree: Any) -> dict[str, str]:
    """What style sheets in the page say of a class, where no rule makes it depend on more."""
    sheet = re.sub(r"(?s)/\*.*?(?:\*/|$)", "", "".join(tree.xpath("//style/text()")))
    styles: dict[str, list[str]] = {}
    varying, depth = set(), 0
    for rule in sheet.split("}"):
        *selectors, body = rule.split("{")
        depth += len(selectors)
        for selector in selectors[-1].rpartition(";")[2].split(",") if selectors else ():
            if depth == 1 and (plain := re.fullmatch(r"\s*\w*\.([\w-]+)\s*", selector)):
                styles.setdefault(plain[1], []).append(body)
            elif "display" in body or "visibility" in body:
                varying.update(re.findall(r"\.([\w-]+)", selector))
        depth = max(depth - 1, 0)
    return {name: ";".join(bodies) for name, bodies in styles.items() if name not in varying}


def keep_visible(tree: Any) -> Any:
    """Drops what is hidden or struck out, and writes out what is raised or filled in."""
    classes = {
        name: found[0]
        for name, style in _class_styles(tree).items()
        if (found := _UNSEEN_STYLE.search(style) or re.search(r"vertical-align: ?super", style))
    }
    unseen, high = tree.xpath(_NOTE_LINKS), []
    for element in tree.iter():
        style = element.get("style", "")
        if classes and "display" not in style:
            style = ";".join([style, *(classes.get(name, "") for name in element.classes)])
        if (
            element.tag in _UNSEEN
            or element.get("hidden") is not None
            or _UNSEEN_STYLE.search(style)
        ):
            unseen.append(element)
        elif element.tag == "sup" or "super" in style.partition("vertical-align")[2][:8]:
            high.append(element)
    for element in unseen:
        # Some pages hide all of themselves until a script has run.
        if element.tag not in ("html", "body") and element.find(".//main") is None:
            element.tag = "del"
    lxml.etree.strip_elements(tree, "del", with_tail=False)
    for element in tree.xpath("//input | //select"):
        shown = _shown_value(element)
        element.clear(keep_tail=True)
        element.text = shown and f" {shown} "
    for element in [*high, *tree.xpath("//msup/*[2]")]:
        element.text = raised(element.text_content())
        del element[:]
    for element in tree.xpath("//mfrac/*[1]"):
        element.tail = "/"
    return tree


def _shown_value(field: Any) -> str:
    if field.tag == "select":
        return ", ".join(option.text_content() for option in field.xpath(".//option[@selected]"))
    kind = field.get("type", "text").lower()
    if kind in ("checkbox", "radio"):
        return "☐" if field.get("checked") is None else "☒"
    return field.get("value", "") if kind in ("text", "number", "date", "time") else ""


def _number(element: Any, attribute: str, default: int) -> int:
    value = element.get(attribute, "").strip()
    return int(value) if re.fullmatch(r"-?[0-9]{1,9}", value) else default


def _markers(listing: Any) -> Iterator[tuple[Any, str]]:
    items = listing.xpath("li | *[not(self::ol or self::ul)]/li")
    named = re.search(r"list-style(?:-type)?\s*:\s*([\w-]+)", listing.get("style", ""))
    style = _LIST_STYLES.get(named[1], "1") if named else listing.get("type", "1")
    step = 1 if listing.get("reversed") is None else -1
    number = _number(listing, "start", 1 if step == 1 else len(items))
    for item in items:
        number = _number(item, "value", number)
        yield item, style and numeral(number, style if style in "aAiI" else "1") + "."
        number += step


def _rows(table: Any) -> list[Any]:
    """A browser shows the foot last, wherever it is written."""
    return [*table.xpath("tr | *[not(self::tfoot or self::table)]/tr"), *table.xpath("tfoot/tr")]


def holds_data(table: Any) -> bool:
    """Whether it is a table to a reader, and not a way to place things on the page."""
    rows = [row.xpath("td | th") for row in _rows(table)]
    if table.get("role") == "presentation" or max(map(len, rows), default=0) < 2:
        return False
    if len(rows) > 1 and any(cell.tag == "th" for row in rows for cell in row):
        return True
    longest = max(len(cell.text_content().split()) for row in rows for cell in row)
    return not table.xpath(".//table | .//h1 | .//h2") and longest < (150 if len(rows) > 1 else 20)


def _table(table: Any) -> Iterator[Part]:
    # A browser moves what is in no cell to before the table.
    for stray in table.xpath("*[not(self::tr or tr)] | tr/*[not(self::td or self::th)]"):
        yield from parts(stray)
    rows: list[list[Cell]] = []
    elements = _rows(table)
    last = {row.getparent(): number for number, row in enumerate(elements)}
    for number, row in enumerate(elements):
        left = last[row.getparent()] - number + 1
        rows.append([])
        for cell in row.xpath("td | th"):
            across = min(max(_number(cell, "colspan", 1), 1), 1000)
            down = min(_number(cell, "rowspan", 1) or left, left)
            heads = cell.tag == "th" or row.getparent().tag == "thead"
            lines = parts(cell) if len(cell) else [Line(cell.text or "")]
            rows[-1].append(as_cell(lines, across, down, heads))
    yield Table(rows)


@frozen
class _Open:
    """What the enclosing elements make of the text that is being collected."""

    kind: BlockKind = "paragraph"
    level: int = 0
    depth: int = 0
    bold: bool = False
    preformatted: bool = False

    def entering(self, tag: str) -> "_Open":
        if tag in HEADINGS:
            return evolve(self, kind="heading", level=int(tag[1]), bold=True)
        if tag in ("li", "dt", "dd"):
            depth = self.depth + 1 + (tag == "dd")
            return evolve(self, kind="item", level=depth, depth=depth)
        if tag in ("caption", "figcaption"):
            return evolve(self, kind="caption")
        if tag == "pre":
            return evolve(self, preformatted=True)
        return evolve(self, bold=True) if tag in ("b", "strong") else self


def parts(root: Any) -> Iterator[Part]:
    """The paragraphs, list items and tables of an element that `keep_visible` has seen."""
    stack, markers = [_Open()], dict[Any, str]()
    pieces: list[str] = []
    marker: str | None = None
    bold = True
    walk = lxml.etree.iterwalk(root, events=("start", "end"))
    for event, element in walk:
        tag, now = element.tag, stack[-1]
        if tag in BLOCKS or element is root:
            if (collected := "".join(pieces)).strip():
                # An item's further paragraphs stand under its first.
                level = now.level + (now.kind == "item" and marker is None)
                yield Line(collected, now.kind, level, marker or "", bold)
                marker = None
            pieces, bold = [], True
        if event == "end":
            stack.pop()
            marker = None if tag == "li" else marker
            text = element.tail
        else:
            stack.append(now.entering(tag))
            text = BREAK if tag == "br" else element.text
            if tag == "ol":
                markers.update(_markers(element))
            elif tag in ("li", "dt", "dd"):
                marker = markers.get(element, BULLET if tag == "li" else "")
            elif tag == "table" and holds_data(element):
                walk.skip_subtree()
                yield from _table(element)
        if text:
            pieces.append(text.replace("\n", BREAK) if stack[-1].preformatted else text)
            bold = bold and (stack[-1].bold or not text.strip())


def add_html(layout: Layout, markup: str, place: str = "") -> Layout:
    return write(layout, parts(keep_visible(parse(markup, layout.name))), place)
