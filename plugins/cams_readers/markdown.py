"""Markdown as a person reads it: no markup or link targets, and the file's line numbers."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_block.table import escapedSplit, getLine, table
from markdown_it.token import Token

from cams_core import Document
from cams_core.reading import SourceFile
from cams_core.storage import LimitError
from cams_core.text import BlockKind
from cams_readers.flow import BULLET, marked, titled
from cams_readers.layout import Layout, tidy
from cams_readers.markup import add_html, keep_visible, parse
from cams_readers.tables import MAX_ROWS, Cell, add_grid

MAX_NESTING = 100
MAX_LINES = 2 * MAX_ROWS

_FRONT_MATTER = re.compile(r"\s*(---|\+\+\+)[ \t]*\n(\w+ ?[:=].*?)\n\1[ \t]*$", re.DOTALL | re.M)
_NOTE = "\ue000"
"""Stands for the label of a footnote, which CommonMark would take for a link's target."""
_BOXES = {"[ ] ": "☐ ", "[x] ": "☒ ", "[X] ": "☒ "}
_MARKUP = frozenset("*_`~[<&\\")


def _whole_table(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """One token for a table. The parser's own rule makes four a cell, and drops extra cells."""
    if not (found := table(state, start, end, True)) or silent:
        return found
    stop, others = start + 2, state.md.block.ruler.getRules("blockquote")
    while stop < end and state.sCount[stop] >= state.blkIndent and not state.isEmpty(stop):
        if getLine(state, stop)[0] != "|" and any(rule(state, stop, end, True) for rule in others):
            break
        stop += 1
    token = state.push("table", "table", 0)
    token.content = "\n".join(getLine(state, line) for line in range(start, stop))
    token.map, state.line = [start, stop], stop
    return True


class _Reader:
    def __init__(self, name: str) -> None:
        self._name, self._links, self._layout = name, dict[str, Any](), Layout(name)
        options = {"maxNesting": MAX_NESTING + 2}
        self._inline = MarkdownIt("commonmark", options).enable("strikethrough")
        self._blocks = MarkdownIt("commonmark", options).disable("inline").enable("table")
        self._blocks.block.ruler.at("table", _whole_table, {"alt": ["paragraph", "reference"]})
        self._numbers: list[int] = []
        """The last number of each open list."""
        self._marker = ""

    def _visible(self, source: str) -> str:
        if _MARKUP.isdisjoint(source):
            return source
        html = self._inline.renderInline(re.sub(r"\[\^[\w-]+\]", "", source), self._links)
        tree = keep_visible(parse(f"<p>{html}</p>".replace("<br", " <br"), self._name))
        return str(tree.text_content())

    def _add_lines(self, text: str, first: int, kind: BlockKind, level: int = 0) -> None:
        is_open = False
        for number, line in enumerate(map(tidy, text.split("\n")), first):
            if line.startswith(_NOTE):
                line, kind, is_open = line[1:].strip(), "note", False
            if line and is_open:
                self._layout.extend(line, f"line {number}")
            elif line:
                line, lead = marked(line, self._marker)
                self._layout.add(line, f"line {number}", kind, level=level, lead=lead)
                self._marker = ""
            is_open = bool(line)

    def _rows(self, token: Token, first: int) -> Iterator[tuple[list[Cell], str]]:
        for index, line in enumerate(token.content.split("\n")):
            if index != 1:
                texts = escapedSplit(re.sub(r"^\||(?<!\\)\|$", "", line.strip()))
                cells = [Cell(self._visible(t.strip()).strip(), heads=not index) for t in texts]
                yield cells, f"line {first + index}"

    def _add(self, token: Token, opener: Token) -> None:
        first, depth = token.map[0] + 1 if token.map else 1, len(self._numbers)
        if token.type.endswith("list_open"):
            self._numbers.append(-1)
        elif token.type.endswith("list_close"):
            self._numbers.pop()
        elif token.type == "list_item_open" and token.info:
            self._numbers[-1] = max(int(token.info), self._numbers[-1] + 1)
            self._marker = f"{self._numbers[-1]}{token.markup}"
        elif token.tag == "li":
            self._marker = BULLET if token.nesting > 0 else ""
        elif token.type == "table":
            add_grid(self._layout, self._rows(token, first))
        elif token.type == "inline" and opener.type == "heading_open":
            self._add_lines(self._visible(token.content), first, "heading", int(opener.tag[1]))
        elif token.type == "inline" and depth:
            source = _BOXES.get(token.content[:4], token.content[:4]) + token.content[4:]
            self._add_lines(self._visible(source), first, "item", depth + (not self._marker))
        elif token.type == "inline":
            self._add_lines(self._visible(token.content), first, "paragraph")
        elif token.type in ("code_block", "fence"):  # unless it names a language, it is often prose
            is_code = token.info.strip() not in ("", "text", "txt")
            first += token.type == "fence"
            self._add_lines(token.content, first, "furniture" if is_code else "paragraph")

    def read(self, text: str) -> Layout:
        tokens = self._blocks.parse(re.sub(r"(?m)^\[\^[\w-]+\]:", _NOTE, text), self._links)
        if any(token.level > MAX_NESTING for token in tokens):
            raise LimitError(f"{self._name} is over the limit of {MAX_NESTING} nested blocks.")
        # A blank line ends a block of HTML, but not the table that it stands in.
        for is_html, group in groupby(tokens, key=lambda token: token.type == "html_block"):
            run = list(group)
            if is_html and run[0].map:
                markup = "\n".join(token.content for token in run)
                add_html(self._layout, markup, f"line {run[0].map[0] + 1}")
            else:
                for opener, token in zip([run[0], *run], run, strict=False):
                    self._add(token, opener)
        return self._layout


def read(file: SourceFile) -> Iterator[Document]:
    text, fields = file.text(prose=True).replace("\0", ""), {}
    if text.count("\n") > MAX_LINES:
        raise LimitError(f"{file.name} is over the limit of {MAX_LINES:,} lines of Markdown.")
    if front := _FRONT_MATTER.match(text):
        pairs = (line.partition("=" if "+" in front[1] else ":") for line in front[2].split("\n"))
        fields = {key.rstrip().lower(): value.strip(" \t\"'") for key, _, value in pairs}
        text = "\n" * front[0].count("\n") + text[front.end() :]
    source = fields.get("source") or fields.get("publisher") or fields.get("author")
    layout = _Reader(file.name).read(text)
    yield titled(layout.document(fields.get("title"), fields.get("date"), source))
