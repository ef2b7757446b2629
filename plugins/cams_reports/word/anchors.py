"""Finds statements among the runs of a Word document, and puts marks around them."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from itertools import groupby
from typing import Any

from attrs import frozen
from rapidfuzz.distance.LCSseq import similarity as in_common

from cams_reports.wording import Range

_LEAST_SHARE = 0.6
_LEAD_IN_REACH = 2000
"""How many words before a list item its lead-in may stand."""
_UNSEEN = ("{*}del", "{*}moveFrom", "{*}Fallback")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


@frozen
class Letter:
    """One character that is no space."""

    value: str
    element: Any
    """Its `w:t`; or, in a note or text box, what stands for that in the main text."""
    offset: int | None
    starts_word: bool
    block: Any
    """Its paragraph, table row or note."""


@frozen
class _Block:
    words: list[str]
    places: list[Range]
    """The letters of each word."""
    before: int
    """How many words the earlier blocks have."""
    header: list[str]
    """The words of its table's first row, if it is a later row."""


def attribute(element: Any, name: str) -> str:
    """One in the element's own namespace, which strict and transitional files spell apart."""
    return str(element.get(element.tag.partition("}")[0] + "}" + name, ""))


def _letters(text: Any, block: Any, after_space: bool, stand_in: Any = None) -> Iterator[Letter]:
    for offset, value in enumerate(text.text or ""):
        if not value.isspace():
            element, at = (text, offset) if stand_in is None else (stand_in, None)
            yield Letter(value, element, at, after_space, block)
        after_space = value.isspace()


def letters_of(body: Any, notes: Mapping[tuple[str, str], Any]) -> list[Letter]:
    """Those of the main text, and then those of its notes and text boxes."""
    main: list[Letter] = []
    aside: list[Letter] = []
    previous = None
    w = body.tag.partition("}")[0] + "}"
    tags = ("t", "tab", "br", "noBreakHyphen", "footnoteReference", "endnoteReference")
    for element in body.iter(*(w + tag for tag in tags)):
        runs = list(element.iterancestors(f"{w}r"))
        if not runs or next(element.iterancestors(*_UNSEEN), None) is not None:
            continue
        kind = element.tag.removeprefix(w).removesuffix("Reference")
        paragraph = next(element.iterancestors(f"{w}p"), None)
        if (note := notes.get((kind, attribute(element, "id")))) is not None:
            aside += (x for text in note.iter(f"{w}t") for x in _letters(text, note, True, element))
        elif len(runs) > 1:
            aside += _letters(element, paragraph, True, runs[-1][-1])
        elif kind != "t":
            previous = None
        elif element.text:
            block = next(element.iterancestors(f"{w}tr"), paragraph)
            main += _letters(element, block, paragraph is not previous)
            previous = None if element.text[-1].isspace() else paragraph
    return main + aside


def _blocks(letters: Sequence[Letter]) -> Iterator[_Block]:
    before = 0
    headers: dict[Any, list[str]] = {}
    for element, run in groupby(range(len(letters)), lambda index: letters[index].block):
        owners = [index for index in run for _ in range(1 + letters[index].starts_word)]
        spaced = "".join(
            " " * letters[index].starts_word + letters[index].value for index in sorted(set(owners))
        )
        found = list(re.finditer(r"\w+", spaced))
        places = [(owners[word.start()], owners[word.end() - 1] + 1) for word in found]
        words = [word[0].casefold() for word in found]
        table = next(element.iterancestors("{*}tbl"), None)
        yield _Block(words, places, before, headers.get(table, []))
        if table is not None:
            headers.setdefault(table, words)
        before += len(found)


def _tightest(wanted: list[str], words: list[str]) -> Range:
    """The first and shortest stretch of the words that has as much in common as all of them."""
    most, sizes = in_common(wanted, words), range(len(words) + 1)
    end = bisect_left(sizes, most, key=lambda n: in_common(wanted, words[:n]))
    size = bisect_left(sizes[:end], most, key=lambda n: in_common(wanted, words[end - n : end]))
    return end - size, end


def _nearly(statement: str, blocks: Sequence[_Block], reached: int) -> Range:
    """Its words in their order: it may have lost citation marks, or gained a lead-in or headers."""
    wanted = [word.casefold() for word in re.findall(r"\w+", statement)]
    everything = [word for block in blocks for word in block.words]
    is_numbered = bool(re.match(r"\(?\w{1,4}[.)]\s", statement))  # Word stores no list numbers
    best, found = _LEAST_SHARE * (len(wanted) - is_numbered), (0, 0)
    for start, block in ((start, block) for start in (reached, 0) for block in blocks):
        skipped = bisect_left(block.places, (start, 0))
        words, places = block.words[skipped:], block.places[skipped:]
        # A block that opens with a later word of the statement may be its list item.
        for cut in (n for n, word in enumerate(wanted) if not n or word in words[:2]):
            earlier = everything[max(block.before - _LEAD_IN_REACH * bool(cut), 0) : block.before]
            own = in_common(wanted[cut:], words)
            gained = max(in_common(wanted[:cut], earlier), in_common(wanted, block.header))
            if own and (score := min(own + gained, len(wanted))) > best:
                first, end = _tightest(wanted[cut:], words)
                best, found = score, (places[first][0], places[end - 1][1])
        if best == len(wanted):
            break
    return found


def find(statements: Sequence[str], letters: Sequence[Letter]) -> Iterator[tuple[Range, bool]]:
    """For each, its letters and whether they are exactly its own; an empty range if it has none."""
    text, blocks = "".join(letter.value for letter in letters), list(_blocks(letters))
    reached = 0
    for statement in statements:
        wanted = "".join(statement.split())
        if exact := (start := text.find(wanted, reached)) >= 0:
            end = start + len(wanted)
        else:
            start, end = _nearly(statement, blocks, reached)
            while 0 < start < end and not letters[start].starts_word:
                start -= 1
            while start < end < len(letters) and not letters[end].starts_word:
                end += 1
            exact = text[start:end] == wanted
        yield (start, end) if start < end else (0, 0), exact
        if start < end and letters[start].offset is not None:
            reached = end


def _split(text: Any, offset: int) -> None:
    """Ends the run at this character. The rest goes to a new run of the same style."""
    run = text.getparent()
    rest = list(text.itersiblings())
    if offset < len(text.text):
        rest.insert(0, deepcopy(text))
        text.text, rest[0].text = text.text[:offset], text.text[offset:]
        for half in (text, rest[0]):
            half.set(_SPACE, "preserve")
    if rest:
        following = run.makeelement(run.tag, run.attrib)
        following.extend([*map(deepcopy, run.findall("{*}rPr")), *rest])
        run.addnext(following)


def insert(marks: Sequence[Any], letter: Letter, after: bool) -> None:
    """It moves later letters to other elements, so go through a document backwards."""
    element = letter.element
    if letter.offset is not None:
        is_first = all(other.tag.endswith("}rPr") for other in element.itersiblings(preceding=True))
        if after or letter.offset or not is_first:
            _split(element, letter.offset + after)
            after = True
    run = element.getparent()
    for mark in reversed(marks) if after else marks:
        (run.addnext if after else run.addprevious)(mark)
