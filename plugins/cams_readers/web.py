"""A saved web page: its article, and what it declares about it."""

import codecs
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from cams_core import Document
from cams_core.reading import SourceFile
from cams_core.storage import decode
from cams_core.text import iso_date
from cams_readers.article import headline, narrowed
from cams_readers.flow import titled, write
from cams_readers.layout import Layout, tidy
from cams_readers.markup import keep_visible, parse, parts

_CHARSET = re.compile(rb"<(?:meta|\?xml)[^>]{0,200}(?:charset|encoding)\s*=\s*[\"']?([\w-]+)", re.I)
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
    if declared := _CHARSET.search(file.data[:4096]):
        with suppress(UnicodeDecodeError):
            return file.data.decode("utf-8-sig")
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(declared[1].decode()).name
            if not name.startswith("utf"):
                return file.data.decode("cp1252" if name == "iso8859-1" else name)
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
    layout = write(Layout(), parts(narrowed(tree, heading)), name)
    return titled(layout.document(name, title, day, publisher))


def read(file: SourceFile) -> Iterator[Document]:
    yield article(_decoded(file), file.name)
