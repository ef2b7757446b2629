"""An HTML body as lines, each with how deep it is quoted."""

from collections.abc import Iterator
from typing import Any

from cams_core.text import Piece
from cams_readers import flow, markup
from cams_readers.layout import Layout
from cams_readers.mail.bodies import plain_lines
from cams_readers.mail.history import Line

# Paragraphs of one private character carry a quote's edges through the HTML reader.
_OPEN, _CLOSE = "\U000f0000", "\U000f0001"
_EDGES = dict.fromkeys(map(ord, (_OPEN, _CLOSE)))


def _mark_quotes(tree: Any) -> None:
    for quote in tree.xpath("//blockquote"):
        style = quote.get("style", "").replace(" ", "")
        if "border:none" in style and "border-left" not in style and not quote.get("type"):
            continue  # an indent
        opening, closing = quote.makeelement("p"), quote.makeelement("p")
        opening.text, opening.tail, closing.text, quote.text = _OPEN, quote.text, _CLOSE, None
        quote.insert(0, opening)
        quote.append(closing)


def html_lines(html: str, name: str) -> Iterator[Line]:
    tree = markup.keep_visible(markup.parse(html.translate(_EDGES), name))
    _mark_quotes(tree)
    depth = 0
    for part in markup.parts(tree):
        if isinstance(part, flow.Line) and part.text in (_OPEN, _CLOSE):
            depth = max(depth + (1 if part.text == _OPEN else -1), 0)
        elif isinstance(part, flow.Line) and part.kind == "paragraph":
            text = "\n".join(" ".join(line.split()) for line in part.text.split(flow.BREAK))
            yield from (Line(line.text, depth + line.depth) for line in plain_lines(text))
        else:
            shown = flow.write(Layout(name), [part]).document()
            level = part.level if isinstance(part, flow.Line) else 0
            for block in shown.blocks:
                text = shown.text[block.start : block.end].translate(_EDGES)
                yield Line(text, depth, Piece(block.kind, 0, len(text), level, block.lead))
            yield Line("", depth)
