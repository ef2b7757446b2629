"""Topics files, Multi-News, WCEP and DiverseSumm."""

import gzip
import io
import json
import logging
import re
import zlib
from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from cams_core import InputError, Topic, read_topics
from cams_core.storage import (
    decode,
    open_input,
    read_json_values,
    topic_from_dict,
    wide_or_marked_encoding,
)
from cams_eval.datasets import FileOptions, MultiNewsOptions, WcepOptions

logger = logging.getLogger("cams")

_SEPARATOR = re.compile(r"\|{5}|story_separator_special_tag")


def _is_gzipped(path: Path) -> bool:
    with open_input(path) as stream:
        return stream.read(2) == b"\x1f\x8b"


def _decoded(line: str, place: str) -> str:
    try:
        return decode(line.encode("latin-1"), place)
    except InputError:
        logger.warning("%s is not text, and counts as blank.", place)
        return ""


def lines_of(path: Path) -> Iterator[str]:
    """Only a line feed ends a line, since articles hold other breaks. Blank last lines go."""
    with open_input(path) as raw:
        stream: Any = gzip.GzipFile(fileobj=raw) if _is_gzipped(path) else raw
        try:
            encoding = wide_or_marked_encoding(stream.peek(4096))
            blanks = 0
            with io.TextIOWrapper(stream, encoding or "latin-1", newline="\n") as text:
                for number, line in enumerate(text, 1):
                    decoded = line if encoding else _decoded(line, f"{path}, line {number}")
                    if content := decoded.strip().strip("\ufeff\x1a"):
                        yield from [*[""] * blanks, content]
                    blanks = 0 if content else blanks + 1
        except (OSError, EOFError, UnicodeError, zlib.error) as error:
            raise InputError(f"{path} is damaged: {error}.") from error


def _json_values(path: Path) -> Iterator[tuple[str, Any]]:
    if not _is_gzipped(path):
        yield from read_json_values(path)
        return
    for number, line in enumerate(lines_of(path), 1):
        try:
            if line:
                yield f"{path}, line {number}", json.loads(line)
        except json.JSONDecodeError as error:
            raise InputError(f"{path}, line {number}: not valid JSON ({error.msg}).") from error


def _converted(path: str, corpus: str, convert: Callable[[Any], Any]) -> Iterator[Topic]:
    for where, data in _json_values(Path(path)):
        try:
            yield topic_from_dict(convert(data))
        except KeyError as error:
            raise InputError(f"{where} is not in {corpus}'s format: it has no {error}.") from error
        except (TypeError, AttributeError, InputError) as error:
            raise InputError(f"{where} is not in {corpus}'s format: {error}") from error


def without_dash(summary: str) -> str:
    return re.sub(r"^[-\u2013]\s+", "", summary)


class TopicsFile:
    def __init__(self, options: FileOptions) -> None:
        self.options = options

    def topics(self) -> Iterator[Topic]:
        return read_topics(self.options.path)


class MultiNews:
    """One topic a line. Its id is the split and the line's number from 0, as in `test-0`."""

    def __init__(self, options: MultiNewsOptions) -> None:
        self.options = options

    def topics(self) -> Iterator[Topic]:
        path, summaries = Path(self.options.path), self.options.summaries
        split = path.name.partition(".")[0]
        targets = lines_of(Path(summaries)) if summaries else ()
        for number, (source, target) in enumerate(zip_longest(lines_of(path), targets)):
            if summaries and None in (source, target):
                raise InputError(f"{path} and {summaries} differ in their number of lines.")
            articles = _SEPARATOR.split(source.replace("NEWLINE_CHAR", "\n"))
            documents = [
                {"id": f"{index}.txt", "text": article.strip()}
                for index, article in enumerate(articles)
                if article.strip()
            ]
            if not documents:
                logger.warning("%s, line %d has no article, and is skipped.", path, number + 1)
                continue
            gold = {"reference": without_dash(target)} if target else {}
            yield topic_from_dict({"id": f"{split}-{number}", "documents": documents, **gold})


def _site(url: str) -> str | None:
    """The publisher's host, which in an archived page's address is the last one."""
    hosts = re.findall(r"(?:^|/)https?://(?:www\.)?([\w.-]+)", url)
    return hosts[-1] if hosts else None


class Wcep:
    def __init__(self, options: WcepOptions) -> None:
        self.options = options

    def _topic(self, event: Any) -> dict[str, Any]:
        documents = [
            {
                "id": f"{index}.txt",
                "text": article["text"],
                "title": article.get("title"),
                "date": article.get("time") or event.get("date"),
                "source": _site(article.get("url") or ""),
            }
            for index, article in enumerate(event["articles"][: self.options.articles])
        ]
        return {"id": event["id"], "documents": documents, "reference": event["summary"]}

    def topics(self) -> Iterator[Topic]:
        return _converted(self.options.path, "WCEP", self._topic)


class DiverseSumm:
    def __init__(self, options: FileOptions) -> None:
        self.options = options

    @staticmethod
    def _topic(story: Any) -> dict[str, Any]:
        documents = [
            {
                "id": article["aid"],
                "text": article["content"],
                "title": article.get("title"),
                "source": article.get("domain"),
            }
            for article in story["articles"]
        ]
        # The answers of a group say the same, so its first stands for it.
        answers = [
            {"question": entry["question"], "answer": group[0]["answer"]}
            for entry in story["question_answers"]
            for group in entry["answer_groups"]
            if group
        ]
        gold = {"answers": answers, "conflicts": story.get("conflicts", [])}
        return {"id": story["eid"], "documents": documents, **gold}

    def topics(self) -> Iterator[Topic]:
        return _converted(self.options.path, "DiverseSumm", self._topic)
