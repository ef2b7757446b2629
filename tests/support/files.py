"""Small files in real formats."""

import io
import zlib

from cams_core import read_documents


def read(folder, name, content):
    """The documents of one new file, and the warnings."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    warnings = []
    return read_documents([path], warn=warnings.append), warnings


def read_one(folder, name, content):
    (document,), warnings = read(folder, name, content)
    assert warnings == []
    return document


def place(document, words):
    return document.position(document.text.index(words))


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def column(lines, x=72, y=700, size=11, leading=14, font="F"):
    """Drawing operators for lines of Helvetica. An empty line is a gap."""
    return "".join(
        f"BT /{font} {size} Tf {x} {y - leading * row} Td <{line.encode('cp1252').hex()}> Tj ET\n"
        for row, line in enumerate(lines)
    )


def pdf(*pages, info="", catalog="", each_page="", resources="", font="null", objects=()):
    """A PDF of letter-size pages. A page is drawing operators, or their deflated bytes.

    `font` is the font /G. `objects` get the numbers from 4; a stream is its entries and content.
    """

    def stream(entries, data):
        return b"<<%b/Length %d>>stream\n%b\nendstream" % (entries.encode(), len(data), data)

    usual = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"
    kids = " ".join(f"{4 + len(objects) + 2 * index} 0 R" for index in range(len(pages)))
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>".encode(),
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]/MediaBox[0 0 612 792]"
        f"/Resources<</Font<</F{usual}/G {font}>>{resources}>>>>".encode(),
        f"<<{info}>>".encode(),
        *(o.encode() if isinstance(o, str) else stream(o[0], o[1].encode()) for o in objects),
    ]
    for page in pages:
        data = page if isinstance(page, bytes) else zlib.compress(page.encode())
        entries = f"/Type/Page/Parent 2 0 R/Contents {len(objects) + 2} 0 R{each_page}"
        objects += [f"<<{entries}>>".encode(), stream("/Filter/FlateDecode", data)]
    body, table = bytearray(b"%PDF-1.4\n"), bytearray(b"0000000000 65535 f \n")
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    size = len(objects) + 1
    trailer = b"trailer\n<</Size %d/Root 1 0 R/Info 3 0 R>>\nstartxref\n%d\n" % (size, len(body))
    return bytes(body + b"xref\n0 %d\n" % size + table + trailer + b"%%EOF\n")
