"""Topics files, Multi-News, WCEP and DiverseSumm."""

import gzip
import io
import logging
import re
import zlib
from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from attrs import field, frozen, validators

from cams_core import InputError, Topic, read_topics
from cams_core.storage import (
    decode,
    json_values,
    open_input,
    read_json_values,
    topic_from_dict,
    wide_or_marked_encoding,
)
from cams_eval.contracts import PATH

logger = logging.getLogger("cams")


def _is_gzipped(path: Path) -> bool:
    with open_input(path) as stream:
        return stream.read(2) == b"\x1f\x8b"


def lines_of(path: Path) -> Iterator[str]:
    """Only a line feed ends a line, since articles hold other breaks."""
    with open_input(path) as raw:
        stream: Any = gzip.GzipFile(fileobj=raw) if _is_gzipped(path) else raw
        try:
            encoding = wide_or_marked_encoding(stream.peek(4096))
            with io.TextIOWrapper(stream, encoding or "latin-1", newline="\n") as lines:
                for number, line in enumerate(lines, 1):
                    try:
                        text = line if encoding else decode(line.encode("latin-1"), "")
                    except InputError:
                        logger.warning(
                            "%s, line %d is not text, and counts as blank.", path, number
                        )
                        text = ""
                    yield text.strip().strip("\ufeff\x1a")
        except (OSError, EOFError, UnicodeError, zlib.error) as error:
            raise InputError(f"{path} is damaged: {error}.") from error


def _converted(path: Path, corpus: str, convert: Callable[[Any], Any]) -> Iterator[Topic]:
    unzipped = (
        (f"{path}, line {number}", value)
        for number, line in enumerate(lines_of(path), 1)
        for _, value in json_values(line, f"{path}, record {number}")
    )
    for where, data in unzipped if _is_gzipped(path) else read_json_values(path):
        try:
            yield topic_from_dict(convert(data))
        except KeyError as error:
            raise InputError(f"{where} is not in {corpus}'s format: it has no {error}.") from error
        except (TypeError, AttributeError, InputError) as error:
            raise InputError(f"{where} is not in {corpus}'s format: {error}") from error


def without_dash(summary: str) -> str:
    return re.sub(r"^[-\u2013]\s+", "", summary)


@frozen
class TopicsFile:
    """A topics file."""

    path: str = field(metadata=PATH)
    """The file that holds the data."""

    def topics(self) -> Iterator[Topic]:
        return read_topics(self.path)


@frozen
class MultiNews(TopicsFile):
    """Multi-News. A topic's id is the split and its line's number from 0, as in `test-0`."""

    summaries: str | None = field(default=None, metadata=PATH)
    """The `.tgt` file that goes with the `.src` file in `path`."""

    def topics(self) -> Iterator[Topic]:
        path, split = Path(self.path), Path(self.path).name.partition(".")[0]
        targets = lines_of(Path(self.summaries)) if self.summaries else ()
        for number, (source, target) in enumerate(zip_longest(lines_of(path), targets)):
            if self.summaries and None in (source, target) and (source or target):
                raise InputError(f"{path} and {self.summaries} differ in their number of lines.")
            text = (source or "").replace("NEWLINE_CHAR", "\n")
            articles = map(str.strip, re.split(r"\|{5}|story_separator_special_tag", text))
            if documents := {f"{n}.txt": article for n, article in enumerate(articles) if article}:
                gold = {"reference": without_dash(target)} if target else {}
                yield topic_from_dict({"id": f"{split}-{number}", "documents": documents, **gold})
            elif target or not self.summaries:
                logger.warning("%s, line %d has no article, and is skipped.", path, number + 1)


@frozen
class Wcep(TopicsFile):
    """WCEP, the Wikipedia Current Events Portal."""

    articles: int = field(default=10, validator=validators.ge(1))
    """How many of each event's articles are read. The first 10 are WCEP-10."""

    def _topic(self, event: Any) -> dict[str, Any]:
        documents = []
        for index, article in enumerate(event["articles"][: self.articles]):
            # In an archived page's address, the publisher's host is the last one.
            hosts = re.findall(r"(?:^|/)https?://(?:www\.)?([\w.-]+)", article.get("url") or "")
            about = {
                "title": article.get("title"),
                "date": article.get("time") or event.get("date"),
                "source": hosts[-1] if hosts else None,
            }
            documents.append({"id": f"{index}.txt", "text": article["text"], **about})
        return {"id": event["id"], "documents": documents, "reference": event["summary"]}

    def topics(self) -> Iterator[Topic]:
        return _converted(Path(self.path), "WCEP", self._topic)


@frozen
class DiverseSumm(TopicsFile):
    """DiverseSumm, with one answer for each group of answers that say the same."""

    def _topic(self, story: Any) -> dict[str, Any]:
        documents = [
            {
                "id": a["aid"],
                "text": a["content"],
                "title": a.get("title"),
                "source": a.get("domain"),
            }
            for a in story["articles"]
        ]
        answers = [
            {"question": entry["question"], "answer": group[0]["answer"]}
            for entry in story["question_answers"]
            for group in filter(None, entry["answer_groups"])
        ]
        gold = {"conflicts": story["conflicts"]} if "conflicts" in story else {}
        return {"id": story["eid"], "documents": documents, "answers": answers, **gold}

    def topics(self) -> Iterator[Topic]:
        return _converted(Path(self.path), "DiverseSumm", self._topic)
