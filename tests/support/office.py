"""Office files, from the XML of their parts."""

import io
import zipfile
from string import ascii_uppercase

_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SPACES = f'xmlns="urn:main" xmlns:r="{_LINKS}"'


def xml(tag, content, attributes=""):
    return f"<{tag} {_SPACES} {attributes}>{content}</{tag}>"


def archive(main, parts, links=()):
    """`links` holds (from, kind, to), and the id of each link is its target."""
    listings = {"_rels/.rels": [("officeDocument", main)]}
    for source, kind, target in links:
        folder, _, name = source.rpartition("/")
        listings.setdefault(f"{folder}/_rels/{name}.rels".lstrip("/"), []).append((kind, target))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, listed in listings.items():
            link = '<Relationship Id="{1}" Type="urn:x/{0}" Target="/{1}"/>'
            packed.writestr(name, xml("Relationships", "".join(link.format(*x) for x in listed)))
        for name, content in parts.items():
            packed.writestr(name, content)
    return stream.getvalue()


def word(body, **parts):
    """Each of `parts` is the content of the part of that kind, such as `styles`."""
    main = "word/document.xml"
    linked = {f"word/{kind}.xml": xml(kind, content) for kind, content in parts.items()}
    links = [(main, kind, f"word/{kind}.xml") for kind in parts]
    return archive(main, {main: xml("document", f"<body>{body}</body>"), **linked}, links)


def sheet_rows(*rows):
    """A cell is text, a number, `None`, or the attributes and content of its element."""

    def cell(value, address):
        if isinstance(value, tuple):
            return f'<c r="{address}" {value[0]}>{value[1]}</c>'
        if isinstance(value, str):
            return f'<c r="{address}" t="inlineStr"><is><t>{value}</t></is></c>'
        return "" if value is None else f'<c r="{address}"><v>{value}</v></c>'

    written = (
        f'<row r="{n}">{"".join(map(cell, row, (f"{c}{n}" for c in ascii_uppercase)))}</row>'
        for n, row in enumerate(rows, 1)
    )
    return f"<sheetData>{''.join(written)}</sheetData>"


def workbook(sheets, hidden=(), properties="", **parts):
    main, listed = "xl/workbook.xml", ""
    for name in sheets:
        state = "hidden" if name in hidden else "visible"
        listed += f'<sheet name="{name}" state="{state}" r:id="xl/{name}.xml"/>'
    content = {main: xml("workbook", f"{properties}<sheets>{listed}</sheets>")}
    content |= {f"xl/{name}.xml": xml("worksheet", rows) for name, rows in sheets.items()}
    content |= {f"xl/{kind}.xml": xml(kind, part) for kind, part in parts.items()}
    links = [(main, "worksheet", f"xl/{name}.xml") for name in sheets]
    return archive(main, content, links + [(main, kind, f"xl/{kind}.xml") for kind in parts])


def blocks(document):
    return [(block.kind, document.text[block.start : block.end]) for block in document.blocks]


def texts(document):
    return [text for _, text in blocks(document)]
