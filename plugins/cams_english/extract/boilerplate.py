"""Tells a document's own statements from the page furniture around them."""

import re
from collections.abc import Sequence

from cams_core import Passage
from cams_english.tagging import FINITE, Word, tagged
from cams_english.vocabulary import recognizes

_PLACEHOLDER = re.compile(
    r"wayback machine|crawl data|these crawls|crawls of|archive-it|broken links on|seed list"
    r"|archived (?:web|page)| crawl was|your (?:tweet|timeline)"
)
_NOTICE = re.compile(
    r"(?:this|our) (?:web)?site uses cookies|we use cookies|our (?:privacy policy|terms of use)"
    r"|(?:enable|disabled?) javascript|your (?:browser|inbox|ad.?blocker|tweet|timeline)"
    r"|click (?:here|the|on)\b|our (?:\w+ ){0,2}(?:newsletter|mailing list)|check back (?:soon|for)"
    r"|breaking news (?:update|alerts|emails)|delivered (?:weekday|straight)|continue reading"
    r"|(?:toggle|hide) caption|skip (?:to|in|ad)\b|(?:share|email) this (?:story|art|post)"
    r"|getty images|(?:ap|file|staff) photo\b|photo(?:graph)?(?::| by | courtesy| credit)"
    r"|\((?:left|right|pictured[ \w]*)\)|, (?:left|right|center), |©|\(@\w+\) \w+ \d"
    r"|: (?:https?://)?[\w.]+\.[a-z]{2,3}/\S*$"
)
_OPENING = re.compile(
    r"\(?(?:copyright (?:\(c\)|\d)|(?:follow|like|contact|email) .{0,50}(?:twitter|facebook|@)"
    r"|(?:sign up|subscribe|log in|read (?:more|next|also)|learn more|see (?:also|more))\b"
    r"|(?:table|figure|fig\.) \d+ ?: |advertisement(?! \w+ )|image (?:copyright|caption)"
    r"|(?:related|more|watch|read|photos?|(?:photo )?gallery|slideshow|raw \w+|video|image|picture"
    r"|caption|credit|tags?|archive|journal|online|link|editor's note|author|prepared (?:for|by)"
    r"|from|to|cc|subject|date|sent|re|updated|published|posted) ?:(?!.{100})"
    r"|(?:check out (?:the|our|this)|read on (?:for|to)|stay (?:tuned|with \S+ for))\b"
    r"|thanks? (?:you )?for (?:subscribing|reading|signing up|your \w+\W*$)"
    r"|(?:download|get) (?:the|our) .{0,30}\bapp\b|visit \S+\.(?:com|org|net) for)"
)
_CREDIT = re.compile(
    r"^FILE\b|\b[Ii]n this .{0,50}\b(?:photo|image)\b|\((?:AP )?(?:Photo|Image|Credit)\b"
    r"|All [Rr]ights [Rr]eserved|/ ?(?:Reuters|AFP|Getty)\b|twitter\.com/"
    r"|\((?:Associated Press|AP|Reuters|[A-Z][^()/]{3,40}/ ?[A-Z][^()]{1,50})\)$"
    r"|contributed (?:to this report|reporting)|^This (?:story|article|post) (?:was|has|orig|first)"
    r"|^(?:Retrieved|Last updated|First published|Provided by|A (?:post|photo) (?:shared|posted))\b"
)
_POSE = re.compile(
    r"(?:speaks|walks|stands|poses|arrives|attends|appears in court|listens|sits|gestures|waves"
    r"|watches|talks|smiles|reacts|(?:is|are) (?:seen|shown|pictured|brought|escorted))\b.*"
    r"\b(?:during|last (?:week|month|year)|(?:on|in) (?:\w+day|[A-Z][a-z]+\.? \d|(?:19|20)\d\d))"
)
_PICTURE = re.compile(r"(?:An? )?(?:[Pp]hoto(?:graph)?|[Pp]icture) (?:of|from) ")
_FINISHED = re.compile(r"[.!?…。！？][\"'”’)\]]*(?:\[\d+\])*$")
_READING = re.compile(r"\b\d{2,3}/\d{2,3}\b(?!/)|\d ?(?:[mµ]?g|m[lL]|kg|mmol|mmHg|bpm|%|°)(?!\w)")
_FRAMES = ("title", "heading", "header", "caption")
_LONGEST_PLACEHOLDER = 20
_LONGEST_HEADLINE = 25
_LONGEST_NAME = 5


def is_notice(line: str) -> bool:
    cued = _OPENING.match(line.lower()) or _NOTICE.search(line.lower())
    return bool(cued) and not re.match(r"(?:From|Subject|Re|Table \d+|Figure \d+) ?:", line)


