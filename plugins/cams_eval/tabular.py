"""A table as Markdown, LaTeX or CSV. Names and ids stay text in each."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from attrs import frozen

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "†": r"$^\dagger$",
    "–": "--",
    **{char: f"\\{char}" for char in "&%$#_{}"},
}


def markdown_text(text: str) -> str:
    """An interval's brackets stay as they are: only `](` could make a link."""
    return re.sub(r"[\\*_<>|~&$]|(?<=\])\(|(?<!\w)#", r"\\\g<0>", " ".join(text.split()))


def _latex_text(text: str) -> str:
    return " ".join(text.replace("`", "").split()).translate(str.maketrans(_LATEX))


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> object:
        if isinstance(value, float):
            return f"{value:.6g}"
        formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if formula else value

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in rows)
    return text.getvalue()


@frozen
class Table:
    title: str
    caption: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()

    def markdown(self) -> str:
        lines = [f"## {markdown_text(self.title)}", "", markdown_text(self.caption)]
        if self.rows:
            cells = [list(map(markdown_text, row)) for row in (self.header, *self.rows)]
            cells.insert(1, ["---", *["--:"] * (len(self.header) - 1)])
            lines += ["", *(f"| {' | '.join(row)} |" for row in cells)]
        return "\n".join(lines)

    def latex(self) -> str:
        """Needs the booktabs package."""
        header, *rows = (
            " & ".join(map(_latex_text, row)) + r" \\" for row in (self.header, *self.rows)
        )
        return "\n".join(
            [
                r"\begin{table*}[t]\centering\small",
                rf"\begin{{tabular}}{{l{'r' * (len(self.header) - 1)}}}",
                *(r"\toprule", header, r"\midrule", *rows, r"\bottomrule"),
                r"\end{tabular}",
                rf"\caption{{{_latex_text(f'{self.title}. {self.caption}')}}}",
                "\\end{table*}\n",
            ]
        )
