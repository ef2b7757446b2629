"""A copy of the user's own Word file with a comment on each statement, and no other change."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

from lxml import etree

from cams_core import InputError, Result
from cams_core.storage import MAX_UNPACKED_BYTES, too_big_unpacked
from cams_reports.review import Review, review_of
from cams_reports.word import anchors, markup
from cams_reports.wording import Range

_TYPES = "[Content_Types].xml"
_COMMENTS_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.comments+xml"
_LINK_ID = "rIdCamsComments"
_NO_LINKS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
# Word colours and filters comments by their author.
_DOUBTER, _CONFIRMER = "CAMS: in doubt", "CAMS: supported"


def _links_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class _Package:
    """Only the parts in `changed` are written anew. The others are copied byte for byte."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise too_big_unpacked("The draft")
        self.changed: dict[str, Any] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._zip.namelist()

    def read(self, name: str) -> Any:
        return etree.fromstring(self._zip.read(name), etree.XMLParser(resolve_entities=False))

    def edit(self, name: str) -> Any:
        if name not in self.changed:
            self.changed[name] = self.read(name)
        return self.changed[name]

    def linked(self, part: str) -> dict[str, tuple[str, str]]:
        """By kind, such as "comments": the name of the linked part, and the link's full type."""
        links = self.read(_links_of(part)) if _links_of(part) in self else ()
        found = {}
        for link in links:
            kind, target = link.get("Type", ""), link.get("Target", "")
            name = posixpath.normpath(posixpath.join(posixpath.dirname(part), target)).lstrip("/")
            found[kind.rpartition("/")[2]] = name, kind
        return found

    def saved(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy:
            for name in dict.fromkeys([*self._zip.namelist(), *self.changed]):
                if (root := self.changed.get(name)) is None:
                    copy.writestr(name, self._zip.read(name))
                else:
                    tree = root.getroottree()
                    copy.writestr(name, etree.tostring(tree, encoding="UTF-8", standalone=True))
        return stream.getvalue()


def _append(parent: Any, tag: str, **attributes: str) -> None:
    etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{tag}", attributes)


def _comments_part(package: _Package, main: str, link_type: str, namespace: str) -> Any:
    if existing := package.linked(main).get("comments"):
        return package.edit(existing[0])
    name, links = posixpath.join(posixpath.dirname(main), "comments.xml"), _links_of(main)
    if links not in package:
        package.changed[links] = etree.fromstring(_NO_LINKS)
    kind = f"{link_type.rpartition('/')[0]}/comments"
    _append(package.edit(links), "Relationship", Id=_LINK_ID, Type=kind, Target="comments.xml")
    if not (types := package.edit(_TYPES)).xpath("*[@PartName=$name]", name=f"/{name}"):
        _append(types, "Override", PartName=f"/{name}", ContentType=_COMMENTS_TYPE)
    package.changed[name] = etree.Element(f"{{{namespace}}}comments", nsmap={"w": namespace})
    return package.changed[name]


def _remove_earlier_check(package: _Package, main: str, comments: Any) -> None:
    """Its verdicts may be stale. A comment that someone has replied to stays."""
    threads = package.linked(main).get("commentsExtended")
    answered = (
        package.read(threads[0]).xpath("*/@*[local-name()='paraIdParent']") if threads else ()
    )
    stale = set()
    for comment in comments.findall("{*}comment"):
        is_ours = anchors.attribute(comment, "author") in (_DOUBTER, _CONFIRMER)
        if is_ours and set(comment.xpath("*/@*[local-name()='paraId']")).isdisjoint(answered):
            stale.add(anchors.attribute(comment, "id"))
            comments.remove(comment)
    tags = ("{*}commentRangeStart", "{*}commentRangeEnd", "{*}commentReference")
    for mark in list(package.edit(main).iter(*tags)):
        if anchors.attribute(mark, "id") in stale:
            mark.getparent().remove(mark)


def _remarks(
    review: Review, letters: Sequence[anchors.Letter]
) -> Iterator[tuple[Range, str, list[str]]]:
    """The place, author and lines of each comment. What has no place goes at the start."""
    found = list(anchors.find([item.text for item in review.items], letters))
    if not letters or 2 * sum(start < end for (start, end), _ in found) < len(found):
        raise InputError("The Word file is not the draft that was checked: it lacks its text.")
    for reason in review.result.incomplete:
        yield (0, 1), _DOUBTER, [markup.run("Incomplete: ", markup.MARKED) + markup.run(reason)]
    for item, ((start, end), exact) in zip(review.items, found, strict=True):
        if item.asserts_nothing:
            continue
        verdict, *lines = markup.findings(item, item.citations, review)
        if not (exact and start < end and letters[start].offset is not None):
            lines.insert(0, markup.run("As checked: ") + markup.runs(item.pieces))
        author = _DOUBTER if markup.is_doubtful(item) else _CONFIRMER
        yield (start, max(end, 1)), author, [verdict, *lines]


def _comment_on(package: _Package, review: Review) -> None:
    main, link_type = package.linked("")["officeDocument"]
    document = package.edit(main)
    namespace = etree.QName(document).namespace
    notes = {
        (kind[:-1], anchors.attribute(note, "id")): note
        for kind, (name, _) in package.linked(main).items()
        if kind in ("footnotes", "endnotes")
        for note in package.read(name).iterchildren("{*}*")
    }
    comments = _comments_part(package, main, link_type, namespace)
    _remove_earlier_check(package, main, comments)
    taken = (*comments.iterchildren("{*}comment"), *notes.values())
    keys = (int(anchors.attribute(old, "id")) for old in taken)
    letters = anchors.letters_of(document, notes)
    today = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:00Z")

    def parsed(xml: str) -> list[Any]:
        return list(etree.fromstring(f'<w:all xmlns:w="{namespace}">{xml}</w:all>'))

    marks = []
    remarks = _remarks(review, letters)
    for key, ((start, end), author, lines) in enumerate(remarks, max(keys, default=0) + 1):
        comments.extend(parsed(markup.comment(key, author, lines, today)))
        if (letters[start].offset is None) != (letters[end - 1].offset is None):
            end = start + 1  # it ran from the main text into a note
        marks.append((start, False, markup.comment_start(key)))
        marks.append((end - 1, True, markup.comment_end(key)))
    for index, after, xml in sorted(marks, key=lambda mark: mark[:2])[::-1]:
        anchors.insert(parsed(xml), letters[index], after)


def annotate(result: Result, draft: bytes) -> bytes:
    if result.task != "attribute":
        raise InputError("Only a checked draft can be commented on, and this result is none.")
    try:
        package = _Package(draft)
        _comment_on(package, review_of(result))
        return package.saved()
    except (zipfile.BadZipFile, zlib.error, KeyError, etree.XMLSyntaxError) as error:
        raise InputError(f"The draft is no Word file, or is damaged: {error}.") from error
