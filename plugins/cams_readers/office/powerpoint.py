"""A presentation, slide by slide, with the speaker's notes."""

from collections.abc import Iterator
from typing import Any

from cams_readers.flow import Line, Part, write
from cams_readers.layout import Layout, tidy
from cams_readers.office import drawings
from cams_readers.office.package import Package, is_on

_FURNITURE = ("dt", "ftr", "hdr", "sldNum", "sldImg")
_TITLES = ("title", "ctrTitle")


def _role(shape: Any) -> str:
    placeholder = shape.find("*/nvPr/ph")
    return "" if placeholder is None else str(placeholder.get("type", "body"))


def _is_off_slide(shape: Any, size: Any) -> bool:
    frames = shape.xpath("(. | *[not(self::grpSp)])/xfrm[off and ext and not(@rot)]")
    for frame in frames[:1] if size is not None else ():
        for axis in "xy":
            start, length = int(frame.find("off").get(axis)), int(frame.find("ext").get(f"c{axis}"))
            if not -length <= start <= int(size.get(f"c{axis}")):
                return True
    return False


def _shapes(group: Any, size: Any) -> Iterator[Any]:
    for shape in group:
        if shape.xpath("*/cNvPr[@hidden='1' or @hidden='true']") or _role(shape) in _FURNITURE:
            continue
        if shape.tag in ("AlternateContent", "Choice"):
            yield from _shapes(shape, size)
        elif shape.tag == "grpSp" and not _is_off_slide(shape, size):
            yield from _shapes(shape, None)  # a group has coordinates of its own
        elif shape.tag in ("sp", "graphicFrame") and not _is_off_slide(shape, size):
            yield shape


def _parts(package: Package, part: str, shape: Any) -> Iterator[Part]:
    if shape.tag == "sp":
        yield from drawings.lines(shape, _role(shape) in ("body", "obj"))
    yield from map(drawings.table, shape.iter("tbl"))
    if (frame := next(shape.iter(*drawings.FRAMED), None)) is not None:
        yield from drawings.framed(package, part, frame)


def read(package: Package, main: str, root: Any) -> Layout:
    layout, hidden = Layout(package.file.name), []
    for number, entry in enumerate(root.iterfind("sldIdLst/sldId"), 1):
        part, place = package.target(main, entry.get("link-id")), f"slide {number}"
        slide = package.tree(part)
        if not is_on(slide.get("show", "1")):
            hidden.append(str(number))
            continue
        shapes = list(_shapes(slide.find("cSld/spTree"), root.find("sldSz")))
        titles = (line for s in shapes if _role(s) in _TITLES for line in drawings.lines(s))
        title = tidy(" ".join(line.text for line in titles))
        body = [p for s in shapes if _role(s) not in _TITLES for p in _parts(package, part, s)]
        spoken = package.linked_tree(part, "notesSlide").xpath(".//sp[*/nvPr/ph/@type='body']")
        notes = [Line(line.text, "note") for s in spoken for line in drawings.lines(s)]
        if title or body or notes:
            # Without a heading of its own, it would stand under that of the slide before.
            layout.add(title or place.capitalize(), place, "heading", level=1)
        write(layout, body, place)
        write(layout, notes, f"{place}, notes")
    if hidden:
        package.warn(f"hidden slides were left out ({', '.join(hidden)}).")
    return layout
