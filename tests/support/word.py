"""Reads a Word file back, through python-docx where that can."""

import io
import zipfile

import docx
from lxml import etree

W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"


def _key(element):
    return int(element.get(f"{{{W}}}id"))


class WordFile:
    def __init__(self, data):
        self._package = zipfile.ZipFile(io.BytesIO(data))
        assert self._package.testzip() is None
        self.document = docx.Document(io.BytesIO(data))
        self.paragraphs = [paragraph.text for paragraph in self.document.paragraphs]

    def part(self, name):
        return etree.fromstring(self._package.read(name))

    @property
    def footnotes(self):
        """In the order of their references."""
        notes = {_key(note): "".join(note.itertext()) for note in self.part("word/footnotes.xml")}
        keys = list(map(_key, self.part("word/document.xml").iter("{*}footnoteReference")))
        assert sorted(notes) == [-1, 0, *keys]
        return [notes[key] for key in keys]

    @property
    def comments(self):
        """Each with the words that it covers."""
        covered, opened, referred = {}, set(), []
        for element in self.part("word/document.xml").iter():
            match etree.QName(element).localname:
                case "commentRangeStart":
                    opened.add(_key(element))
                    covered[_key(element)] = ""
                case "commentRangeEnd":
                    opened.remove(_key(element))
                case "commentReference":
                    referred.append(_key(element))
                case "t":
                    covered |= {key: covered[key] + (element.text or "") for key in opened}
        if "word/footnotes.xml" in self._package.namelist():
            assert covered.keys().isdisjoint(map(_key, self.part("word/footnotes.xml")))
        assert not opened and sorted(referred) == sorted(covered)
        return [(covered[comment.comment_id], comment) for comment in self.document.comments]
