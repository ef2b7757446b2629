"""The archive of XML parts that an Office file is."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from datetime import date
from typing import Any
from urllib.parse import unquote

import lxml.etree

from cams_core import Document, InputError
from cams_core.reading import SourceFile
from cams_core.storage import MAX_UNPACKED_BYTES, LimitError, too_big_unpacked
from cams_readers.flow import titled
from cams_readers.layout import Layout
from cams_readers.properties import real_author, real_title

MAX_PART_BYTES = 100 * 2**20
"""Of a part that is held whole, which takes twenty times as much memory."""

_CLOSED = {"resolve_entities": False, "no_network": True, "remove_comments": True}
# Without namespaces, Strict and Transitional files are alike. A link's attribute gets "link-".
_LOCAL_NAMES = lxml.etree.XSLT(
    lxml.etree.XML(
        """<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
  <template match="*">
    <element name="{local-name()}" namespace=""><apply-templates select="@*|node()"/></element>
  </template>
  <template match="@*">
    <attribute name="{local-name()}"><value-of select="."/></attribute>
  </template>
  <template match="@*[contains(namespace-uri(), '/relationships')]">
    <attribute name="link-{local-name()}"><value-of select="."/></attribute>
  </template>
</stylesheet>"""
    )
)
# Every file made from the template of python-docx or python-pptx claims one of these.
_TEMPLATE_TIMES = ("2013-12-23T23:15:00Z", "2013-01-27T09:14:16Z")
_MAX_DAYS_OF_WRITING = 31
"""A file that is saved later may be a copy of last year's, or of a template, with its date."""


def _days_between(first: str, last: str) -> int:
    try:
        return (date.fromisoformat(last[:10]) - date.fromisoformat(first[:10])).days
    except ValueError:
        return 0


def is_on(value: str | None) -> bool:
    return value not in (None, "", "0", "false", "off", "none")


class Package:
    """Links lead only to other parts, never out of the file."""

    def __init__(self, file: SourceFile) -> None:
        self.file = file
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(file.data))
        except zipfile.BadZipFile as error:
            problem = "cut short or damaged" if file.data[:2] == b"PK" else "not an Office file"
            raise InputError(f"{file.name} is {problem}.") from error
        members = self._archive.infolist()
        self._members = {member.filename.replace("\\", "/").lower(): member for member in members}
        self._links: dict[str, dict[str, tuple[str, str]]] = {}
        self._unpacked = 0
        self._warned: set[str] = set()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise too_big_unpacked(file.name)

    def warn(self, problem: str) -> None:
        if problem not in self._warned:
            self._warned.add(problem)
            self.file.warn(f"{self.file.name}: {problem}")

    def open(self, part: str, limit: int = MAX_PART_BYTES) -> Any:
        if (member := self._members.get(part.lower())) is None:
            raise InputError(f"{self.file.name} is damaged: it lacks {part or 'a linked part'}.")
        self._unpacked += member.file_size  # one part can be linked many times
        if self._unpacked > MAX_UNPACKED_BYTES:
            raise too_big_unpacked(self.file.name)
        if member.file_size > limit:
            raise LimitError(f"{self.file.name} is over the limit of {limit >> 20} MB for {part}.")
        return self._archive.open(member)

    def tree(self, part: str) -> Any:
        """A part, with local names only."""
        name = self.file.name
        try:
            root = lxml.etree.parse(self.open(part), lxml.etree.XMLParser(**_CLOSED))
        except lxml.etree.XMLSyntaxError as error:
            if "Excessive depth" not in str(error):
                raise
            raise LimitError(f"{name} is over the limit of 256 nested elements.") from None
        if root.docinfo.doctype:
            raise InputError(f"{name} is damaged: no Office file declares XML entities.")
        return _LOCAL_NAMES(root).getroot()

    def stream(self, part: str, *names: str) -> Iterator[Any]:
        """The elements of these names in a part of any size. Each is gone after its turn."""
        tags = [f"{{*}}{name}" for name in names]
        content = self.open(part, MAX_UNPACKED_BYTES)
        for _, element in lxml.etree.iterparse(content, tag=tags, **_CLOSED):
            yield element
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]

    def _links_of(self, part: str) -> dict[str, tuple[str, str]]:
        """By id: the kind of each link, and the part that it leads to."""
        if part not in self._links:
            folder, name = posixpath.split(part)
            listing, self._links[part] = posixpath.join(folder, "_rels", f"{name}.rels"), {}
            for link in self.tree(listing) if listing.lower() in self._members else ():
                target = posixpath.join("/", folder, unquote(link.get("Target", "")))
                kind = link.get("Type", "").rpartition("/")[2]
                if link.get("TargetMode") != "External":
                    self._links[part][link.get("Id")] = kind, posixpath.normpath(target).lstrip("/")
        return self._links[part]

    def target(self, part: str, link: str) -> str:
        return self._links_of(part).get(link, ("", ""))[1]

    def all_linked(self, part: str, kind: str) -> Iterator[str]:
        found = (to for of, to in self._links_of(part).values() if of == kind)
        return (to for to in found if to.lower() in self._members)

    def linked(self, part: str, kind: str) -> str:
        """The first part of this kind that `part` links to, or ""."""
        return next(self.all_linked(part, kind), "")

    def linked_tree(self, part: str, kind: str) -> Any:
        """Empty if there is none."""
        found = self.linked(part, kind)
        return self.tree(found) if found else lxml.etree.Element(kind)

    def document(self, layout: Layout) -> Document:
        about = self.linked_tree("", "core-properties")
        created, author = about.findtext("created", ""), real_author(about.findtext("creator"))
        saved = about.findtext("modified", "")
        if created in _TEMPLATE_TIMES:
            created, author = "", None
        elif saved not in _TEMPLATE_TIMES and _days_between(created, saved) > _MAX_DAYS_OF_WRITING:
            created = ""
        title = real_title(about.findtext("title"))
        return titled(layout.document(title, created, author))
