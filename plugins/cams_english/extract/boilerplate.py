"""Tells a document's own statements from the page furniture around them."""

import re
from collections.abc import Sequence

from cams_core import Passage
from cams_english.tagging import FINITE, Word, lexicon, tagged

_ARCHIVES = (
    r"wayback machine|crawl data|web crawl|these crawls|crawls of|archive-it|broken links on",
    r"(?:this|the) \S+ crawl was|seed list|curated and captured|web archiv|archived (?:web|page)",
)
_SITE_NOTICES = (
    r"(?:this|our) (?:web)?site uses cookies|we use cookies|our (?:privacy policy|terms of use)",
    r"(?:enable|disabled?) javascript|javascript (?:is|must)|your (?:browser|inbox|ad.?blocker)",
    r"click (?:here|the|on)\b|our (?:\w+ ){0,2}(?:newsletter|mailing list)|story continues",
    r"breaking news (?:update|alerts|emails)|delivered (?:weekday|straight)|earlier story is",
    r"check back (?:soon|for|later)|continue reading|(?:toggle|hide) caption|enlarge this",
    r"skip (?:to|in|ad)\b|video (?:provided by|will (?:start|begin))|for immediate release",
)
_SOCIAL = (
    r"your (?:tweet|timeline)|a tweet you|any tweet|tweets not working|location information to",
    r"this (?:tweet|video|timeline) (?:to your|is where)|(?:share|email) this (?:story|art|post)",
)
_CREDITS = (
    r"may not be published, broadcast",
    r"can be followed (?:at|on) (?:http|twitter)",
    r"can be reached at \S+@|on (?:news)?stands now|: (?:https?://)?[\w.]+\.[a-z]{2,3}/\S*$",
)
_OPENINGS = (
    r"copyright (?:\(c\)|\d)|(?:follow|like|contact|email) .{0,50}(?:twitter|facebook|@)",
    r"(?:sign up|subscribe|log in|read (?:more|next|also)|learn more|see (?:also|more))\b",
    r"scroll down\b|(?:table|figure|fig\.) \d+ ?: ",
    r"(?:related|more|watch|read|photos?|(?:photo )?gallery|slideshow|raw \w+|video|image|picture"
    r"|caption|credit|tags?|archive|journal|online|link|editor's note"
    r"|author|prepared (?:for|by)"
    r"|from|to|cc|subject|date|sent|re|updated|published|posted) ?:(?!.{100})",
    r"advertisement(?! \w+ )|image (?:copyright|caption)|media (?:caption|playback)",
    r"(?:check out (?:the|our|this)|read on (?:for|to)|stay (?:tuned|with \S+ for))\b",
    r"thanks? (?:you )?for (?:subscribing|reading|signing up|your \w+\W*$)",
    r"(?:download|get) (?:the|our) .{0,30}\bapp\b|visit \S+\.(?:com|org|net) for",
    r"information from:",
    r"(?:additional )?(?:report|edit)ing by",
)
_NOTICE = re.compile(
    rf"\b(?:{'|'.join(_SITE_NOTICES + _SOCIAL + _CREDITS)})"
    rf"|^\(?(?:{'|'.join(_OPENINGS)})|\(@\w+\) \w+ \d|©",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile("|".join(_ARCHIVES + _SOCIAL), re.IGNORECASE)
_CAPTION = re.compile(
    r"\b(?:Getty Images|(?:AP|File|Staff) [Pp]hoto)\b|, (?:left|right|center), "
    r"|\b(?:Photo(?:graph)?|Image)(?::| by | courtesy| credit)|\((?:left|right|pictured[ \w]*)\)"
)
_CREDIT = re.compile(
    r"^FILE\b|\b[Ii]n this .{0,50}\b(?:photo|image)\b|\((?:AP )?(?:Photo|Image|Credit)\b"
    r"|All [Rr]ights [Rr]eserved|REUTERS/|\w ?/ ?(?:Reuters|AFP|Getty)\b"
    r"|\((?:Associated Press|AP|Reuters|[A-Z][^()/]{3,40}/ ?[A-Z][^()]{1,50})\)$|twitter\.com/"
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


def is_english(passages: Sequence[Passage]) -> bool:
    sample = [w for p in passages[:200] for w in re.findall(r"\b[^\W\dA-Z]+\b", p.line)]
    return sum(word in lexicon() for word in sample) >= 0.7 * len(sample)


def _describes_picture(line: str, words: Sequence[Word]) -> bool:
    """A caption names a picture, or tells of a past moment in the present tense."""
    verbs = [word for word in words if word.tag in FINITE]
    if not verbs:
        return _PICTURE.match(line) is not None
    return len(verbs) == 1 and _POSE.match(line, verbs[0].start) is not None


def _is_notice(passage: Passage, words: Sequence[Word]) -> bool:
    """A sentence that tells what happened, or quotes someone, may use a notice's words."""
    verb = next((word.tag for word in words if word.tag in FINITE), "")
    tells = _FINISHED.search(passage.line) and (verb == "VBD" or words[0].quoted)
    label = "".join(f"{frame.line} " for frame in passage.above[-1:] if frame.kind == "label")
    cue = _NOTICE.search(passage.line) or _CAPTION.search(passage.line)
    return bool(_CREDIT.search(passage.line) or _NOTICE.match(label) or (cue and not tells))


def _only_names(words: Sequence[Word]) -> bool:
    """As a case's caption, a citation, a page range or an address does."""
    spelled = [word.text for word in words if word.is_word]
    plain = sum(text.islower() and text.isalpha() and len(text) > 2 for text in spelled)
    verb = any(word.tag in FINITE and len(word.text) > 1 for word in words)
    return not verb and 2 * plain < len(spelled)


def _is_fragment(passage: Passage, words: Sequence[Word], in_prose: bool, listed: bool) -> bool:
    """Headlines, bylines and menus. Notes and lists also lack full stops, but they are content."""
    line = passage.line
    labelled = any(f.kind == "label" and f.block == passage.block for f in passage.above)
    if passage.kind == "turn":  # A question is told with its answer, and "Good." tells nothing.
        answers = any(other.line.endswith("?") for other in passage.beside)
        return line.endswith("?") or (len(line.split()) < 3 and not answers)
    if passage.kind == "row" or _READING.search(line):
        return False
    if _only_names(words) and not (listed and not _FINISHED.search(line)):
        return not labelled or (in_prose and not any(map(str.isdigit, line)))
    if passage.kind == "item" and any(word.tag in FINITE for word in words):
        return False
    if listed or not in_prose or labelled:
        return False
    if line.endswith(("...", "…")):
        return not words[-1].quoted  # a teaser that breaks off
    return not _FINISHED.search(line) and (len(words) < _LONGEST_HEADLINE or " | " in line)


def boilerplate(passages: Sequence[Passage], text: str) -> list[bool]:
    """For each passage, whether to leave it out."""
    if not is_english(passages):
        return [passage.kind in _FRAMES for passage in passages]
    finished = sum(len(passage.line) for passage in passages if _FINISHED.search(passage.line))
    in_prose = 2 * finished > sum(len(passage.line) for passage in passages)
    items = {passage.block for passage in passages if passage.kind == "item"}
    flags: list[bool] = []
    for index, passage in enumerate(passages):
        line = passage.line
        shouted = line.isupper() and _FINISHED.search(line) and line.count(" ") > _LONGEST_NAME
        words = tagged(line.lower() if shouted else line)
        marked = text[max(passage.start - 8, 0) : passage.start].rpartition("\n")[2].strip()
        lone = len(items.intersection(range(passage.block - 2, passage.block + 3))) < 3
        led = bool(passage.above) and passage.above[-1].line.endswith(":")
        in_list = not lone and (bool(marked) or not _only_names(words))
        listed = passage.kind == "item" and (led or in_list)
        flags.append(
            passage.kind in _FRAMES
            or _is_notice(passage, words)
            or _describes_picture(line, words)
            or _is_fragment(passage, words, in_prose, listed)
        )
        # A credit that stands as a sentence marks the one before it as a caption.
        if line[0] == "(" and _CREDIT.match(line) and passages[index - 1].block == passage.block:
            flags[index - 1] = True
    # A short text about crawls or tweets is what an archive shows in place of a lost page.
    if len(passages) <= _LONGEST_PLACEHOLDER:
        marks = [bool(_PLACEHOLDER.search(passage.line)) for passage in passages]
        wholly = sum(marks) > 1 and 3 * sum(marks) >= len(marks)
        return [wholly or flag or mark for flag, mark in zip(flags, marks, strict=True)]
    return flags
