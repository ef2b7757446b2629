"""SPARK's alignment table: one row for each (summary proposition, source span)."""

import csv
import io
import logging
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from string import digits
from typing import Any

from cams_core import Document, InputError, Topic
from cams_core.storage import read_text
from cams_eval.datasets import SparkOptions
from cams_eval.datasets.corpora import lines_of, without_dash

logger = logging.getLogger("cams")

_COLUMNS = ("topic", "cluster_idx", "query", "documentFile", "docSpanOffsets", "docSpanText")
_MOST_MISPLACED = 0.1
# SPARK's offsets count the characters of a copy in ASCII, made with these substitutes.
_IN_ASCII = str.maketrans("‘’“”–—£€×•\x80", "''\"\"--fEx  ", "·")

Row = dict[str, str]


def _letters(text: str) -> str:
    return re.sub(r"<SPAN_SEP>|[\W_]", "", text)


def _text(path: Path) -> str:
    """Offsets count a line break as one character, however a copy was saved."""
    return read_text(path).replace("\r\n", "\n")


def _articles(line: str) -> dict[str, str]:
    """A line of Multi-News, as SPARK's annotators saw it."""
    text = unicodedata.normalize("NFKD", line.translate(_IN_ASCII))
    text = "".join(char for char in text if not unicodedata.combining(char))
    parts = re.sub(" NEWLINE_CHAR  ?NEWLINE_CHAR ", "\n", text).split("|||||")
    return {f"{index}.txt": part for index, part in enumerate(parts) if part.strip()}


def _files(folder: Path) -> dict[str, str]:
    """SPARK's script writes its form of `X.txt` beside it, as `X_parsed.txt`."""
    files = (file for file in sorted(folder.glob("[!.]*")) if file.is_file())
    parsed_last = sorted(files, key=lambda file: file.stem.endswith("_parsed"))
    return {file.stem.removesuffix("_parsed") + file.suffix: _text(file) for file in parsed_last}


def _shifts(row: Row, text: str) -> dict[int, int]:
    """For the start of each of the row's sentences, how far off it is in this copy."""
    starts = (start.partition(".")[0].strip() for start in row.get("docSentCharIdx", "").split(","))
    shifts = {}
    for start, sentence in zip(
        starts, row.get("docSentText", "").split("<SENT_SEP>"), strict=False
    ):
        if sentence and start.isdigit():
            found = (match.start() - int(start) for match in re.finditer(re.escape(sentence), text))
            shifts[int(start)] = min(found, key=abs, default=0)
    return shifts


def _pieces(row: Row, texts: dict[str, str]) -> list[list[int]] | None:
    """The row's ranges in this copy of its document, or `None` if its words are not there."""
    text = texts.get(row["documentFile"], "")
    numbers = [int(number) for number in re.findall(r"\d+", row["docSpanOffsets"])]
    for shifts in ({}, _shifts(row, text)):
        moved = [n + shifts.get(max((s for s in shifts if s <= n), default=-1), 0) for n in numbers]
        pieces = [[a, b] for a, b in zip(moved[::2], moved[1::2], strict=False)]
        quoted = _letters("".join(text[a:b] for a, b in pieces))
        if quoted and quoted == _letters(row["docSpanText"]):
            return pieces
    return None


class Spark:
    def __init__(self, options: SparkOptions) -> None:
        self.options = options
        self._lines = cache(lambda path: list(lines_of(path)))

    def _rows(self) -> dict[str, list[Row]]:
        path = Path(self.options.path)
        text = read_text(path)
        delimiter = max(",;\t", key=text[:2000].partition("\n")[0].count)
        stream = io.StringIO(text, newline=None)
        table = csv.DictReader(stream, delimiter=delimiter, restval="", skipinitialspace=True)
        table.fieldnames = [name.strip() for name in table.fieldnames or ()]
        if missing := [name for name in _COLUMNS if name not in table.fieldnames]:
            raise InputError(f"{path} is not a SPARK table: it lacks {', '.join(missing)}.")
        rows = defaultdict(list)
        for row in table:
            if row["topic"].strip():
                rows[row["topic"]].append(row)
        return rows

    def _texts(self, name: str, rows: list[Row]) -> tuple[dict[str, str], int | None]:
        """The topic's documents, and its line of Multi-News if they come from there."""
        folder, split = Path(self.options.documents), name.rstrip(digits)
        if texts := _files(folder / name):
            return texts, None
        if split == name or not (folder / f"{split}.src").exists():
            raise InputError(
                f"{folder} has neither {split}.src nor {name}. Check dataset.documents."
            )
        lines, number = self._lines(folder / f"{split}.src"), int(name.removeprefix(split))
        # SPARK does not say whether its topics count from 0 or from 1.
        found = [(_articles(lines[n]), n) for n in (number, number - 1) if 0 <= n < len(lines)]
        nothing: tuple[dict[str, str], int | None] = {}, None
        return max([nothing, *found], key=lambda f: sum(bool(_pieces(r, f[0])) for r in rows))

    def _reference(self, folder: Path, name: str, line: int | None) -> str:
        table = folder / f"{name.rstrip(digits)}.tgt"
        if line is not None and table.exists():
            return without_dash("".join(self._lines(table)[line : line + 1]))
        return _text(folder / f"{name}.txt").strip()

    def _topic(self, name: str, rows: list[Row]) -> Topic:
        texts, line = self._texts(name, rows)
        queries: dict[str, str] = {}
        evidence: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for row in rows:
            if pieces := _pieces(row, texts):
                queries.setdefault(row["cluster_idx"], row["query"])
                evidence[row["cluster_idx"]].append(
                    {"doc_id": row["documentFile"], "pieces": pieces}
                )
        extras: dict[str, Any] = {"evidence": list(evidence.values())}
        if self.options.summaries and texts:
            extras["reference"] = self._reference(Path(self.options.summaries), name, line)
        documents = tuple(Document(doc_id, text) for doc_id, text in texts.items())
        return Topic(name, documents, tuple(queries.values()), extras=extras)

    @cached_property
    def _topics(self) -> list[Topic]:
        rows = self._rows()
        topics = [self._topic(name, listed) for name, listed in rows.items()]
        total = sum(map(len, rows.values()))
        lost = total - sum(len(spans) for topic in topics for spans in topic.extras["evidence"])
        message = f"{lost} of {total} spans of {self.options.path} are not in the documents."
        if lost > _MOST_MISPLACED * total:
            raise InputError(f"{message} Give dataset.documents the folder with the raw test.src.")
        if lost:
            logger.warning("%s They are left out.", message)
        return [topic for topic in topics if topic.documents]

    def topics(self) -> Iterator[Topic]:
        return iter(self._topics)