def _words(line: str) -> Sequence[Word]:
    shouted = line.isupper() and _FINISHED.search(line) and line.count(" ") > _LONGEST_NAME
    return tagged(line.lower() if shouted else line)


def _verbs(line: str) -> list[Word]:
    return [word for word in _words(line) if word.tag in FINITE and len(word.text) > 1]


def _describes_picture(line: str) -> bool:
    """A caption names a picture, or tells of a past moment in the present tense."""
    if _PICTURE.match(line):
        return not _verbs(line)
    verbs = _verbs(line) if _POSE.search(line) else []
    return len(verbs) == 1 and _POSE.match(line, verbs[0].start) is not None


def _is_from_the_site(passage: Passage) -> bool:
    """A sentence that tells what happened, or quotes someone, may use a notice's words."""
    line = passage.line
    label = "".join(f"{frame.line} " for frame in passage.above[-1:] if frame.kind == "label")
    if _CREDIT.search(line) or _OPENING.match(label.lower()):
        return True
    if not (_OPENING.match(line.lower()) or _NOTICE.search(line.lower())):
        return False
    past = any(verb.tag == "VBD" for verb in _verbs(line)[:1])
    return not (_FINISHED.search(line) and (past or _words(line)[0].quoted))


def _only_names(line: str) -> bool:
    """As a case's caption, a citation, a page range or an address does."""
    if 2 * len(re.findall(r" [a-z]{3,}(?=[ ,.])", line)) > line.count(" ") + 2:
        return False
    spelled = [word.text for word in _words(line) if word.is_word]
    plain = sum(text.islower() and text.isalpha() and len(text) > 2 for text in spelled)
    return 2 * plain < len(spelled) and not _verbs(line)


def _is_fragment(passage: Passage, in_prose: bool, listed: bool) -> bool:
    """Headlines, bylines and menus. Notes and lists also lack full stops, but they are content."""
    line = passage.line
    labelled = any(f.kind == "label" and f.block == passage.block for f in passage.above)
    if passage.kind == "turn":  # A question is told with its answer, and "Good." tells nothing.
        answers = any(other.line.endswith("?") for other in passage.beside)
        return line.endswith("?") or (len(line.split()) < 3 and not answers)
    if passage.kind == "row" or _READING.search(line):
        return False
    if _only_names(line) and not (listed and not _FINISHED.search(line)):
        return not labelled or (in_prose and not any(map(str.isdigit, line)))
    if passage.kind == "item" and _verbs(line):
        return False
    if listed or not in_prose or labelled:
        return False
    if line.endswith(("...", "…")):
        return not _words(line)[-1].quoted  # a teaser that breaks off
    return not _FINISHED.search(line) and (len(_words(line)) < _LONGEST_HEADLINE or " | " in line)


def boilerplate(passages: Sequence[Passage], text: str) -> list[bool]:
    """For each passage, whether to leave it out."""
    if not recognizes(text):
        return [passage.kind in _FRAMES for passage in passages]
    finished = sum(len(passage.line) for passage in passages if _FINISHED.search(passage.line))
    in_prose = 2 * finished > sum(len(passage.line) for passage in passages)
    items = {passage.block for passage in passages if passage.kind == "item"}
    flags: list[bool] = []
    for index, passage in enumerate(passages):
        line = passage.line
        marked = text[max(passage.start - 8, 0) : passage.start].rpartition("\n")[2].strip()
        lone = len(items.intersection(range(passage.block - 2, passage.block + 3))) < 3
        led = bool(passage.above) and passage.above[-1].line.endswith(":")
        in_list = not lone and (bool(marked) or not _only_names(line))
        listed = passage.kind == "item" and (led or in_list)
        flags.append(
            passage.kind in _FRAMES
            or _is_from_the_site(passage)
            or _describes_picture(line)
            or _is_fragment(passage, in_prose, listed)
        )
        # A credit that stands as a sentence marks the one before it as a caption.
        if line[0] == "(" and _CREDIT.match(line) and passages[index - 1].block == passage.block:
            flags[index - 1] = True
    # A short text about crawls or tweets is what an archive shows in place of a lost page.
    if len(passages) <= _LONGEST_PLACEHOLDER:
        marks = [bool(_PLACEHOLDER.search(passage.line.lower())) for passage in passages]
        wholly = sum(marks) > 1 and 3 * sum(marks) >= len(marks)
        return [wholly or flag or mark for flag, mark in zip(flags, marks, strict=True)]
    return flags
