"""Tells a page's article from its menus, banners, comments and teasers. In doubt, text stays."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from cams_core.text import words
from cams_readers.markup import BLOCKS, HEADINGS, holds_data

_AROUND_TAGS = frozenset("nav aside footer dialog textarea".split())
_AROUND_ROLES = frozenset(
    "navigation dialog alertdialog banner complementary contentinfo search menu".split()
)
_AROUND_NAMES = frozenset(
    "ad ads advert advertisement breadcrumb breadcrumbs comment comments consent cookie cookies "
    "disqus editsection footer headerlink login masthead menu modal nav navbar navbox navigation "
    "newsletter noprint outbrain pagination popular popup promo recommended related respond share "
    "sharing sidebar signup skip social sponsored subscribe subscription taboola tags teaser "
    "toc toolbar trending widget".split()
)
_SHORTEST_PROSE = 50


def _size(text: str | None) -> int:
    return len("".join(text.split())) if text else 0


class _Measures:
    """For each element, its characters in all, in links, and in running text."""

    def __init__(self, root: Any) -> None:
        self.total, self.linked, self.prose = Counter[Any](), Counter[Any](), Counter[Any]()
        self.own_prose = Counter[Any]()
        inline = Counter[Any]()
        for element in reversed(list(root.iter())):
            own = _size(element.text) + sum(_size(child.tail) for child in element)
            self.total[element] += own
            inline[element] += own
            if element.tag == "a" and element.get("href") is not None:
                self.linked[element], inline[element] = self.total[element], 0
            if element.tag in BLOCKS:
                length = inline.pop(element)
                is_prose = length >= _SHORTEST_PROSE or element.tag in ("td", "th")
                self.own_prose[element] = length if is_prose and element.tag not in HEADINGS else 0
                self.prose[element] += self.own_prose[element]
            if (parent := element.getparent()) is not None:
                for counts in (self.total, self.linked, self.prose, inline):
                    counts[parent] += counts[element]

    def is_link(self, element: Any) -> bool:
        return self.linked[element] > 0.7 * self.total[element]


def _is_named_around(element: Any) -> bool:
    # The id of a heading or a section is made from its words.
    names = element.get("class", "")
    names += "" if element.tag in (*HEADINGS, "section") else f" {element.get('id', '')}"
    if "footnote" in names or element.tag in ("html", "body", "main"):
        return False
    # Inside a sentence, "tags" or "comment" may be only the colour of a word.
    pieces = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", names).lower())
    named = {*pieces} & (
        _AROUND_NAMES if element.tag in BLOCKS else {"editsection", "headerlink", "skip"}
    )
    return bool(named) or element.tag in _AROUND_TAGS or element.get("role") in _AROUND_ROLES


def headline(tree: Any, titles: Sequence[str]) -> Any:
    """The heading that is most of one of the page's declared titles, or `None`."""
    best, most = None, 0
    wanted = [" ".join(words(title.lower())) for title in titles]
    for heading in tree.iter("h1", "h2", "h3"):
        text = " ".join(words(heading.text_content().lower()))
        fits = any(text in title and 3 * len(text) > len(title) for title in wanted)
        if fits and (rank := 2 * len(text) + (heading.tag == "h1")) > most:
            best, most = heading, rank
    return best


def _core(tree: Any, measures: _Measures) -> Any:
    """The element with the most running text right in it or just below it."""
    scores, weights = Counter[Any](), {None: 1.0}
    for element in tree.iter():
        parent = element.getparent()
        weights[element] = (
            min(weights[parent], 0.1) if _is_named_around(element) else weights[parent]
        )
        score = int(measures.own_prose[element] * weights[element] * 100)
        scores[element] += score
        scores[parent] += score
    del scores[None]
    return max(scores, key=scores.__getitem__)


def _is_teaser(element: Any, measures: _Measures) -> bool:
    """A heading that links to another page, with a few lines under it."""
    if element.tag not in ("li", "div", "article", "section") or measures.total[element] > 600:
        return False
    return any(
        heading.xpath("(.//a | ancestor::a)[@href and not(starts-with(@href, '#'))]")
        and (measures.is_link(heading) or not measures.linked[heading])
        for heading in element.iter(*HEADINGS)
    )


def _around(root: Any, measures: _Measures, kept: set[Any]) -> Iterator[Any]:
    waiting = [root]
    while waiting:
        element = waiting.pop()
        if element not in kept and (
            _is_named_around(element)
            or _is_teaser(element, measures)
            or _is_menu(element, measures)
        ):
            yield element
        elif element.tag != "table" or not holds_data(element):
            waiting += element


def _is_menu(element: Any, measures: _Measures) -> bool:
    """Links that stand in no sentence."""
    if element.tag not in ("div", "ul", "ol", "p", "td", "section", "header", "center", "dl"):
        return False
    if not measures.is_link(element) or measures.prose[element]:
        return False
    lead_in = element.xpath("string(preceding-sibling::*[1][self::p])")
    return not lead_in.strip().endswith(":") and not element.text_content().strip().endswith(".")


def _is_article(element: Any, measures: _Measures, tree: Any) -> bool:
    """It is declared as one, or has nearly all the prose and nothing beside it goes on."""
    share = measures.prose[element] / measures.prose[tree]
    if element.tag in ("article", "main") or element.get("role") == "main":
        return share > 0.5
    if element.tag not in ("div", "td") or share <= 0.8:
        return bool(element.tag == "body")
    return not any(
        other.tag in ("p", "table", "ol", "ul", *HEADINGS[1:])
        or (other.tag, other.get("class")) == (element.tag, element.get("class"))
        for other in element.getparent()
        if other is not element and _size(other.text_content()) > _SHORTEST_PROSE
    )


def narrowed(tree: Any, heading: Any) -> Any:
    """The element that holds the article, with all else taken out of it."""
    # Left in its paragraph, a picture's credit would run into the sentence.
    for element in tree.xpath("//*[contains(@class, 'aption') or contains(@class, 'credit')]"):
        is_short = _size(element.text_content()) < 600 and element.tag in ("span", "div", "p")
        if is_short and element.getparent().find(".//img") is not None:
            element.tag = "figcaption"
    measures = _Measures(tree)
    core = _core(tree, measures)
    kept = {core, *core.iterancestors()}
    if not measures.prose[tree]:
        kept = {tree, *tree.iter("body")}
    if heading is not None:
        kept |= {heading, *heading.iterancestors()}
    for element in list(_around(tree, measures, kept)):
        element.drop_tree()
    measures = _Measures(tree)
    if not measures.prose[tree]:
        return tree
    root = next((e for e in (core, *core.iterancestors()) if _is_article(e, measures, tree)), tree)
    if heading is not None and root is not heading and root not in heading.iterancestors():
        heading.tail, root.text = root.text, None
        root.insert(0, heading)
    return root
