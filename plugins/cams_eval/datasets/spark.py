"""SPARK's alignment table: one row for each (summary proposition, source span)."""

import csv
import io
import logging
import re
import unicodedata
from collections import defaultdict
from functools import cache
from pathlib import Path
from string import digits
from typing import Any

from attrs import field, frozen

from cams_core import Document, InputError, Topic
from cams_core.storage import read_json_values, read_text
from cams_eval.contracts import PATH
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


def _articles(line: str) -> list[str]:
    """A line of Multi-News, as SPARK's annotators saw it."""
    text = unicodedata.normalize("NFKD", line.translate(_IN_ASCII))
    text = "".join(char for char in text if not unicodedata.combining(char))
    return re.sub(" NEWLINE_CHAR  ?NEWLINE_CHAR ", "\n", text).split("|||||")


@cache
def _table(path: Path) -> dict[str, Any]:
    """What a file holds for each topic. Topic `test0` is the first line of `test.src`."""
    if path.suffix != ".json":
        return {f"{path.stem}{number}": line for number, line in enumerate(lines_of(path))}
    try:
        return {k: v["docs"] for _, data in read_json_values(path) for k, v in data.items()}
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is not SPARK's evidence_detection.json.") from error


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


@frozen
class Spark:
    """SPARK's summary-source alignments."""

    path: str = field(metadata=PATH)
    """The file that holds the data."""
    documents: str = field(metadata=PATH)
    """SPARK's `evidence_detection.json`, or a folder with `test.src` or with a folder a topic."""
    summaries: str | None = field(default=None, metadata=PATH)
    """A folder with Multi-News's `test.tgt`, or with `TOPIC.txt` for each topic."""

    def _rows(self) -> dict[str, list[Row]]:
        text = read_text(Path(self.path))
        delimiter = max(",;\t", key=text[:2000].partition("\n")[0].count)
        stream = io.StringIO(text, newline=None)
        table = csv.DictReader(stream, delimiter=delimiter, restval="", skipinitialspace=True)
        table.fieldnames = [name.strip() for name in table.fieldnames or ()]
        if missing := [name for name in _COLUMNS if name not in table.fieldnames]:
            raise InputError(f"{self.path} is not a SPARK table: it lacks {', '.join(missing)}.")
        rows = defaultdict(list)
        for row in table:
            if row["topic"].strip():
                rows[row["topic"]].append(row)
        return rows

    def _texts(self, name: str) -> dict[str, str]:
        place = Path(self.documents)
        if files := sorted(filter(Path.is_file, (place / name).glob("[!.]*"))):
            # SPARK's script writes its form of `X.txt` beside it, as `X_parsed.txt`.
            return {file.name.replace("_parsed", ""): _text(file) for file in files}
        if place.is_file():
            texts = _table(place).get(name, ())
        else:
            texts = _articles(_table(place / f"{name.rstrip(digits)}.src").get(name, ""))
        return {f"{index}.txt": text for index, text in enumerate(texts) if text.strip()}

    def _topic(self, name: str, rows: list[Row]) -> Topic:
        texts, queries, evidence = self._texts(name), dict[str, str](), defaultdict(list)
        for row in rows:
            if pieces := _pieces(row, texts):
                queries.setdefault(fact := row["cluster_idx"], row["query"])
                evidence[fact].append({"doc_id": row["documentFile"], "pieces": pieces})
        extras: dict[str, Any] = {"evidence": list(evidence.values())}
        if self.summaries and texts:
            table = Path(self.summaries, f"{name.rstrip(digits)}.tgt")
            line = table.exists() and without_dash(_table(table).get(name, ""))
            extras["reference"] = line or _text(table.with_name(f"{name}.txt")).strip()
        documents = tuple(Document(doc_id, text) for doc_id, text in texts.items())
        return Topic(name, documents, tuple(queries.values()), extras=extras)

    def topics(self) -> list[Topic]:
        rows = self._rows()
        topics = [self._topic(name, listed) for name, listed in rows.items()]
        _table.cache_clear()
        total = sum(map(len, rows.values()))
        lost = total - sum(len(spans) for topic in topics for spans in topic.extras["evidence"])
        message = f"{lost} of {total} spans of {self.path} are not in the documents."
        if lost > _MOST_MISPLACED * total:
            raise InputError(f"{message} Give dataset.documents SPARK's evidence_detection.json.")
        if lost:
            logger.warning("%s They are left out.", message)
        return [topic for topic in topics if topic.documents]
