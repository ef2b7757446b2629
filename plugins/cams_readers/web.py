"""A saved web page: its article, and what it declares about it."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from charset_normalizer.utils import any_specified_encoding

from cams_core import Document
from cams_core.reading import SourceFile
from cams_core.storage import decode
from cams_core.text import iso_date
from cams_readers.article import headline, narrowed
from cams_readers.flow import titled, write
from cams_readers.layout import Layout, tidy
from cams_readers.markup import keep_visible, parse, parts

_TITLES = ("citation_title", "og:title", "headline", "dc.title", "title")
# Only a day that is declared as that of publishing: other dates are of changes and events.
_DAYS = (
    "datepublished article:published_time citation_publication_date citation_date dcterms.issued "
    "dc.date.issued pubdate publishdate publish-date publish_date originalpublicationdate "
    "dcterms.date dc.date date"
).split()
_PUBLISHERS = ("og:site_name", "publisher", "citation_journal_title", "dc.publisher")


def _decoded(file: SourceFile) -> str:
    """A declared encoding counts only where the bytes leave doubt, as editors don't update it."""
    declared = any_specified_encoding(file.data) or "utf"
    if not declared.startswith("utf"):
        for encoding in ("utf-8-sig", "cp1252" if declared == "latin_1" else declared):
            with suppress(LookupError, UnicodeError):
                return file.data.decode(encoding)
    return decode(file.data, file.name)


def _linked_data(tree: Any) -> Iterator[dict[str, Any]]:
    """What schema.org's JSON says of the page itself, and not of things that it mentions."""
    for script in tree.xpath("//script[@type='application/ld+json']/text()"):
        with suppress(ValueError, AttributeError, TypeError, RecursionError):
            data = json.loads(script, strict=False)
            for thing in data if isinstance(data, list) else data.get("@graph", [data]):
                if re.search("Article|Posting|Report|Page", str(thing.get("@type"))):
                    yield thing


def _declared(tree: Any) -> dict[str, str]:
    """The first value of each property, by its name in lower case."""
    pairs = [
        (key, value.get("name") if isinstance(value, dict) else value)
        for thing in _linked_data(tree)
        for key, value in thing.items()
    ]
    for meta in tree.xpath("//meta[@name or @property]"):
        pairs += [(meta.get(key, ""), meta.get("content")) for key in ("name", "property")]
    # Teasers and comments have days too, so one in the body counts if it is the only one.
    days = {
        iso_date(element.get("content") or element.get("datetime") or element.text_content())
        for element in tree.xpath("//*[contains(@itemprop, 'datePublished')] | //time[@pubdate]")
    }
    pairs += [("datePublished", days.pop() if len(days) == 1 else None)]
    pairs += [("title", tree.findtext("head/title"))]
    found = ((key.lower(), value) for key, value in reversed(pairs) if isinstance(value, str))
    return {key: tidy(value) for key, value in found if value.strip()}


def article(markup: str, name: str) -> Document:
    tree = parse(markup, name)
    about = _declared(tree)
    titles = [about[key] for key in _TITLES if key in about]
    day = next(filter(None, (iso_date(about.get(key)) for key in _DAYS)), None)
    publisher = next(filter(None, map(about.get, _PUBLISHERS)), None)
    heading = headline(keep_visible(tree), titles)
    title = next(iter(titles), None) if heading is None else heading.text_content()
    layout = write(Layout(name), parts(narrowed(tree, heading)))
    return titled(layout.document(title, day, publisher))


def read(file: SourceFile) -> Iterator[Document]:
    yield article(_decoded(file), file.name)
